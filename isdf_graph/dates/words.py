"""The words that dates are written with, in lower case and without accents.

They cover English, French, Spanish, Portuguese, Japanese, Polish, German, Italian and Dutch.
Months are known in a few more languages.
"""

import re
from functools import cache

from isdf_graph.common.text import unaccented

_LOCALES = ("en", "fr", "es", "pt", "pl", "de", "it", "nl", "ca")
# Only whole names, since a short one may be another month in one of the languages above.
_MORE_LOCALES = ("gl", "ro", "sv", "da", "nb", "cy")


def _any(words: str) -> str:
    """Returns a pattern for any of the comma-separated words, which tries the longest first."""
    found = sorted((word.strip() for word in words.split(",")), key=len, reverse=True)
    return "(?:" + "|".join(re.escape(word) for word in found) + ")"


def _leading(words: str) -> re.Pattern[str]:
    """Returns a pattern for any of the words at the start of a text, with the gap after it."""
    return re.compile(rf"^{_any(words)}(?:(?<=')|(?![a-z]))[.:\s]*")


UNKNOWN = re.compile(
    r"(?:(?:date|dates|fecha|data|datum) )?"
    + _any("""
        unknown, not known, undated, no date, n.d, n. d, nd, n/a, inconnu, inconnue, inconnues,
        sans date, non date, s.d, s. d, s/d, desconocido, desconocida, sin fecha, s.f, s. f, s/f,
        desconhecido, desconhecida, sem data, nieznana, nieznany, nieznane, brak daty, bez daty,
        b.d, unbekannt, ohne datum, o.d, o.j, sconosciuto, sconosciuta, senza data, onbekend, z.d,
        不明, 不詳, 未詳, 年代不明, 年代不詳, 年月日不明, 日付不明,
        xxxx, uuuu, 0000, 0000-00-00, 00000000, -""")
    + r"\.?|\?+"
)
OPEN_END = re.compile(
    r"(?:(?:the|la|el|o|a|ao) )?"
    + _any("""
        current, present, present day, now, today, date, ongoing, continuing, onwards, onward, open,
        en cours, aujourd'hui, nos jours, ce jour, actuel, actualidad, actual, presente, hoy,
        en curso, vigente, en adelante, fecha, atual, atualidade, hoje, em curso, em diante,
        obecnie, nadal, dzis, dzisiaj, teraz, chwili obecnej, heute, laufend, oggi, in corso, heden,
        現在, 現在に至る, 継続中, 9999, 9999-12-31, 9999-99-99, 99991231, 99999999, 31/12/9999,
        31.12.9999, 12/31/9999, 2999, 2999-12-31, 29991231""")
    + r"\.?|\.{2,}|"
)
SINCE = _leading("""
    since, from, as from, as of, depuis, des, a partir de, a partir d', a partir du, a compter de,
    a compter d', a compter du, a dater de, a dater d', a dater du, desde, des de, des d', des del,
    a partir del, a partir do, a partir da, od, seit, ab, dal, a partire dal, sinds, vanaf""")
SINCE_AFTERWARDS = re.compile(r"\s*(?:onwards?|en adelante|em diante|以降|以後|以来|より|から)$")
UNTIL = _leading("""
    until, till, to, up to, jusqu'a, jusqu'en, jusqu'au, hasta, ate, ate ao, fins, fins a, fins al, do,
    bis, fino a, fino al, tot, tot en met""")
UNTIL_AFTERWARDS = re.compile(r"(?:まで|迄)$")
_BEFORE_WORDS = _any("""
    before, pre, ante, prior to, not after, avant, antes de, antes del, antes do, antes da, abans de,
    przed, vor, prima del, voor""")
_AFTER_WORDS = _any("""
    after, post, not before, apres, despues de, despues del, depois de, depois do, depois da, apos,
    despres de, po, nach, dopo, dopo il, na""")
BEFORE = re.compile(rf"^{_BEFORE_WORDS}(?![a-z])[-\s]*|以前$")
AFTER = re.compile(rf"^{_AFTER_WORDS}(?![a-z])[-\s]*")
RANGE_OPENER = _leading("from, de, d', du, del, desde, od, von, vom, dal, van")
BETWEEN = _leading("between, entre, miedzy, pomiedzy, zwischen, tra, tussen")
AND = r"\s+(?:and|et|y|e|i|und|en|oraz|&)\s+"
OR = re.compile(r"\s+(?:or|ou|o|u|lub|albo|oder|oppure|of)\s+|\s*(?:または|又は)\s*")
RANGE_WORD = _any("""
    to, until, till, through, a, au, jusqu'a, jusqu'en, jusqu'au, al, hasta, ate, ao, do, bis,
    tot, tot en met, t/m, fins a""")
_BULK = _any("""
    bulk, bulk dates, predominant, predominantly, mainly, mostly, chiefly, surtout, principalement,
    predominante, predominantemente, principalmente, glownie, uberwiegend, schwerpunkt, vooral,
    prevalentemente, 主に""")
