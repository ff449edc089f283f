"""Imports that are prepared and previewed without the store's lock, and then land as one revision."""
