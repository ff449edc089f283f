"""The names and the status of a description, which EAC-CPF and EAC-F give alike."""

from isdf_graph.common.text import fold
from isdf_graph.rdf.ntriples import Text
from isdf_graph.read.xml.collector import Collector
from isdf_graph.read.xml.elements import name
from isdf_graph.read.xml_parsing import Element
from isdf_graph.vocabulary.statuses import is_draft

Values = dict[str, list[Text]]


def sort_names(collector: Collector, identity: Element) -> Values:
    """The authorised, parallel and other names. With no marks, the preferred or first one leads."""
    marked: Values = {"authorised_name": [], "parallel_names": [], "other_names": []}
    unmarked: list[tuple[Text, list[Text]]] = []
    groups = [
        each for each in identity if each.tag in ("nameentry", "nameentryparallel", "nameentryset")
    ]
    collector.take(identity, "nameentry", "nameentryparallel", "nameentryset")
    for group in sorted(groups, key=lambda each: not _is_preferred(each)):
        entries = [group] if group.tag == "nameentry" else group.findall("nameentry")
        entries.sort(key=lambda each: not _is_preferred(each))
        if group.tag == "nameentryset" and "parallel" not in group.get("localtype", "").lower():
            sets = [[entry] for entry in entries]
        else:
            sets = [entries] if entries else []
        for first, *rest in sets:
            status = _status(first) or _status(group)
            if status == "authorised_name" and marked[status] and group.tag == "nameentryparallel":
                # AtoM marks each parallel name as authorised, beside the name that is.
                status = "parallel_names"
            if status is None:
                unmarked.append((name(first), [*map(name, rest)]))
                continue
            marked[status].append(name(first))
            marked["other_names" if status == "other_names" else "parallel_names"] += map(
                name, rest
            )
    for first_name, others in unmarked:
        is_main = not any(text.value for text in marked["authorised_name"])
        marked["authorised_name" if is_main else "other_names"].append(first_name)
        marked["parallel_names" if is_main else "other_names"] += others
    return {key: [text for text in texts if text.value] for key, texts in marked.items()}


def _is_preferred(entry: Element) -> bool:
    return entry.get("preferredform") in ("true", "1") or entry.find("preferredform") is not None


def _status(entry: Element) -> str | None:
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
    """ISDF's one status, from EAC's two."""
    maintenance = fold(maintenance)
    if is_draft(publication):
        return [Text("Draft")]
    if maintenance.startswith(("deleted", "cancelled")):
        return [Text("Deleted")]
    if maintenance == "revised":
        return [Text("Revised")]
    return [Text("Final")] if fold(publication) in ("approved", "published") else []
