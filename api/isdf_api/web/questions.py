"""The ready-made questions, as JSON."""

from contextlib import closing
from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import PlainTextResponse

from isdf_api.web.published import published
from isdf_graph.questions.answers import Answer, as_csv, find_question
from isdf_graph.questions.catalogue import QUESTIONS, query_text
from isdf_graph.workers.jobs import Ask

router = APIRouter(
    prefix="/api/questions",
    tags=["questions"],
    responses={
        400: {"description": "It cannot be answered"},
        404: {"description": "No such thing"},
    },
)


@dataclass(frozen=True)
class QuestionInfo:
    name: str
    question: str
    about: str
    takes_date: bool


@router.get("", summary="List the questions")
async def list_questions() -> list[QuestionInfo]:
    return [QuestionInfo(q.name, q.summary, q.about, q.takes_date) for q in QUESTIONS.values()]


@router.get("/{name}.rq", summary="Show a question's SPARQL", response_class=PlainTextResponse)
async def show_query(name: str) -> str:
    return query_text(find_question(name).path.name)


@router.get(
    "/{name}",
    summary="Answer a question",
    response_model=Answer,
    responses={200: {"content": {"text/csv": {}}}},
)
async def answer(
    request: Request,
    name: str,
    about: Annotated[
        str, Query(description="The identifier, name or IRI of a function, body or record.")
    ],
    date: Annotated[str | None, Query(description="A year, a day or a range of them.")] = None,
    scope: Annotated[str | None, Query(description="Look only in this scope.")] = None,
    format: Annotated[str, Query(description="csv gives the rows alone.")] = "json",
) -> Answer | Response:
    site = published(request)
    with closing(await site.current()) as publication:
        task = Ask(name, publication.as_now_named(about), date, scope)
        found: Answer = await site.run(request, publication, task)
    is_csv = format.lower() in ("csv", "text/csv")
    return Response(as_csv(found), media_type="text/csv") if is_csv else found
