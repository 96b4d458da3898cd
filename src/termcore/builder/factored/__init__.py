"""The factored form. Takes regional users and trade between zones; gives arrays as formulas."""