BULK_DATES = re.compile(rf"(?<=\S)[, ]+{_BULK}(?![a-z]).*\d.*")
DOUBTFUL = _leading("""
    probably, possibly, perhaps, probablement, peut-etre, probablemente, provavelmente,
    prawdopodobnie, wohl, vermutlich, probabilmente, waarschijnlijk""")
APPROXIMATE = re.compile(
    "^"
    + _any("""
        c, ca, cca, circa, about, around, approx, approximately, vers, v, env, environ, hacia, h,
        aprox, aproximadamente, alrededor de, cerca de, por volta de, ok, okolo, um, etwa, verso,
        omstreeks, rond, cap a, fl, floruit, flourished, active, actif, activo, ativo, bulk""")
    + r"(?![a-z])(?!\.? ?(?:siecle|wiek|w\b))[.\s]*|^(?:約|およそ|~)\s*"
    + r"|\s*(?:頃|ごろ|ころ|前後|~|(?<![a-z])(?:ca|circa|approx|aprox|environ|env)\.?)$"
)
# These narrow a year, decade or century by an amount that nobody agrees on.
VAGUE_PART = re.compile(
    "^"
    + _any("""
        early, mid, middle, late, end, beginning, spring, summer, autumn, fall, winter, debut,
        milieu, fin, printemps, ete, automne, hiver, principios, mediados, finales, inicio, meados,
        final, fim, poczatek, polowa, koniec, anfang, mitte, ende""")
    + r"(?![a-z])[-\s]*(?:(?:of the|of|du|des|de|del|do|dos)\s+)?"
    + r"|(?:初頭|初期|前半|中頃|中期|半ば|後半|後期|末期|末)$"
)
# The Portuguese “na” and “do” are also the Dutch “after” and the Polish “until”.
FILLER = re.compile(
    _leading("in, on, the, en, le, les, el, los, la, em, o, os, w, im, am, nel").pattern
    + r"|^(?:n[oa]s?|d[oa]s?|de|del|du) (?=sec|sigl|segl|decada|ano|[ivx]+e(?:me)? s)"
)
YEAR_WORD = re.compile(r"\s*(?<![a-z])(?:r|rok|roku)\.?$|^(?:annee|ano|year|rok|roku)\s+")
BEFORE_ERA = re.compile(
    r"\s*(?<![a-z])(?:b\.? ?c\.?(?: ?e\.?)?|av(?:ant)?\.? j\.?-?c\.?|a\.? ?c\.?|p\.? ?n\.? ?e\.?"
    r"|v\.? ?chr\.?)$|^紀元前"
)
COMMON_ERA = re.compile(
    r"\s*(?<![a-z])(?:a\.?d\.?|c\.?e\.?|d\.? ?c\.?|n\.? ?e\.?)$|^(?:a\.?d\.? ?|西暦)"
)
CENTURY_WORD = _any("""
    century, centuries, cent, c, siecle, siecles, s, siglo, siglos, segle, ss, seculo, seculos, sec,
    wiek, wieku, w, jahrhundert, jh, secolo, eeuw, 世紀""")
ORDINAL = r"(?:st|nd|rd|th|er|re|eme|ieme|e|de|ste|o|°|\.o?)?"
DECADE = re.compile(
    r"(\d{3}0)(?:'?s|er(?: jahre)?|年代)"
    r"|(?:annees|anos|decada de(?: los| os)?|decennie|lata|anni|jaren) (\d{3}0)"
)
ENGLISH_ORDINALS = """first second third fourth fifth sixth seventh eighth ninth tenth eleventh
    twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth
    twentieth twenty-first""".split()  # noqa: SIM905
ROMAN = "i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi xvii xviii xix xx xxi".split()  # noqa: SIM905


def number_of(text: str) -> int:
    """Returns the value of digits, a Roman numeral or an English ordinal, or else 0."""
    for names in (ROMAN, ENGLISH_ORDINALS):
        if text in names:
            return names.index(text) + 1
    return int(text) if text.isdecimal() else 0


@cache
def months() -> dict[str, int]:
    """Returns the number for each name and abbreviation of a month, from the Unicode locale data."""
    from babel import Locale

    found = {"sept": 9, "fev": 2, "setiembre": 9}
    found |= {numeral: number for number, numeral in enumerate(ROMAN[:12], 1)}
    for code in (*_LOCALES, *_MORE_LOCALES):
        widths = ("wide", "abbreviated") if code in _LOCALES else ("wide",)
        for context in ("format", "stand-alone"):
            for width in widths:
                for number, name in Locale(code).months[context][width].items():
                    found.setdefault(unaccented(name).rstrip("."), number)
    return found


@cache
def weekdays() -> frozenset[str]:
    """Returns the names of the days of the week, from the Unicode locale data."""
    from babel import Locale

    names = [name for code in _LOCALES for name in Locale(code).days["format"]["wide"].values()]
    names += Locale("en").days["format"]["abbreviated"].values()
    return frozenset(unaccented(name).removesuffix("-feira") for name in names) | {"feira"}
