"""Each good's exports and imports by port, for the databases of 2023.

`cargo` gathers what the statistics record, by port and tariff chapter. `estimates` turns that into
products, and adds the bulk cargo that they leave out. `closure` writes the example's shocks.
"""
