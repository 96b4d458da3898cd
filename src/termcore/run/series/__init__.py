"""Many solves of one model, each on top of another, for plugins that run over periods."""

from termcore.run.series.series import Series

__all__ = ["Series"]
