"""Takes a solution, and gives what users read: tables, explanations, the report and files.

`ResultData` holds a run's record and the `Source` of its numbers. Contributions, `explain`,
`report` and `files` are functions of it, and `Result` is the front that calls them for users.
"""

from termcore.results.data import Origin, ResultData
from termcore.results.result import PathResult, Result, data_of, present_result

__all__ = ["Origin", "PathResult", "Result", "ResultData", "data_of", "present_result"]
