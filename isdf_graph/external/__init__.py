"""A graph in another triple store: putting it there, and serving it from there."""
