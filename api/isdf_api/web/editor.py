"""The SPARQL editor: a form, and the results as a table. Its address holds the query."""

from pathlib import Path
from urllib.parse import quote_plus

from fastapi import Response

from isdf_api.web.page import Page
from isdf_api.web.published import published
from isdf_graph.common.errors import IsdfError, QueryError, QuerySyntaxError
from isdf_graph.common.i18n import translatable
from isdf_graph.questions.answers import sparql_for
from isdf_graph.questions.catalogue import QUESTIONS
from isdf_graph.rdf.ntriples import ISDF, PREFIXES, is_uri, local_name
from isdf_graph.vocabulary.axioms import is_class, known_terms
from isdf_graph.workers.jobs import Preview
from isdf_graph.workers.pool import TimeLimitError

_FOLDER = Path(__file__).with_name("examples")
EXAMPLES = {
    title: (_FOLDER / f"{name}.rq").read_text("utf-8")
    for name, title in (
        ("functions", translatable("Functions and their types")),
        ("year", translatable("Who did what in 1950")),
        ("passed", translatable("The functions with the most bodies")),
        ("records", translatable("Records and their functions")),
        ("hierarchy", translatable("The hierarchy as a graph")),
    )
}
# The queries behind the lists of a page, each with the name of its variable.
_LISTS = {name: each.about for name, each in QUESTIONS.items()} | {
    "links": "thing",
    "holdings": "thing",
}
_MOST_ROWS = 500
# Proxies refuse an address of over about 8,000 bytes, so a longer query is posted.
_LONGEST_IN_ADDRESS = 6000


async def editor(page: Page, query: str) -> Response:
    given = page.request.query_params
    if not query and given.get("question") in _LISTS and is_uri(given.get("about", "")):
        query = sparql_for(
            f"{given['question']}.rq",
            _LISTS[given["question"]],
            given["about"],
            given.get("date", ""),
        )
    columns, rows, is_graph = [], [], False
    error: IsdfError | None = None
    try:
        if query.strip():
            task = Preview(query, page.publication.base, _MOST_ROWS + 1)
            columns, rows, is_graph = await published(page.request).run(
                page.request, page.publication, task
            )
    except (QueryError, TimeLimitError) as fault:
        error = fault
    terms = sorted((each for each in known_terms() if each.startswith(ISDF, 1)), key=local_name)
    lines = query.split("\n")
    position = None
    if isinstance(error, QuerySyntaxError) and error.line <= len(lines):
        position = (
            lines[error.line - 1][: error.column - 1],
            lines[error.line - 1][error.column - 1 :].rstrip(),
        )
    return page.render(
        "sparql.html",
        200 if error is None else 400 if isinstance(error, QueryError) else 503,
        query=query or next(iter(EXAMPLES.values())),
        is_long=len(quote_plus(query)) > _LONGEST_IN_ADDRESS,
        ran=bool(query.strip()) and not error,
        error=error,
        position=position,
        columns=columns,
        rows=rows[:_MOST_ROWS],
        is_cut=len(rows) > _MOST_ROWS,
        is_graph=is_graph,
        items=page.publication.index.items(
            cell[1:-1] for row in rows for cell in row if cell[:1] == "<"
        ),
        prefixes=PREFIXES,
        examples=EXAMPLES,
        classes=[each for each in terms if is_class(each)],
        properties=[each for each in terms if not is_class(each)],
    )
