"""Files in and out.

It takes the paths of databases, GEMPACK files, scenarios and users' tables, and gives checked
values, or an error that names the line or cell. It writes a file whole or not at all.
"""
