"""For people who come from GEMPACK.

It takes a command file and gives a scenario; a solution, and gives a result; any other Header Array
file, and gives labelled tables.
"""
