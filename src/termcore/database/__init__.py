"""Takes sets, arrays and their declarations; gives an immutable `Database`.

It also checks a database's identities, and merges or splits its elements. It reads no file.
"""

from termcore.database.checks import Gap, identity_gaps, require_sound
from termcore.database.database import Database
from termcore.database.schema import Data, Identity, Schema, identity
from termcore.database.sets import Set
from termcore.database.standard import STANDARD

__all__ = [
    "STANDARD",
    "Data",
    "Database",
    "Gap",
    "Identity",
    "Schema",
    "Set",
    "identity",
    "identity_gaps",
    "require_sound",
]
