"""Reads, from one of our SPARQL constraints, the paths along which it looks from its focus node.

It knows the SPARQL that `shapes/` uses: triple patterns with paths, FILTER, EXISTS, OPTIONAL and
BIND. Each pattern must start or end at a variable that an earlier one has bound.
"""

import re
from collections import Counter
from dataclasses import dataclass, field

from isdf_graph.rdf.ntriples import PREFIXES, TYPE
from isdf_graph.validation.paths import (
    NotAnalysableError,
    Path,
    Repeat,
    Step,
    any_of,
    inverted,
    limited,
    one_or_more,
)

THIS, VALUE = "$this", "?value"
_START = ["SELECT", "DISTINCT", THIS, VALUE, "WHERE", "{"]
# A token, with the space that follows it.
_WORD = re.compile(r'(?:"(?:[^"\\]|\\.)*"|<[^\s<>"]*>|#.*|[?$]?[\w:][\w:-]*|&&|\|\||[!<>]=|\S)\s*')
# A query about each term that the graph uses, among those that start with some text.
_ABOUT_TERMS = re.compile(
    r"SELECT DISTINCT \$this \?value WHERE \{ "
    r"\{ \?subject \?value \?object \} UNION \{ \?subject \?property \?value \} "
    r'FILTER \( isIRI \( \?value \) && STRSTARTS \( STR \( \?value \) , "([^"\\]*)" \) \) '
    r"(?:[^?${}]|\?value )*\}"
)
_MARKS = {"|", "/", "^", "(", ")", "+", "*", "?"}

# The path from the focus node to each variable that is bound.
Bound = dict[str, Path]


@dataclass(frozen=True)
class Reach:
    """A test of whether one node leads to another by `step`, taken once or more.

    `start` leads from the focus node to the first of the two. `function` names it in the query.
    """

    function: str
    start: Path
    step: Path


@dataclass
class Query:
    """A constraint's query, and what it reads.

    `variable` is the one that `paths` start from. A node gives no result unless it has each step
    of `required` and none of `forbidden`. `watched` are the paths that only `reaches` read. With a
    `term_prefix`, the query tests each predicate and value that starts so, wherever it is used.
    """

    words: list[str]
    variable: str = THIS
    term_prefix: str = ""
    paths: list[Path] = field(default_factory=list)
    watched: list[Path] = field(default_factory=list)
    reaches: list[Reach] = field(default_factory=list)
    required: list[Step] = field(default_factory=list)
    forbidden: list[Step] = field(default_factory=list)

    def text(self, first_pattern: str = "") -> str:
        """Returns the query, with one more pattern at its start."""
        start = len(_START)
        return "".join([*self.words[:start], first_pattern, *self.words[start:]])


def read_query(text: str) -> Query:
    """Analyses a query. Each `EXISTS { ?a path+ ?b }` in it becomes the call of a `Reach`."""
    words = [each for each in _WORD.findall(text) if each[0] != "#"]
    tokens = [each.strip() for each in words]
    if found := _ABOUT_TERMS.fullmatch(" ".join(tokens)):
        return Query(words, VALUE, term_prefix=f"<{found[1]}")
    if tokens[: len(_START)] != _START or "?this" in tokens:
        raise NotAnalysableError
    variable = THIS if tokens.count(THIS) > 1 else VALUE
    return _Reader(tokens, Query(words, variable)).read()


def _is_variable(token: str) -> bool:
    return token[0] in "?$" and len(token) > 1


def _iri(token: str) -> str:
    prefix, colon, name = token.partition(":")
    if token == "a":
        return TYPE
    if token[0] == "<" and token[-1] == ">":
        return token
    if not colon or prefix not in PREFIXES:
        raise NotAnalysableError
    return f"<{PREFIXES[prefix]}{name}>"


