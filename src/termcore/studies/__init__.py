"""Takes a run that is set up, and solves it many times: sensitivity analysis, sweeps, tables."""

from termcore.studies.comparing import sweep_grid, tabulate_runs
from termcore.studies.running import Journal, Runner
from termcore.studies.sampling import study_sensitivity
from termcore.studies.statistics import Sensitivity
from termcore.studies.study import Study

__all__ = [
    "Journal",
    "Runner",
    "Sensitivity",
    "Study",
    "study_sensitivity",
    "sweep_grid",
    "tabulate_runs",
]
