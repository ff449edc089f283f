"""The triples of an edition, as SQLite holds them: reading, writing and withholding."""
