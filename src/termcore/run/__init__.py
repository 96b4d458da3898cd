"""Takes a scenario and gives its result, through a chain of frozen values:

    Scenario -> Setup (plugins, the opened database) -> Problem -> Solved -> ResultData -> Result

`setup` gathers the settings, `databases` finds the data, `simulation` makes one solve and `series`
many. `stored` lets a result on disk find its model again.
"""
