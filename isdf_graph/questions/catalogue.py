"""The list of questions, and the text of their queries."""

import re
import textwrap
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

Noun = Literal["function", "body", "record"]

_FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Question:
    """Rows that agree on the `key` columns are one row of the answer."""

    name: str
    about: Noun
    key: tuple[str, ...]
    takes_date: bool = False

    @property
    def links(self) -> tuple[str, ...]:
        """The columns that hold IRIs."""
        return tuple(name for name in self.key if name not in ("role", "year"))

    @property
    def path(self) -> Path:
        return _FOLDER / f"{self.name}.rq"

    @property
    def summary(self) -> str:
        return query_text(self.path.name).partition("\n")[0].removeprefix("# ")


QUESTIONS = {
    question.name: question
    for question in (
        Question("who", "function", ("body",), takes_date=True),
        Question("functions", "body", ("function",), takes_date=True),
        Question("records", "function", ("record", "part", "body", "inherited"), takes_date=True),
        Question("provenance", "record", ("role", "thing", "through", "body", "inherited")),
        Question("succession", "function", ("role", "thing")),
        Question("subtree", "function", ("thing", "parent")),
        Question("handovers", "function", ("year", "from", "to")),
        Question("gaps", "function", ()),
    )
}


@cache
def query_text(name: str) -> str:
    """A `.rq` file, with each #include line replaced by that file from `parts/`.

    A word after the file's name takes the place of “it” at the start of that file's variables.
    """

    def include(found: re.Match[str]) -> str:
        part = textwrap.dedent(query_text(f"parts/{found[2]}")).rstrip()
        return textwrap.indent(part.replace("?it", f"?{found[3]}") if found[3] else part, found[1])

    text = (_FOLDER / name).read_text("utf-8")
    return re.sub(r"(?m)^( *)#include (\S+)(?: (\w+))?$", include, text)


def bind(query: str, terms: dict[str, str]) -> str:
    """Puts terms, already in N-Triples form, in the place of the $ variables."""
    return re.sub(r"\$(\w+)", lambda found: terms.get(found[1], found[0]), query)
