"""The questions as forms, with their answers as a table or as CSV."""

from fastapi import APIRouter, Response

from isdf_api.web.page import Reader
from isdf_api.web.published import published
from isdf_graph.common.errors import NotFoundError, QueryError
from isdf_graph.common.i18n import translatable
from isdf_graph.questions.answers import Answer, as_csv, find_question
from isdf_graph.questions.catalogue import QUESTIONS
from isdf_graph.workers.jobs import Ask

router = APIRouter(include_in_schema=False)

# The columns that a page shows. One that holds an IRI is shown as a link with the thing's name.
_HEADERS = {
    "role": translatable("Role"),
    "year": translatable("Year"),
    "from": translatable("From"),
    "to": translatable("To"),
    "thing": translatable("Name"),
    "record": translatable("Record"),
    "function": translatable("Function"),
    "part": translatable("Function"),
    "body": translatable("Body"),
    "through": translatable("Through"),
    "type": translatable("Type"),
    "dates": translatable("Dates"),
    "changed": translatable("Date of change"),
    "years": translatable("Years in common"),
    "inherited": translatable("Creator inherited from"),
    "certainty": translatable("Certainty"),
    "note": translatable("Note"),
}
_MOST_ROWS = 1000


@router.get("/questions")
def questions(page: Reader) -> Response:
    return page.render("questions.html", questions=QUESTIONS.values())


@router.get("/questions/{name}")
async def question(
    page: Reader, name: str, about: str = "", date: str = "", format: str = ""
) -> Response:
    asked, index = find_question(name), page.publication.index
    answer: Answer | None = None
    error: QueryError | None = None
    try:
        if about.strip():
            task = Ask(
                name, page.publication.as_now_named(about), date if asked.takes_date else None, None
            )
            answer = await published(page.request).run(page.request, page.publication, task)
    except QueryError as fault:
        error = fault
    if answer and format == "csv":
        disposition = {"Content-Disposition": f'attachment; filename="{name}.csv"'}
        return Response(
            as_csv(answer).encode("utf-8-sig"), media_type="text/csv", headers=disposition
        )
    rows = answer.rows[:_MOST_ROWS] if answer else ()
    iris = [row[column] for row in rows for column in asked.links] + (
        [answer.about.iri] if answer else []
    )
    options = list(error.options if error else ())
    return page.render(
        "question.html",
        200 if error is None else 404 if isinstance(error, NotFoundError) else 400,
        question=asked,
        about=about,
        date=date,
        answer=answer,
        rows=rows,
        error=error,
        options=options,
        items=index.items([*iris, *options]),
        headers=_HEADERS,
        columns=[
            c
            for c in (answer.columns if answer else ())
            if c in _HEADERS and any(row[c] for row in rows)
        ],
    )
