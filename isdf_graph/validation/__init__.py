"""Checks a graph against the shapes, and says what to fix and where."""
