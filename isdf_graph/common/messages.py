"""Errors and notices that are English to a program, and that a page can show in translation."""

from collections.abc import Mapping

from isdf_graph.common.i18n import Language, translations


class Message(str):
    """An English text that remembers the template and the values from which it was made."""

    template: str
    values: Mapping[str, object]


def message(template: str, **values: object) -> Message:
    """Fills a template, which the gettext catalogues have.

    >>> message("There is no revision %(number)s.", number=7)
    'There is no revision 7.'
    """
    made = Message(template % values)
    made.template, made.values = template, values
    return made


def message_of(said: object) -> str:
    """Returns a text, or the text of an error, as a `Message` if it was made as one."""
    if isinstance(said, Exception) and said.args and isinstance(said.args[0], Message):
        return said.args[0]
    return said if isinstance(said, str) else str(said)


def in_language(said: object, language: Language) -> str:
    """Returns a message or an error in a language. One that no catalogue has stays in English."""
    text, gettext = message_of(said), translations(language).gettext
    if not isinstance(text, Message):
        return gettext(text) if text else ""
    values = {
        name: in_language(value, language) if isinstance(value, Message) else value
        for name, value in text.values.items()
    }
    return gettext(text.template) % values


def with_details(said: Message, details: str) -> Message:
    """Adds details that a terminal prints, and that a page leaves out to show them in its own way."""
    made = Message(said + details)
    made.template, made.values = said.template, said.values
    return made
