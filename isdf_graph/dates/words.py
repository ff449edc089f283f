"""The words that dates are written with, in lower case and without accents.

They cover English, French, Spanish, Portuguese, Japanese, Polish, German, Italian and Dutch.
"""

import re
from functools import cache

from isdf_graph.text import unaccented

_LOCALES = ("en", "fr", "es", "pt", "pl", "de", "it", "nl")


def _any(words: str) -> str:
    """A pattern for the comma-separated words, the longest first."""
    found = sorted((word.strip() for word in words.split(",")), key=len, reverse=True)
    return "(?:" + "|".join(re.escape(word) for word in found) + ")"


def _leading(words: str) -> re.Pattern[str]:
    return re.compile(rf"^{_any(words)}(?![a-z])[.:\s]*")


UNKNOWN = re.compile(
    r"(?:(?:date|dates|fecha|data|datum) )?"
    + _any("""
        unknown, not known, undated, no date, n.d, n. d, nd, n/a, inconnu, inconnue, inconnues,
        sans date, non date, s.d, s. d, s/d, desconocido, desconocida, sin fecha, s.f, s. f, s/f,
        desconhecido, desconhecida, sem data, nieznana, nieznany, nieznane, brak daty, bez daty,
        b.d, unbekannt, ohne datum, o.d, o.j, sconosciuto, sconosciuta, senza data, onbekend, z.d,
        不明, 不詳, 未詳, 年代不明, 年代不詳, 年月日不明, 日付不明, xxxx, uuuu, 0000, 0000-00-00, -""")
    + r"\.?|\?+"
)
OPEN_END = re.compile(
    r"(?:(?:the|la|el|o|a|ao) )?"
    + _any("""
        current, present, present day, now, today, date, ongoing, continuing, onwards, onward, open,
        en cours, aujourd'hui, nos jours, ce jour, actuel, actualidad, actual, presente, hoy,
        en curso, vigente, en adelante, fecha, atual, atualidade, hoje, em curso, em diante,
        obecnie, nadal, dzis, dzisiaj, teraz, chwili obecnej, heute, laufend, oggi, in corso, heden,
        現在, 現在に至る, 継続中, 9999, 9999-12-31, 9999-99-99, 99991231, 31/12/9999, 31.12.9999""")
    + r"\.?|\.{2,}|"
)
SINCE = _leading("""
    since, from, depuis, a partir de, a partir du, a compter de, a compter du, desde, a partir del,
    od, seit, ab, dal, sinds, vanaf""")
SINCE_AFTERWARDS = re.compile(r"\s*(?:onwards?|en adelante|em diante|以降|以後|以来|より|から)$")
UNTIL = _leading("""
    until, till, to, up to, jusqu'a, jusqu'en, jusqu'au, hasta, ate, do, bis, fino al, tot""")
UNTIL_AFTERWARDS = re.compile(r"(?:まで|迄)$")
BEFORE = re.compile(
    rf"^{_any('before, pre, avant, antes de, przed, vor, voor')}(?![a-z])[-\s]*|以前$"
)
AFTER = re.compile(
    rf"^{_any('after, post, apres, despues de, depois de, apos, po, nach, dopo, na')}(?![a-z])[-\s]*"
)
RANGE_OPENER = _leading("from, de, du, del, desde, od, von, vom, dal, van")
BETWEEN = _leading("between, entre, miedzy, pomiedzy, zwischen, tra, tussen")
AND = r"\s+(?:and|et|y|e|i|und|en|oraz|&)\s+"
RANGE_WORD = _any("""
    to, until, till, through, a, au, jusqu'a, jusqu'en, jusqu'au, al, hasta, ate, ao, do, bis,
    tot""")
APPROXIMATE = re.compile(
    "^"
    + _any("""
        c, ca, cca, circa, about, around, approx, approximately, vers, v, env, environ, hacia, h,
        aprox, aproximadamente, alrededor de, cerca de, por volta de, ok, okolo, um, etwa, verso,
        omstreeks, rond""")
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
FILLER = _leading("in, on, the, en, le, les, el, los, la, em, o, os, no, nos, na, w, im, am, nel")
YEAR_WORD = re.compile(r"\s*(?<![a-z])(?:r|rok|roku)\.?$|^(?:annee|ano|year|rok|roku)\s+")
BEFORE_ERA = re.compile(
    r"\s*(?<![a-z])(?:b\.? ?c\.?(?: ?e\.?)?|av(?:ant)?\.? j\.?-?c\.?|a\.? ?c\.?|p\.? ?n\.? ?e\.?"
    r"|v\.? ?chr\.?)$|^紀元前"
)
COMMON_ERA = re.compile(
    r"\s*(?<![a-z])(?:a\.?d\.?|c\.?e\.?|d\.? ?c\.?|n\.? ?e\.?)$|^(?:a\.?d\.? ?|西暦)"
)
CENTURY_WORD = _any("""
    century, centuries, cent, c, siecle, siecles, s, siglo, siglos, ss, seculo, seculos, sec,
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
# The first and the last year of each era since Japan took up the Gregorian calendar.
JAPANESE_ERAS = {
    "明治": (1868, 1912),
    "大正": (1912, 1926),
    "昭和": (1926, 1989),
    "平成": (1989, 2019),
    "令和": (2019, 2200),
}


@cache
def months() -> dict[str, int]:
    """Every name and abbreviation of a month, from the Unicode locale data."""
    from babel import Locale

    found = {"sept": 9, "fev": 2, "setiembre": 9} | {n: i + 1 for i, n in enumerate(ROMAN[:12])}
    for code in _LOCALES:
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in Locale(code).months[context][width].items():
                    found.setdefault(unaccented(name).rstrip("."), number)
    return found


@cache
def weekdays() -> frozenset[str]:
    from babel import Locale

    names = [name for code in _LOCALES for name in Locale(code).days["format"]["wide"].values()]
    names += Locale("en").days["format"]["abbreviated"].values()
    return frozenset(unaccented(name).removesuffix("-feira") for name in names) | {"feira"}
