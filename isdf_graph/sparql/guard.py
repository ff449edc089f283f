"""Refuses updates and SERVICE, and explains syntax errors."""

import re
import string
from functools import lru_cache

import pyoxigraph

from isdf_graph.common.errors import QueryError, QuerySyntaxError
from isdf_graph.common.settings import Settings
from isdf_graph.rdf.ntriples import PREFIXES

_STRINGS_AND_COMMENTS = (
    r'"""(?:[^"\\]|\\.|"(?!""))*+"""'
    r"|'''(?:[^'\\]|\\.|'(?!''))*+'''"
    r'|"(?:[^"\\\r\n]|\\.)*+"'
    r"|'(?:[^'\\\r\n]|\\.)*+'"
    r'|<[^<>"{}|^`\\\x00-\x20]*+>'
    r"|\\.|#[^\r\n]*"
)
_OPAQUE = re.compile(_STRINGS_AND_COMMENTS, re.DOTALL)
_PROLOGUE = re.compile(r"(?:\s+|prefix\s*[^\s:]*:|base(?![\w:])|version(?![\w:]))*+", re.IGNORECASE)
_UPDATE = re.compile("insert|delete|load|clear|create|drop|copy|move|add|with", re.IGNORECASE)
_SERVICE = re.compile("service", re.IGNORECASE | re.ASCII)
_POSITION = re.compile(r"error at (\d+):(\d+): (.*)", re.DOTALL)

READ_ONLY = "This is an update, and the graph is read-only. Change the files and import them again."
_NO_SERVICE = "SERVICE is refused: a query may read only this graph."


def _blanked(found: re.Match[str]) -> str:
    """Returns spaces in the place of a match. Line breaks stay, so positions do not move."""
    return "\n".join([" " * len(line) for line in found[0].split("\n")])


@lru_cache(maxsize=2)
def outline(query: str) -> str:
    """Returns the query with spaces in the place of its strings, IRIs and comments."""
    return _OPAQUE.sub(_blanked, query)


def declared_prefixes(bare: str) -> set[str]:
    """Returns the prefixes that a query declares, given the query's `outline`."""
    return set(re.findall(r"(?i)prefix\s*([^\s:]*):", bare))


def query_form(query: str) -> str:
    """Returns the first keyword after the prologue, in lower case, or an empty string."""
    bare = outline(query)
    prologue = _PROLOGUE.match(bare)
    rest = bare[prologue.end() if prologue else 0 :]
    found = re.match("select|construct|describe|ask", rest, re.IGNORECASE) or _UPDATE.match(rest)
    return found[0].lower() if found else ""


def check(query: str, most_nested: int = Settings.max_query_nesting) -> None:
    """Raises QueryError unless the engine may be given the query."""
    if _UPDATE.fullmatch(query_form(query)):
        raise QueryError(READ_ONLY)
    _refuse_deep_nesting(outline(query), most_nested)
    if _SERVICE.search(query):
        _refuse_service(query)


def _refuse_deep_nesting(bare: str, most_nested: int) -> None:
    if sum(map(bare.count, "([{")) <= most_nested:
        return
    depth = 0
    for bracket in re.findall(r"[][(){}]", bare):
        depth += 1 if bracket in "([{" else -1
        if depth > most_nested:
            raise QueryError(
                f"The query has brackets nested more than {most_nested} deep, the limit that "
                "max_query_nesting sets."
            )


def _misspelt(query: str, word: str) -> str:
    """Returns the query with the word's last letter but one changed, wherever the word occurs.

    The new letter keeps the case, and makes no word that the query already has.
    """
    lower = query.lower()
    start, old, end = word[:-2], word[-2], word[-1]
    unused = (each for each in reversed(string.ascii_lowercase) if start + each + end not in lower)
    new = next(unused, "x")

    def changed(found: re.Match[str]) -> str:
        letter = new if found[2].islower() else new.upper()
        return found[1] + letter + found[3]

    return re.sub(f"(?ai)({start})({old})({end})", changed, query)


def refuse_other_graphs(query: str) -> None:
    """Raises QueryError if a valid query uses FROM or GRAPH, or escapes an ASCII character.

    This is for a query that goes to another store, which has more graphs than ours.
    """
    if _parse_error(_misspelt(_misspelt(query, "from"), "graph")):
        raise QueryError("FROM and GRAPH are refused: every triple is in the default graph.")
    # Some stores read such an escape first, and would then see a string end where we do not.
    if re.search(r"\\(?:u|U0000)00[0-7]", query):
        raise QueryError("Write ASCII characters as they are, and not with \\u.")


