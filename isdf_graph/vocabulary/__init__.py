"""What the code knows of the vocabulary. All of it is read from `ontology/`."""
