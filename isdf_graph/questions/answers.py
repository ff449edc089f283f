"""Asks a question of a graph."""

import calendar
import csv
import difflib
import io
import re
from dataclasses import dataclass

from isdf_graph.common.errors import NotFoundError, QueryError
from isdf_graph.common.i18n import translatable
from isdf_graph.common.text import as_cell
from isdf_graph.dates import read_periods
from isdf_graph.questions import gaps, handovers
from isdf_graph.questions.catalogue import QUESTIONS, Question, bind, query_text
from isdf_graph.questions.finder import Names, Thing, find
from isdf_graph.questions.shaping import in_tree_order, merge_rows
from isdf_graph.rdf.ntriples import DATE, PREFIXES, literal
from isdf_graph.sparql.graph import Graph

NO_DATES = translatable("Neither the function nor its bodies have dates, so no years can be named.")
NOT_DESCRIBED = translatable(
    "This has no description of its own. All that is known of it comes from others."
)
NOT_LISTED = translatable(
    "Not listed: %(number)s pairs that only the dates connect, in years in which several bodies "
    "stopped and several started."
)

_DAWN, _DUSK = "-9999-01-01", "9999-12-31"


@dataclass(frozen=True)
class Answer:
    """Each row has every column, as text, which is empty where the graph does not say.

    Where dates decide an answer, its `certainty` is “certain”, or “possible” with a `reason`.
    `links` names the columns that hold IRIs.
    """

    question: str
    about: Thing
    date: str
    columns: tuple[str, ...]
    links: tuple[str, ...]
    rows: tuple[dict[str, str], ...]
    notes: tuple[str, ...]
    sparql: str


def as_csv(answer: Answer) -> str:
    out = io.StringIO()
    rows = ([as_cell(row[name]) for name in answer.columns] for row in answer.rows)
    csv.writer(out).writerows([answer.columns, *rows])
    return out.getvalue()


def find_question(name: str) -> Question:
    if name not in QUESTIONS:
        near = difflib.get_close_matches(name, QUESTIONS, 1, 0.4)
        hint = f" Did you mean “{near[0]}”?" if near else ""
        raise NotFoundError(
            f"There is no question “{name}”.{hint} The questions are: {', '.join(QUESTIONS)}."
        )
    return QUESTIONS[name]


def _date_terms(text: str) -> dict[str, str]:
    first, last, edtf = _DAWN, _DUSK, ""
    if text:
        period, *more = read_periods(text) or [None]
        if period and period.problem:
            either = f" Write {period.suggestion}." if period.suggestion else ""
            raise QueryError(f"The date “{text}” does not exist, or is ambiguous.{either}")
        if more or not period or not period.edtf or not (period.earliest or period.latest):
            raise QueryError(
                f"“{text}” is not read as one date. Write it as 1950, 1950-06-30 or 1950-1959."
            )
        first, last = period.earliest or first, period.latest or last
        edtf = _coarsest(first, last)
    return {"from": f'"{first}"{DATE}', "to": f'"{last}"{DATE}', "date": literal(edtf)}


def _coarsest(first: str, last: str) -> str:
    """The days as EDTF, with each end as a year or a month where it takes in all of one.

    >>> _coarsest("1950-01-01", "1950-12-31"), _coarsest("1950-01-01", "1952-02-29")
    ('1950', '1950/1952-02')
    """
    year, month = int(last[:-6]), int(last[-5:-3])
    days = calendar.monthrange(2000 if calendar.isleap(year) else 2001, month)[1]
    start = first.removesuffix("-01").removesuffix("-01")
    end = last[:-6] if last.endswith("-12-31") else last[:-3] if int(last[-2:]) == days else last
    return start if start == end else f"{start}/{end}"


def _with_prefixes(query: str) -> str:
    """So that the query runs as it is on any endpoint."""
    for prefix, namespace in PREFIXES.items():
        query = re.sub(rf"\^\^<{re.escape(namespace)}(\w+)>", rf"^^{prefix}:\1", query)
    used = [
        f"PREFIX {name}: <{iri}>\n"
        for name, iri in PREFIXES.items()
        if re.search(rf"\b{name}:", query)
    ]
    return "".join([*used, "\n", query])


def sparql_for(file: str, variable: str, iri: str, date: str = "") -> str:
    return _with_prefixes(bind(query_text(file), _date_terms(date) | {variable: f"<{iri}>"}))


def ask(
    graph: Graph, names: Names, name: str, about: str, date: str | None, scope: str | None
) -> Answer:
    question = find_question(name)
    date = (date or "").strip()
    if date and not question.takes_date:
        raise QueryError(f"The question “{name}” takes no date.")
    _date_terms(date)
    return answer(graph, question, find(graph, names, question.about, about, scope), date)


def answer(graph: Graph, question: Question, thing: Thing, date: str = "") -> Answer:
    name, file = question.name, question.path.name
    sparql = sparql_for(file, question.about, thing.iri, date)
    columns, rows = graph.select(sparql, file, thing.iri)
    notes = []
    if name == "gaps":
        found = gaps.find_gaps(rows)
        notes += [NO_DATES] if found is None else []
        columns, rows = [*gaps.COLUMNS], found or []
    elif name == "handovers":
        rows, unlisted = handovers.find_handovers(rows)
        notes += [NOT_LISTED % {"number": f"{unlisted:,}"}] if unlisted else []
        columns, rows = [*handovers.COLUMNS], merge_rows(rows, question.key)
    else:
        rows = merge_rows(rows, question.key)
    if name == "subtree":
        columns, rows = ["depth", *columns], in_tree_order(rows, thing.iri)
    if not thing.described and question.about == "function":
        notes.append(NOT_DESCRIBED)
    return Answer(
        name, thing, date, tuple(columns), question.links, tuple(rows), tuple(notes), sparql
    )
