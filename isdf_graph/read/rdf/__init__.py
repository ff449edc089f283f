"""Reads RDF: in our vocabulary, in RiC-O, or as a SKOS thesaurus."""
