"""Writes linked descriptions as RDF."""
