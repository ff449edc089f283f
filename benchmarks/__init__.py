"""Measures isdf-graph beside its peers. Run it with `make benchmark`."""
