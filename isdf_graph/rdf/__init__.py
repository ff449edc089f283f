"""RDF terms as N-Triples text, an index of triples, and the bridge to rdflib."""