def _refuse_service(query: str) -> None:
    """Raises QueryError if “service” stands anywhere as a keyword, by the engine's own parser.

    One letter of the word is changed wherever it occurs. That leaves any name, string, IRI or
    comment as valid as it was, but breaks the keyword. So a query that still parses has no
    SERVICE clause, and one that does not is never run.
    """
    changed = _misspelt(query, "service")
    error = _parse_error(changed)
    if error is None:
        return
    # The query is refused either way. What follows only finds out which error to show.
    offset = _offset(query, error)
    up_to_error = list(_SERVICE.finditer(query[: offset + len("service")]))
    for found in up_to_error[-3:]:
        between = query[found.end() : offset].strip()
        if found.start() > offset or re.search(r"[\s{}]", between):
            continue
        # GRAPH has the same syntax as SERVICE, so it gets past the place where the keyword stands.
        rest = re.sub(r"(?i)^\s*silent", lambda word: " " * len(word[0]), changed[found.end() :])
        again = _parse_error(f"{changed[: found.start()]}GRAPH  {rest}")
        if again is None or _offset(query, again) > offset:
            raise QueryError(_NO_SERVICE)
    raise syntax_error(query, error)


def refuse_service_word(query: str) -> None:
    """Raises QueryError if a query has SERVICE or FROM as a word by itself.

    This is the check for a query that rdflib will run, whose grammar wants a keyword set apart.
    """
    unescaped = re.sub(
        r"\\u([0-9A-Fa-f]{4})|\\U(000[0-9A-Fa-f]{5})",
        lambda found: chr(int(found[1] or found[2], 16)),
        query,
    )
    if re.search(r"(?i)(?<![\w?$:-])(?:service|from)(?![\w:-])", outline(unescaped)):
        raise QueryError(
            "SERVICE and FROM are refused: a shape may read only the graph that it checks"
        )


def _parse_error(query: str) -> SyntaxError | None:
    """Returns the engine's syntax error for a query, or None if it parses."""
    try:
        pyoxigraph.Store().query(query, prefixes=PREFIXES, base_iri="http://localhost/")
    except SyntaxError as error:
        return error
    except RuntimeError:
        return None
    return None


def _offset(query: str, error: SyntaxError) -> int:
    """Returns the index in the query of the line and column that an error names, or else 0."""
    found = _POSITION.match(str(error))
    if not found:
        return 0
    before = query.split("\n")[: int(found[1]) - 1]
    return sum(len(line) + 1 for line in before) + int(found[2]) - 1


def syntax_error(query: str, error: SyntaxError) -> QuerySyntaxError:
    """Turns the engine's syntax error into one that gives the likely cause, the line and the column.

    The engine only names the furthest place that its parser reached, and what it tried there last.
    """
    found = _POSITION.match(str(error))
    if not found:
        return QuerySyntaxError(str(error), 1, 1)
    line, column, expected = int(found[1]), int(found[2]), found[3]
    bare, offset = outline(query), _offset(query, error)
    if used := _undeclared_prefix(bare, offset + 20):
        line = query.count("\n", 0, used.start()) + 1
        column = used.start() - query.rfind("\n", 0, used.start())
        return QuerySyntaxError(f"the prefix “{used[1]}:” is not declared", line, column)
    if offset < len(query.rstrip()):
        lines = query.split("\n")
        text = lines[line - 1] if line <= len(lines) else ""
        near = text[max(column - 25, 0) : column + 15].strip()
        cause = f"the query cannot be read near “{near}” ({expected[:200]})"
    elif bare.count("{") > bare.count("}"):
        cause = "the query ends too soon, with a { that is not closed"
    elif "{" in bare:
        cause = expected
    else:
        cause = "the query ends too soon"
    return QuerySyntaxError(cause, line, column)


def _undeclared_prefix(bare: str, end: int) -> re.Match[str] | None:
    """Finds the first use of a prefix that is not declared, in a query's outline up to `end`."""
    declared = {*PREFIXES, "_", *declared_prefixes(bare)}
    for used in re.finditer(r"(?<![\w?$:.%-])([^\W\d][\w.-]*+|):", bare[:end]):
        if used[1] not in declared and not re.fullmatch(r"(?i)prefix.*|a", used[1]):
            return used
    return None
