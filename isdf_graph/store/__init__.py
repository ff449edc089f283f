"""A store: the catalogue of what the user gave us, and the editions derived from it."""
