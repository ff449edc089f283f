"""Edits: a layer of changes over what the files say, and its conflicts with them."""
