"""Updates the estimates of `prepare.us` to 2023, with farms and coal mines by county."""

YEAR = "2023"
