"""Translations, from the gettext catalogues in `locale/`. They are model-translated."""

import gettext
import io
from functools import cache
from pathlib import Path
from typing import Literal, get_args

Language = Literal["en", "fr", "es", "pt", "ja", "pl"]
LANGUAGES: tuple[Language, ...] = get_args(Language)

LOCALE = Path(__file__).parents[1] / "locale"


def translatable(text: str) -> str:
    """Marks a text that is translated where it is shown."""
    return text


def translated(text: str, language: Language, /, **values: object) -> str:
    """Returns a text in a language, with the values in the place of its placeholders.

    >>> translated("%(number)s more", "fr", number=3)
    '3 de plus'
    """
    text = translations(language).gettext(text)
    return text % values if values else text


@cache
def translations(language: Language) -> gettext.NullTranslations:
    """The .po file is compiled in memory, so that no built file can fall behind it."""
    if language == "en":
        return gettext.NullTranslations()
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with (LOCALE / f"{language}.po").open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
