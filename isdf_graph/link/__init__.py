"""Links the descriptions of all sources: resolves references, and merges relationships."""
