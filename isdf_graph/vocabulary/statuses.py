"""Tells whether a status says that a description is not to be published."""

import re
from collections.abc import Callable
from functools import cache, lru_cache

from isdf_graph.common.text import unaccented
from isdf_graph.rdf.ntriples import LABEL, local_name, skos, term, text_of
from isdf_graph.vocabulary.axioms import spellings
from isdf_graph.vocabulary.terms import find_concept

# Beside the spellings of term:draft. A word that ends in * may have any ending.
_UNPUBLISHED = """
    draft*, unpublish*, not published, not yet published, not for publication, do not publish,
    not public, non public*, unapproved, not approved, not final, unfinished, incomplete, unverified,
    in process, in preparation, in review, under review, under development, under construction,
    pending, proposed, submitted, wip, private, internal, confiden*, restricted, embargo*, withheld,
    hidden, suppressed, secret*, staff only,
    ebauche*, brouillon*, non publi*, ne pas publier, non valid*, a valider, en cours, en attente,
    prive*, intern, interne, interno, interna, masque*,
    borrador*, no publi*, sin publicar, en proceso, en elaboracion, en revision, pendiente, privad*,
    ocult*, rascunho*, nao publi*, em elaboracao, em andamento, em curso, em revisao, pendente,
    provisori*, entwurf*, unveroffentlicht, nicht veroffentlicht, nicht offentlich, in bearbeitung,
    vorlaufig*, vertraulich, gesperrt, bozz*, non pubbli*, in lavorazione, provvisori*, riservat*,
    conceptversie, niet gepubliceerd, ongepubliceerd, niet openbaar, in bewerking, voorlopig*,
    vertrouwelijk, robocz*, szkic*, nieopublikowan*, niepubliczn*, w opracowaniu, poufn*,
    未公開, 非公開, 未公表, 非公表, 未承認, 作成中, 編集中, ドラフト, 暫定, 部外秘,
    esborrany, navrh, drafft, nacrt, osnutek, proiect, uppkast, utkast, kladde, luonnos, vazlat, draf,
    zirriborroa, xomaki, du thao, σχεδιο, нацрт, черновик, مسودة, დრაფტი, முன்வரைவு, 초안"""


@cache
def _pattern() -> re.Pattern[str]:
    known = [text.value for text in spellings(term("draft"))]
    patterns = []
    for phrase in (*known, *_UNPUBLISHED.split(",")):
        words = unaccented(phrase.strip())
        pattern = re.escape(words.removesuffix("*")).replace("\\ ", " ?")
        if words.isascii():
            pattern = rf"(?<![a-z]){pattern}" + ("" if words.endswith("*") else "(?![a-z])")
        patterns.append(pattern)
    return re.compile("|".join(patterns))


@lru_cache(maxsize=1024)
def is_draft(status: str) -> bool:
    """True for Draft in any spelling, and for any other status with a word for “unpublished” in it.

    It errs towards withholding, since what has been published cannot be called back.

    >>> [is_draft(each) for each in ("Ébauche", "First draft (2021)", "Final", "Checked")]
    [True, True, False, False]
    """
    if concept := find_concept("statuses", status):
        return concept == term("draft")
    words = unaccented(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", status))
    return bool(_pattern().search(re.sub(r"[-_\s]+", " ", words)))


def marks_a_draft(status: str, about: Callable[[str], dict[str, list[str]]]) -> bool:
    """The same for a value of `isdf:status`: a concept of anyone's, or text in the place of one."""
    if status[0] == '"':
        return is_draft(text_of(status).value)
    labels = [each for name in (LABEL, skos("prefLabel")) for each in about(status).get(name, ())]
    return any(map(is_draft, [local_name(status), *(text_of(each).value for each in labels)]))
