"""Reads an AtoM site's database: `snapshot.py` copies its rows, and `reader.py` reads the copy."""
