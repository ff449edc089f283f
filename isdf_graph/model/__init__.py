"""Descriptions as the readers give them and the catalogue keeps them, before any linking."""
