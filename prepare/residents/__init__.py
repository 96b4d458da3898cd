"""Estimates for the plugin residents: US incomes, commuting and budgets, by county."""
