"""Reads the names and the status of a description, which EAC-CPF and EAC-F give alike."""

from isdf_graph.common.text import fold
from isdf_graph.rdf.ntriples import Text
from isdf_graph.read.xml.collector import Collector
from isdf_graph.read.xml.elements import name
from isdf_graph.read.xml_parsing import Element
from isdf_graph.vocabulary.statuses import is_draft

Values = dict[str, list[Text]]


_NAME_GROUPS = ("nameentry", "nameentryparallel", "nameentryset")


def sort_names(collector: Collector, identity: Element) -> Values:
    """Sorts the names of an identity into authorised, parallel and other names.

    If none is marked as authorised, the preferred one is, or else the first.
    """
    names: Values = {"authorised_name": [], "parallel_names": [], "other_names": []}
    unmarked: list[tuple[Text, list[Text]]] = []
    groups = [each for each in identity if each.tag in _NAME_GROUPS]
    collector.mark_taken(groups)
    for group in _preferred_first(groups):
        for first, *rest in _parallel_sets(group):
            parallels = [name(entry) for entry in rest]
            status = _status(first) or _status(group)
            if status == "authorised_name" and names[status] and group.tag == "nameentryparallel":
                # AtoM marks each parallel name as authorised, beside the name that is.
                status = "parallel_names"
            if status is None:
                unmarked.append((name(first), parallels))
            else:
                _add_names(names, status, name(first), parallels)
    for first_name, parallels in unmarked:
        has_authorised = any(text.value for text in names["authorised_name"])
        status = "other_names" if has_authorised else "authorised_name"
        _add_names(names, status, first_name, parallels)
    return {key: [text for text in texts if text.value] for key, texts in names.items()}


def _add_names(names: Values, status: str, first: Text, parallels: list[Text]) -> None:
    """Adds a name and its parallel forms. Those of an “other name” are other names too."""
    names[status].append(first)
    names["other_names" if status == "other_names" else "parallel_names"] += parallels


def _parallel_sets(group: Element) -> list[list[Element]]:
    """Returns the entries of a group, in sets whose members are parallel forms of one name."""
    if group.tag == "nameentry":
        return [[group]]
    entries = _preferred_first(group.findall("nameentry"))
    if group.tag == "nameentryset" and "parallel" not in group.get("localtype", "").lower():
        return [[entry] for entry in entries]
    return [entries] if entries else []


def _preferred_first(entries: list[Element]) -> list[Element]:
    return sorted(entries, key=lambda entry: not _is_preferred(entry))


def _is_preferred(entry: Element) -> bool:
    return entry.get("preferredform") in ("true", "1") or entry.find("preferredform") is not None


def _status(entry: Element) -> str | None:
    """Returns the field that a name's own marks put it in, or None if it has none."""
    local = fold(entry.get("localtype", ""))
    if local == "parallel" and entry.tag == "nameentry":
        return "parallel_names"
    if entry.get("status") == "alternative" or entry.find("alternativeform") is not None:
        return "other_names"
    is_authorised = (
        entry.get("status") == "authorized"
        or entry.find("authorizedform") is not None
        or local.startswith(("autori", "authori", "preferred"))
    )
    return "authorised_name" if is_authorised else None


def status_of(maintenance: str, publication: str) -> list[Text]:
    """Returns ISDF's one status for EAC's two, or an empty list if they imply none."""
    maintenance = fold(maintenance)
    if is_draft(publication):
        return [Text("Draft")]
    if maintenance.startswith(("deleted", "cancelled")):
        return [Text("Deleted")]
    if maintenance == "revised":
        return [Text("Revised")]
    return [Text("Final")] if fold(publication) in ("approved", "published") else []
