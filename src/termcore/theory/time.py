"""What an equation may know of time, whether or not a plugin runs the model over periods."""

from termcore.model import derived


@derived()
def years_per_period() -> float:
    """Open to a plugin that runs over periods. A speed given per year is scaled by it."""
    return 1.0
