"""The ways in: the command line and HTTP. Its commands and routes are public, its code is not."""
