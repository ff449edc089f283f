"""Reads files into descriptions. A new format is one module here, and one line in `formats.py`."""
