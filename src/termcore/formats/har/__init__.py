"""GEMPACK's Header Array files, the container behind .har, .upd, .prm, .sl4 and .agg.

It takes a path and gives the file's headers as labelled arrays, and back.
"""

from termcore.formats.har.header import Axis, Har, Header
from termcore.formats.har.reading import is_har, read_har
from termcore.formats.har.writing import write_har

__all__ = ["Axis", "Har", "Header", "is_har", "read_har", "write_har"]
