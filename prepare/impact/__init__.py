"""Sets the plugin impact's multipliers beside published ones."""
