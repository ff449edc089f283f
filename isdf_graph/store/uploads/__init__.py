"""Imports that people start from a server, and confirm once they have seen the preview."""
