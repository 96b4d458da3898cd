"""The NUTS-2 regions of the EU (version 2024) and the UK (2021), for splitting world-2022."""