class _Reader:
    """Walks through the tokens of a query, and notes the path to each pattern."""

    def __init__(self, tokens: list[str], query: Query) -> None:
        self._tokens = tokens
        self._at = len(_START) - 1
        self._uses = Counter(tokens)
        self._query = query

    def read(self) -> Query:
        self._group({self._query.variable: ()}, is_outermost=True)
        if self._at != len(self._tokens):
            raise NotAnalysableError
        return self._query

    def _peek(self, count: int = 1) -> str:
        return " ".join(self._tokens[self._at : self._at + count])

    def _next(self) -> str:
        if self._at == len(self._tokens):
            raise NotAnalysableError
        self._at += 1
        return self._tokens[self._at - 1]

    def _take(self, words: str) -> bool:
        """Passes over these words, if they come next."""
        count = len(words.split())
        if self._peek(count) != words:
            return False
        self._at += count
        return True

    def _expect(self, words: str) -> None:
        if not self._take(words):
            raise NotAnalysableError

    def _group(self, outer: Bound, *, is_outermost: bool = False) -> None:
        bound = dict(outer)
        self._expect("{")
        while not self._take("}"):
            if self._take("OPTIONAL"):
                self._group(bound)
            elif self._take("FILTER") or self._take("BIND"):
                if is_outermost:
                    self._note_forbidden()
                self._expression(bound)
            elif not self._take("."):
                subject = self._next()
                self._pattern(subject, bound, is_outermost)
                while self._take(";"):
                    self._pattern(subject, bound, is_outermost)

    def _note_forbidden(self) -> None:
        """Notes the predicate of `NOT EXISTS { $this predicate ?any }`, if that comes next."""
        words = self._tokens[self._at : self._at + 7]
        is_negation = words[:4] == ["NOT", "EXISTS", "{", self._query.variable]
        if is_negation and words[6:] == ["}"] and self._is_unused(words[5]):
            self._query.forbidden.append(Step(_iri(words[4])))

    def _is_unused(self, token: str) -> bool:
        return _is_variable(token) and self._uses[token] == 1

    def _expression(self, bound: Bound) -> None:
        """Reads an EXISTS, or an expression in brackets that may hold some."""
        start = self._at
        negation = "!" if self._take("NOT") else ""
        if self._take("EXISTS"):
            if call := self._reach(bound):
                blanks = [""] * (self._at - start - 1)
                self._query.words[start : self._at] = [f"({negation}{call}) ", *blanks]
            else:
                self._group(bound)
            return
        self._expect("(")
        while not self._take(")"):
            if self._peek() in ("(", "EXISTS") or self._peek(2) == "NOT EXISTS":
                self._expression(bound)
            else:
                self._next()

    def _reach(self, bound: Bound) -> str:
        """Reads a group that only asks whether one bound node leads to another, if one is next.

        It returns the call of a function that gives the same answer.
        """
        start = self._at
        self._expect("{")
        first = self._next()
        path = self._path() if first in bound and self._peek() == "(" else ()
        step, last = path[:-1], self._next()
        if path != one_or_more(step) or last not in bound or not self._take("}"):
            self._at = start
            return ""
        query = self._query
        function = f"urn:isdf-graph:reaches:{len(query.reaches)}"
        query.reaches.append(Reach(function, bound[first], step))
        # Either end would do. Few nodes lie above a changed link, and many may lie below.
        if bound[last]:
            query.watched.append((*bound[first], Repeat(step)))
        else:
            query.watched.append((Repeat(inverted(step)),))
        return f"<{function}>({first}, {last})"

    def _pattern(self, subject: str, bound: Bound, is_outermost: bool) -> None:
        path = self._listed_predicates() if _is_variable(self._peek()) else self._path()
        start, end = subject, self._next()
        if start not in bound:
            start, end, path = end, start, inverted(path)
        if start not in bound or end in _MARKS:
            raise NotAnalysableError
        if is_outermost and not bound[start] and len(path) == 1 and isinstance(path[0], Step):
            self._query.required.append(path[0])
        whole = (*bound[start], *path)
        self._query.paths.append(limited(whole, 1) if self._is_unused(end) else whole)
        if _is_variable(end):
            bound.setdefault(end, whole)

    def _listed_predicates(self) -> Path:
        """Reads a variable predicate, from the `FILTER (?it IN (...))` that follows its pattern."""
        variable = self._next()
        after = self._at
        self._next()
        self._expect(f". FILTER ( {variable} IN (")
        options = [(Step(_iri(self._next())),)]
        while self._take(","):
            options.append((Step(_iri(self._next())),))
        self._expect(") )")
        self._at = after
        return any_of(options)

    def _path(self) -> Path:
        options = [self._sequence()]
        while self._take("|"):
            options.append(self._sequence())
        return any_of(options)

    def _sequence(self) -> Path:
        path = self._element()
        while self._take("/"):
            path += self._element()
        return path

    def _element(self) -> Path:
        if self._take("^"):
            return inverted(self._element())
        if self._take("("):
            path = self._path()
            self._expect(")")
        else:
            path = (Step(_iri(self._next())),)
        if self._take("+"):
            return one_or_more(path)
        if self._take("*"):
            return (Repeat(path),)
        return path
