"""Reads the columns by which other systems' sheets say that a row is not published."""

import re

from isdf_graph.common.text import fold
from isdf_graph.rdf.ntriples import Text
from isdf_graph.vocabulary.statuses import is_draft

# Folded headers, for a column of states, of “is it public?” and of “is it withheld?”.
_STATE = re.compile(
    r"(?:publi\w*|workflow|record|description|editorial)(?:status|state)|visibility|audience"
    r"|(?:statut|etat|estado|status|stato|stan)(?:de|di|da)?pub+li\w+|veroffentlichungsstatus"
    r"|公開(?:状態|状況|区分|ステータス)"
)
_PUBLIC = re.compile(
    r"(?:is)?(?:public|publish|published|publiee?|publier|public[ao]d[oa]|publicar|publico|pubblicato"
    r"|veroffentlicht|gepubliceerd|openbaar|opublikowan[oya]|公開)"
)
_WITHHELD = re.compile(
    r"(?:is)?(?:draft|unpublished|private|internal|suppressed|withheld|hidden|brouillon|borrador"
    r"|rascunho|entwurf|bozza|非公開|下書き)"
)
_NO = re.compile("no?|false|0|non|faux|falso|nao|nein|falsch|nee|nie|いいえ|否")
_YES = re.compile("y|yes|true|1|x|oui|vrai|si|sim|ja|wahr|tak|はい")


def unpublished_mark(extras: dict[str, list[Text]]) -> str:
    """Returns the header and value that say a row is not published, or an empty string.

    >>> unpublished_mark({"Published?": [Text("No")]}), unpublished_mark({"Published": [Text("1950")]})
    ('Published?: No', '')
    """
    for header, texts in extras.items():
        key = fold(header)
        for value, _ in texts:
            if _WITHHELD.fullmatch(key):
                is_marked = bool(_YES.fullmatch(fold(value)))
            elif _PUBLIC.fullmatch(key) or _STATE.fullmatch(key):
                is_marked = bool(_NO.fullmatch(fold(value))) or is_draft(value)
            else:
                break
            if is_marked:
                return f"{header}: {value}"
    return ""
