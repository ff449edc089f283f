"""The small graph that says which edition is in service. Replacing it is the switch."""

from dataclasses import dataclass

from isdf_graph.common.errors import IsdfError
from isdf_graph.rdf.ntriples import DCTERMS, XSD, is_uri, literal, text_of
from isdf_graph.sparql.remote import Endpoint, RemoteError

DEFAULT_POINTER = "urn:isdf-graph:published"

_VOID = "http://rdfs.org/ns/void#"
_PROPERTIES = {
    "graph": f"<{DCTERMS}hasVersion>",
    "earlier": f"<{DCTERMS}replaces>",
    "triples": f"<{_VOID}triples>",
    "base": f"<{_VOID}uriSpace>",
    "modified": f"<{DCTERMS}date>",
    "title": f"<{DCTERMS}title>",
    "publisher": f"<{DCTERMS}publisher>",
    "licence": f"<{DCTERMS}rights>",
}


@dataclass(frozen=True)
class Pointer:
    """`graph` names the edition in service, and `earlier` the one before it, if any."""

    graph: str
    earlier: str
    triples: int
    base: str
    modified: str
    title: str
    publisher: str
    licence: str

    @property
    def edition(self) -> str:
        return self.graph.rpartition("/")[2]

    def lines(self, name: str) -> list[str]:
        values = {field: literal(str(value)) for field, value in vars(self).items() if value != ""}
        values["triples"] += f"^^<{XSD}integer>"
        values |= {f: f"<{vars(self)[f]}>" for f in ("graph", "earlier") if f in values}
        return [f"<{name}> {_PROPERTIES[field]} {value} .\n" for field, value in values.items()]


def checked_name(name: str) -> str:
    if not is_uri(name):
        raise IsdfError(f"The graph's name must be an IRI, such as {DEFAULT_POINTER}.")
    return name


def read_pointer(endpoint: Endpoint, name: str) -> Pointer | None:
    """None if the graph is empty. A graph that holds anything else is not ours to replace."""
    _, rows = endpoint.select("SELECT ?s ?p ?o WHERE { ?s ?p ?o } LIMIT 20", name)
    if not rows:
        return None
    found = {str(p): text_of(str(o)).value for s, p, o in rows if str(s) == f"<{name}>"}
    values = {field: found.get(predicate, "") for field, predicate in _PROPERTIES.items()}
    triples = values.pop("triples")
    graphs = (values["graph"], values["earlier"] or values["graph"])
    if not triples.isdecimal() or not all(each.startswith(f"{name}/") for each in graphs):
        raise RemoteError(
            f"{endpoint.url}: <{name}> holds something that “isdf publish” did not put there. "
            "Name another with --graph."
        )
    return Pointer(triples=int(triples), **values)
