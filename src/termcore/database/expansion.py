"""A factored database with every cell computed, for the work that cannot be done on formulas."""

from termcore.algebra import Formula
from termcore.database.database import Database
from termcore.support.memory import require_memory

AGGREGATE_FIRST = "Aggregate the database first, for instance to states and the places that matter."


def expand_database(database: Database, purpose: str, remedy: str = AGGREGATE_FIRST) -> Database:
    """The same numbers, held whole; refused before any is computed if they cannot all fit.

    Args:
        purpose: What needs them, as the subject of a sentence.
    """
    sizes = [held.size for held in database.held.values() if isinstance(held, Formula)]
    if not sizes:
        return database
    subject = f"{purpose} takes all {sum(sizes):,} cells of this factored database, and"
    require_memory(8 * (sum(sizes) + max(sizes)), subject, remedy)
    return database.replace(**database.arrays)
