"""The version of termcore, which stored results record."""

__version__ = "0.1.0"
