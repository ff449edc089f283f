"""The steps of a change, as data. A form makes them, the JSON API takes them, and a proposal keeps them.

The catalogue stores these by name, so a field may be added, with a default, but never renamed or given
another meaning. `about` is an IRI, an identifier or a name. If it is empty, it means what the last
`Create` step has made.
"""

from typing import Annotated, Literal

from msgspec import Meta, Struct

# The new value or values of each field, by the header of its column. None empties a field.
Fields = dict[str, str | list[str] | None]


class _Step(Struct, tag_field="action", forbid_unknown_fields=True, omit_defaults=True):
    pass


class Edit(_Step, tag="edit"):
    """Sets or adds to some fields.

    `seen` has the values from which the person started. If another has changed them since, that is a
    clash. With `exact`, a header without a language means only the values that have none.
    """

    about: str = ""
    set: Fields = {}
    add: Fields = {}
    seen: dict[str, list[str]] = {}
    exact: bool = False


class Create(_Step, tag="create"):
    """Makes a description. If it is that of a `mention`, it takes over the links of that."""

    kind: Literal["function", "agent", "record", "resource"]
    set: Fields
    scope: str = ""
    mention: str = ""


class Link(_Step, tag="link"):
    """Adds a link, to a `target` or else to what has `target_identifier` or `target_name`.

    If nothing has, the link leads to a mention, or with `create` to a new description.
    """

    relation: str
    about: str = ""
    target: str = ""
    target_identifier: str = ""
    target_name: str = ""
    target_type: str = ""
    dates: str = ""
    description: str = ""
    create: bool = False


class ChangeLink(_Step, tag="change-link"):
    """Changes the link that has these `dates`. `seen_description` is as `seen` is for an `Edit`."""

    relation: str
    target: str
    about: str = ""
    dates: list[str] = []
    new_relation: str | None = None
    new_dates: str | None = None
    new_description: str | None = None
    seen_description: str | None = None


class Unlink(_Step, tag="unlink"):
    """Removes the link that has these `dates`, or with None the link for all its dates."""

    relation: str
    target: str
    about: str = ""
    dates: list[str] | None = None
    seen_description: str | None = None


class Move(_Step, tag="move"):
    """Puts a function or a record, with all below it, under a parent. With none, it goes to the top."""

    about: str
    parent: str = ""
    seen: list[str] | None = None


class Reorganise(_Step, tag="reorganise", rename={"from_body": "from", "to_body": "to"}):
    """Passes functions from one body to another on a date."""

    date: str
    from_body: str
    functions: list[str]
    to_body: str = ""
    succession: bool = False


class Merge(_Step, tag="merge"):
    about: str
    into: str


class Delete(_Step, tag="delete"):
    about: str


class Settle(_Step, tag="settle"):
    about: str
    keep: Literal["edit", "file"]
    field: str | None = None


class Undo(_Step, tag="undo"):
    revision: Annotated[int, Meta(ge=0, le=1 << 53)]


Step = (
    Edit | Create | Link | ChangeLink | Unlink | Move | Reorganise | Merge | Delete | Settle | Undo
)


def action_of(steps: list[Step]) -> str:
    """Returns the word for some steps in the log."""
    if any(isinstance(step, Reorganise) for step in steps):
        return "reorganise"
    first = steps[0]
    if isinstance(first, Undo):
        return f"undo of {first.revision}"
    return "edit" if isinstance(first, ChangeLink) else str(first.__struct_config__.tag)
