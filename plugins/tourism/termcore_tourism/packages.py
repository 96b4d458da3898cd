"""The four dummy industries of USAGE (Dixon and Rimmer, 2004; Wittwer, 2024).

Each employs nobody. It buys what a traveller buys, and sells that as one package.
"""

import numpy as np

from termcore import Database, InputError, Set
from termcore.plugin import FinalUser, listing

HOLIDAYS, ABROAD, VISITORS, STUDENTS = "Holiday", "FgnHol", "ExpTour", "ExpEdu"
HOSTED = (HOLIDAYS, VISITORS, STUDENTS)  # what is spent where the traveller goes

PACKAGES = Set(
    (HOLIDAYS, ABROAD, VISITORS, STUDENTS),
    titles=("Domestic holidays", "Holidays abroad", "Foreign visitors", "Foreign students"),
    groups={"Tourism": HOSTED, "Packages": (HOLIDAYS, ABROAD, VISITORS, STUDENTS)},
)
BUYERS = (FinalUser.HOUSEHOLDS, FinalUser.HOUSEHOLDS, FinalUser.EXPORTS, FinalUser.EXPORTS)
BY_HOUSEHOLDS = np.equal(BUYERS, FinalUser.HOUSEHOLDS)


def list_missing(database: Database) -> list[str]:
    """The packages that are not both an industry and a commodity of this database."""
    present = set(database.sets["COM"].labels) & set(database.sets["IND"].labels)
    return [label for label in PACKAGES.labels if label not in present]


def require_packages(database: Database) -> None:
    if not (missing := list_missing(database)):
        return
    if any(missing[0] in parts for parts in database.sets["IND"].places):
        raise InputError(
            f"The plugin tourism needs {listing(missing)}, which an aggregation has merged with "
            "other sectors. Add the group Packages to the sectors that it keeps, or aggregate in "
            "a recipe's [sectors], which leaves them apart."
        )
    raise InputError(
        f"This database lacks {listing(missing)}. The plugin tourism adds them to the national "
        "table during a build, so name a bundled US database, or a recipe that has a table "
        "[national]. It cannot add them to a finished database or to a world."
    )
