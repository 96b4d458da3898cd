"""An invented country with hotels and colleges, and a user's own tables of its travellers."""

from regional_cases import Project, nation

import termcore

GOODS = ("Farm", "Fuel", "Hotel", "College", "Shop", "Truck")
OUTPUT = [
    ("place", *GOODS),
    ("N1", 50, 0, 10, 30, 10, 12),
    ("N2", 20, 0, 20, 10, 30, 28),
    ("S1", 15, 75, 25, 35, 25, 27),
    ("S2", 10, 25, 0, 25, 25, 25),
    ("I1", 5, 0, 45, 0, 10, 8),
]
PACKAGES = [
    ("package", "commodity", "source", "share"),
    ("Holiday", "Hotel", "dom", 0.7),
    ("Holiday", "Fuel", "both", 0.1),
    ("FgnHol", "Hotel", "imp", 1),
    ("FgnHol", "Truck", "both", 0.2),
    ("ExpTour", "Hotel", "dom", 0.9),
    ("ExpTour", "Farm", "dom", 0.1),
    ("ExpEdu", "Hotel", "dom", 0.1),
    ("ExpEdu", "College", "dom", 0.8),
]
VISITORS = [("place", "value"), ("North", 30), ("South", 20), ("Isle", 50)]


class Resort(Project):
    def __init__(self, folder, seed=0, **options):
        super().__init__(folder, nation(seed, GOODS, **options))
        self.table("output.csv", OUTPUT)
        self.base["tourism"] = {
            "packages": self.table("packages.csv", PACKAGES),
            "visitors": self.table("visitors.csv", VISITORS),
            "lodging": ["Hotel"],
            "education": ["College"],
        }

    def with_tourism(self, **tables):
        return termcore.build_database(self.recipe(**tables), plugins=["tourism"])

    def without_tourism(self, **tables):
        own = self.base.pop("tourism")
        try:
            return self.build(**tables)
        finally:
            self.base["tourism"] = own
