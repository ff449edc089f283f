"""Tells a sheet of another kind, such as accessions or staff, from one of ours.

Any list has an id, a name and a date. Taken in, such a list would publish all its other columns.
"""

import re

from isdf_graph.common.text import fold, unaccented
from isdf_graph.read.tabular.sheets import Header
from isdf_graph.read.tabular.table import IGNORED, Row
from isdf_graph.vocabulary.terms import find_concept

# Only our sheets have these fields.
_OUR_OWN = """parallel_names other_names hidden_names legislation level_of_detail maintenance_dates
    maintenance_notes general_context function_notes entity_type part_of performed_by documented_by
    performs subordinate_to parent_unit target_identifier target_name target_uri relation"""
_OUR_WORDS = re.compile(r"authori[sz]ed|autori[sz]|典拠|funct|fonct|func[ia][oa]|funk|機能|\d\.\d")
_PRIVATE_WORDS = re.compile(
    r"\b(?:e ?mail|courriel|correo|(?:tele)?phone|tel|telefon\w*|mobile|fax|ad+res+e?|direccion"
    r"|endereco|morada|indirizzo|anschrift|post(?:al)? ?code|zip|donors?|depositors?|donat\w+|donante"
    r"|doador\w*|darczync\w*|schenker|accessions?|deaccession|versement|entree|ingreso|zugang\w*"
    r"|aanwinst\w*|salary|password|username|surname|last name|first name|date of birth|invoice|price"
    r"|barcode|culture)\b|住所|電話|メール|寄贈者|受入"
)


def words_of(header: str) -> str:
    """Returns a header as plain lower-case words, separated by spaces.

    >>> words_of("donorStreet_Address")
    'donor street address'
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    return re.sub(r"[\W_]+", " ", unaccented(spaced)).strip()


def looks_private(header: str) -> bool:
    """Tells whether a header speaks of such things as addresses or donors."""
    return bool(_PRIVATE_WORDS.search(words_of(header)))


def why_another_kind(header: Header, rows: list[Row]) -> str:
    """Returns why a sheet with some of our headers is not one of ours, or an empty string."""
    if _is_surely_ours(header, rows):
        return ""
    unknown = [each.header for each in header.columns if each.header and each.field is None]
    if private := [name for name in unknown if looks_private(name)]:
        return f"a column such as “{private[0]}” belongs to a sheet of another kind"
    if len([name for name in unknown if name != IGNORED]) >= 2 * header.known() + 1:
        return "few of its headers are ours, and any sheet might have those"
    return ""


def _is_surely_ours(header: Header, rows: list[Row]) -> bool:
    """Returns whether the sheet has a field, a word or a list of terms that only ours have."""
    if not header.field_names().isdisjoint(_OUR_OWN.split()):
        return True
    for position, each in enumerate(header.columns):
        if each.field and _OUR_WORDS.search(unaccented(each.header)):
            return True
        if each.field and each.field.name in ("type", "level"):
            values = {fold(row[position]) for row in rows if position < len(row)} - {""}
            if values and all(find_concept(each.field.scheme, value) for value in values):
                return True
    return False
