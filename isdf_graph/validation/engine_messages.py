"""Picks the message for a result of a user's shape that has no fixed message of its own."""

import re

from isdf_graph.common.i18n import translated
from isdf_graph.rdf.ntriples import Text, local_name, shorten, text_of
from isdf_graph.validation.engines import Result
from isdf_graph.validation.shapes import Shapes, sh
from isdf_graph.validation.wording import tagged_text

_VARIABLE = re.compile(r"\{[?$]\w+\}")


def engine_message(result: Result, shapes: Shapes) -> str:
    """Returns the user's message as the engine filled it in, in the reader's language if it can.

    An engine's own message is in English, so in its place other readers get the constraint.
    """
    templates = _templates(result, shapes)
    # An engine drops the language of a message that it fills in, so it is known by its words.
    template = tagged_text(templates, shapes.language) or tagged_text(templates, "en")
    for message in (result.message, *result.wordings):
        if template and _fits(message, template):
            return message
    is_the_user_s = any(_fits(result.message, each.value) for each in templates)
    if shapes.language == "en" or is_the_user_s:
        return result.message
    return translated(
        "This does not meet the constraint %(constraint)s.",
        shapes.language,
        constraint=_constraint(result, shapes),
    )


def _templates(result: Result, shapes: Shapes) -> list[Text]:
    """Returns the messages of a shape, of its SPARQL constraints, and of a user's own component."""
    index = shapes.index
    nodes = [result.shape, result.component]
    if result.component == sh("SPARQLConstraintComponent"):
        nodes += index.objects(result.shape, sh("sparql"))
    for name in ("validator", "nodeValidator", "propertyValidator"):
        nodes += index.objects(result.component, sh(name))
    return [text for node in nodes for text in index.texts(node, sh("message"))]


def _fits(message: str, template: str) -> bool:
    """Tells whether a message is a template with any texts in the place of its variables."""
    first, *others = _VARIABLE.split(template)
    if not others:
        return message == first
    if not message.startswith(first) or not message.endswith(others[-1]):
        return False
    position = len(first)
    for piece in others:
        position = message.find(piece, position)
        if position < 0:
            return False
        position += len(piece)
    return True


def _constraint(result: Result, shapes: Shapes) -> str:
    """Returns a constraint as SHACL writes it, such as: sh:minCount 1 (isdf:history)."""
    name = local_name(result.component).removesuffix("ConstraintComponent")
    parameter = "sparql" if name == "SPARQL" else name[:1].lower() + name[1:]
    values = shapes.index.objects(result.shape, sh(parameter))
    words = [f"sh:{parameter}" if values else shorten(result.component)]
    if len(values) == 1 and values[0][0] == '"':
        words.append(text_of(values[0]).value)
    elif len(values) == 1 and values[0][0] == "<":
        words.append(shorten(values[0]))
    if result.path[:1] == "<":
        words.append(f"({shorten(result.path)})")
    return " ".join(words)
