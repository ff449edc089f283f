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


def in_language(text: object, language: Language) -> str:
    """Returns a message, or the message of an error, in a language. Any other text is left as it is."""
    if isinstance(text, Exception) and text.args and isinstance(text.args[0], Message):
        text = text.args[0]
    if not isinstance(text, Message):
        return str(text)
    values = {name: in_language(value, language) for name, value in text.values.items()}
    return translations(language).gettext(text.template) % values
