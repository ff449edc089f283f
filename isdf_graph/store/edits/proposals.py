"""Proposals: changes by contributors, which wait in the catalogue until an editor accepts them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import msgspec

from isdf_graph.common.database import EACH
from isdf_graph.common.errors import IsdfError, NotFoundError
from isdf_graph.common.messages import message
from isdf_graph.common.text import tidy
from isdf_graph.store.catalogue import Catalogue
from isdf_graph.store.edits.changes import Change, Outcome
from isdf_graph.store.edits.steps import Create, Step, action_of
from isdf_graph.store.folder import Folder

if TYPE_CHECKING:
    from isdf_graph.store.transaction import Transaction

State = Literal["open", "accepted", "rejected", "withdrawn"]
_NOT_WRITTEN = ("action", "about", "set", "add", "seen", "seen_description", "exact")
_decode_steps = msgspec.json.Decoder(list[Step]).decode


@dataclass(frozen=True)
class Proposal:
    """`iri` is that of the description that it is about, unless it would create that.

    `comment` is the reviewer's, and `revision` is the one that accepting it made.
    """

    number: int
    time: str
    author: str
    subject: str
    iri: str
    steps: list[Step]
    state: State
    reviewer: str
    comment: str
    revision: int | None

    @property
    def action(self) -> str:
        return action_of(self.steps)

    def texts(self) -> Iterator[tuple[str, list[str]]]:
        """Yields all that its author wrote, by field, for when its steps can no longer be taken."""
        for step in msgspec.to_builtins(self.steps):
            own = {name: step[name] for name in step if name not in _NOT_WRITTEN}
            for name, value in (own | step.get("set", {}) | step.get("add", {})).items():
                if name not in own or value:
                    yield name, value if isinstance(value, list) else [str(value or "")]


def _select(catalogue: Catalogue, rest: str, *values: object) -> list[Proposal]:
    rows = catalogue.database.rows(f"SELECT * FROM proposal WHERE {rest}", *values)
    return [Proposal(*row[:5], _decode_steps(row[5]), *row[6:]) for row in rows]  # type: ignore[call-arg]


def _one(catalogue: Catalogue, number: int) -> Proposal:
    if 0 < number < 1 << 62 and (found := _select(catalogue, "id = ?", number)):
        return found[0]
    raise NotFoundError(message("There is no proposal %(number)s.", number=number))


def _require_open(proposal: Proposal) -> None:
    if proposal.state != "open":
        raise IsdfError(message("This proposal has been dealt with already."))


def _close(
    transaction: "Transaction", number: int, state: State, reviewer: str, comment: str
) -> None:
    _require_open(_one(transaction.catalogue, number))
    sql = "UPDATE proposal SET state = ?, reviewer = ?, comment = ?, revision = ? WHERE id = ?"
    transaction.catalogue.database.run(
        sql, state, reviewer, tidy(comment), transaction.revision, number
    )


class Proposals:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def one(self, number: int) -> Proposal:
        with self._folder.catalogue() as catalogue:
            return _one(catalogue, number)

    def some(
        self,
        *,
        is_open: bool,
        author: str | None = None,
        iri: str | None = None,
        offset: int = 0,
        limit: int = 50,
    ) -> list[Proposal]:
        """Returns the open proposals, the oldest first, or else the others, the latest first."""
        state, order = ("state = 'open'", "id") if is_open else ("state != 'open'", "id DESC")
        rest = f"""{state} AND author = coalesce(?, author) AND iri = coalesce(?, iri)
            ORDER BY {order} LIMIT ? OFFSET ?"""
        with self._folder.catalogue() as catalogue:
            return _select(catalogue, rest, author, iri, limit, offset)

    def count_open(self, author: str | None = None) -> int:
        sql = "SELECT count(*) FROM proposal WHERE state = 'open' AND author = coalesce(?, author)"
        with self._folder.catalogue() as catalogue:
            return int(catalogue.database.value(sql, author))

    def propose(self, change: Change) -> tuple[int | None, Outcome]:
        """Keeps a change for review, and returns its number. One that changes nothing is not kept."""
        outcome = change.try_on(self._folder)
        change.refuse_unless_sound(outcome)
        if not outcome.is_change:
            return None, outcome
        first = outcome.pinned[0]
        iri = first.mention if isinstance(first, Create) else getattr(first, "about", "")
        steps = msgspec.json.encode(outcome.pinned).decode()
        with self._folder.changing("", change.author, checks=False) as transaction:
            catalogue = transaction.catalogue
            number = catalogue.database.value(
                "INSERT INTO proposal VALUES (NULL, ?, ?, ?, ?, ?, 'open', '', '', NULL) RETURNING id",
                *(catalogue.time, change.author, outcome.subject, iri, steps),
            )
        return int(number), outcome

    def accept(self, proposal: Proposal, review: Change, comment: str = "") -> Outcome:
        """Saves a proposal's steps under its author's name. `review` has the editor's name and picks."""

        def close(transaction: "Transaction") -> None:
            _close(transaction, proposal.number, "accepted", review.author, comment)

        _require_open(self.one(proposal.number))
        change = replace(review, steps=proposal.steps, author=proposal.author)
        return change.save_to(self._folder, close)

    def decline(self, number: int, reviewer: str, comment: str = "") -> None:
        """Rejects a proposal or, if it is the reviewer's own, withdraws it."""
        with self._folder.changing("", reviewer, checks=False) as transaction:
            is_own = _one(transaction.catalogue, number).author == reviewer
            _close(transaction, number, "withdrawn" if is_own else "rejected", reviewer, comment)

    def reviewers(self, revisions: list[int]) -> dict[int, str]:
        """Returns who accepted each of these revisions that began as a proposal."""
        with self._folder.catalogue() as catalogue:
            found = _select(catalogue, f"revision IN {EACH}", revisions)
        return {each.revision: each.reviewer for each in found if each.revision}
