"""The builder: sections 3 and 4 of Wittwer (2025), whose equation numbers docstrings cite."""
