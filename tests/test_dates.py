import csv
import datetime
from pathlib import Path

import edtf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from isdf_graph.dates import read_periods, settle_order, with_standard, words
from isdf_graph.dates.common_forms import read_common_form
from isdf_graph.dates.notation import reconcile
from isdf_graph.dates.periods import read_any_form, read_text

with (Path(__file__).parent / "cases" / "dates.csv").open(encoding="utf-8") as file:
    CASES = list(csv.DictReader(file))


def bounds(text, order=None):
    pairs = [f"{p.earliest or ''}/{p.latest or ''}" for p in read_periods(text, order)]
    return " ".join(pair for pair in pairs if pair != "/")


def flags(text):
    periods = read_periods(text)
    names = ("ongoing", "approximate", "uncertain")
    return " ".join(name for name in names if any(getattr(p, name) for p in periods))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["text"])
def test_the_agreed_cases(case):
    assert bounds(case["text"]) == case["periods"]
    assert flags(case["text"]) == case["flags"]
    assert "; ".join(p.text for p in read_periods(case["text"])) == case["text"]


SPELLINGS = {
    ("1771-05-13/1771-05-13", ""): """13 May 1771|May 13, 1771|13th of May 1771|13 mai 1771
        |le 13 mai 1771|13 de maio de 1771|13 maja 1771 r.|13 V 1771|13. Mai 1771|13-May-1771
        |1771 May 13|1771.05.13|17710513|13/5/1771|5/13/1771|13-05-1771|1771-5-13|13 MAY 1771
        |1771-05-13T00:00:00|1771-05-13 00:00:00|1771-05-13T10:00:00+02:00|1771-05-13Z
        |Monday, 13 May 1771|１７７１年５月１３日|13 maggio 1771|13 mei 1771|1771-05-13.""",
    ("2006-10-01/2006-10-31", ""): """Oct. 2006|octobre 2006|octubre de 2006|outubro de 2006
        |październik 2006|2006年10月|平成18年10月|平成十八年十月|10/2006|2006-10|2006-10-00""",
    ("1857-01-01/1935-12-31", ""): """1857–1935|1857 — 1935|1857 to 1935|from 1857 to 1935
        |de 1857 à 1935|desde 1857 hasta 1935|de 1857 a 1935|od 1857 do 1935|1857 bis 1935
        |between 1857 and 1935|entre 1857 et 1935|1857..1935|1857--1935|(1857-1935)|[1857]-1935
        |1857年から1935年まで|1857〜1935|1857~1935|1857-01-01-1935-12-31|18570101/19351231""",
    ("1988-01-01/", "ongoing"): """1988-…|1988 –|1988-present|1988 to date|since 1988|1988 onwards
        |desde 1988|od 1988|od 1988 r.|1988 - en cours|de 1988 à nos jours|1988 - actualidad
        |1988 até hoje|1988 - obecnie|1988年以降|1988年～現在|昭和63年～|1988-01-01/9999-12-31
        |1988-9999|à partir de 1988|seit 1988|1988 - Current|(1988-...)""",
    ("1950-01-01/", ""): "1950-?|1950/|1950 - inconnue|1950 - desconocido|1950年～不明",
    (
        "/1990-12-31",
        "",
    ): "?-1990|-1990|../1990|/1990|until 1990|jusqu'en 1990|hasta 1990|1990年まで",
    ("", ""): "s.d.|n.d.|sans date|sin fecha|sem data|不明|nieznana|unknown - unknown|?|Unknown",
    ("1868-01-01/1868-12-31", "approximate"): """circa 1868|c1868|c. 1868|vers 1868|hacia 1868
        |cerca de 1868|ok. 1868|około 1868|1868年頃|1868~|~1868|[ca. 1868]|spring 1868|1868 ca.""",
    ("1950-01-01/1959-12-31", ""): """1950's|the 1950s|années 1950|les années 1950|década de 1950
        |anos 1950|1950年代|195X|[195-]|lata 50. XX wieku|1950er""",
    ("1801-01-01/1900-12-31", ""): """19th c.|nineteenth century|19e siècle|XIXème siècle|XIXe s.
        |siglo XIX|s. XIX|século XIX|19世紀|十九世紀|XIX wiek|XIX w.|19. Jahrhundert|19e eeuw""",
    (
        "1701-01-01/1900-12-31",
        "",
    ): "18th-19th century|XVIIIe-XIXe siècles|siglos XVIII-XIX|18～19世紀",
    ("1950-05-01/1950-06-30", ""): "May-June 1950|1950年5月～6月|1950-05/1950-06|05/1950-06/1950",
    ("1950-05-01/1950-05-15", ""): "1-15 May 1950|du 1er au 15 mai 1950|1950年5月1日～15日",
    ("1945-01-01/1950-12-31", ""): "昭和20年～25年|昭和20年～昭和25年|1945/50|1945–50|1945 - 50",
    ("1910-01-01/1912-12-31", ""): "1910–12|1910 - 12",
    ("1989-01-01/1989-12-31", ""): "平成元年|昭和64年|1989.0|1989 r.|平成元年(1989)",
    ("-0043-01-01/-0043-12-31", ""): "44 BC|44 av. J.-C.|44 a.C.|44 p.n.e.|紀元前44年|-0043",
    ("-0099-01-01/-0043-12-31", ""): "100-44 BC|-0099/-0043",
    ("1900-01-01/1910-12-31 1920-01-01/1920-12-31", ""): """1900-1910, 1920|1900/1910,1920
        |1900-1910 et 1920|1900年～1910年、1920年""",
    ("1771-05-13/1772-06-02", ""): "May 13, 1771 - June 2, 1772|13/05/1771-2/6/1772",
    ("1903-02-01/1903-02-01", ""): "01.02.1903|1. 2. 1903",
    ("1950-12-03/1950-12-05", ""): """3 dec - 5 dec 1950|3 Dec. - 5 Dec. 1950|3dec-5dec 1950
        |3 déc. au 5 déc. 1950|3 des. - 5 des. 1950|1950 dec 3 - 5 dec""",
    ("0201-01-01/0300-12-31", ""): "3de eeuw|3de c.|3rd c|3 c.|3e s.|IIIe s.|3rdc",
    ("1950-05-01/1951-12-31", ""): "1950-05/1951|1950/05-1951|1950.05-1951|from 1950-05/1951",
    ("1950-05-06/1951-12-31", ""): """1950-05-06/1951|1950/05/06-1951|1950/5/6-1951
        |1950-05-06T10:00/1951""",
    ("1950-05-06/1951-12-31", "approximate"): "1950-05-06/1951~|c. 1950-05-06/1951",
    ("1950-01-01/1951-05-31", ""): "1950/1951-05|1950 - 05/1951|1950-5/1951|1950-05.1951",
    ("1950-01-01/1951-05-13", ""): "1950-13/05/1951|1950-05/13/1951|1950-13-05-1951",
    ("1950-05-01/1951-06-30", ""): "May 1950-06/1951|05/1950-06/1951",
}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (text.strip(), expected)
        for expected, texts in SPELLINGS.items()
        for text in texts.split("|")
    ],
)
def test_other_spellings_of_each_kind(text, expected):
    assert (bounds(text), flags(text)) == expected
    assert all(period.edtf and not period.problem for period in read_periods(text))


@pytest.mark.parametrize(
    "text",
    ["3/4/07", "39148", "Mar-07", "50s", "années 50", "1900-1910-1920", "Act 1950", "12", "May"],
)
def test_what_would_need_a_guess_is_not_read(text):
    (period,) = read_periods(text)
    assert (period.text, period.edtf, period.earliest, period.latest) == (text, "", None, None)


@pytest.mark.parametrize(
    ("text", "problem", "suggestion"),
    [
        ("2007-20-02", "impossibleDate", "2007-02-20"),
        ("2007-99-99", "impossibleDate", ""),
        ("30 February 1900", "impossibleDate", ""),
        ("1900-02-29", "impossibleDate", ""),
        ("1990 - 2007-02-30", "impossibleDate", ""),
        ("昭和70年", "impossibleDate", ""),
        ("3/4/2007", "ambiguousDate", "2007-04-03 or 2007-03-04"),
        ("2006/07", "ambiguousDate", "2006-07 or 2006/2007"),
        ("2006/07-2010", "ambiguousDate", "2006-07 or 2006/2007"),
        ("1950-05-1951", "ambiguousDate", "1950-05 - 1951 or 1950 - 05-1951"),
        ("1950/05/06/1951", "ambiguousDate", "1950/05/06 - 1951 or 1950 - 05/06/1951"),
        ("1950-02-30/1951", "impossibleDate", ""),
        ("1800s", "ambiguousDate", "1800-1809 or 1800-1899"),
    ],
)
def test_faulty_dates_say_why(text, problem, suggestion):
    (period,) = read_periods(text)
    assert (period.problem, period.suggestion) == (problem, suggestion)


def test_the_order_of_day_and_month():
    assert bounds("3/4/2007", "dmy") == "2007-04-03/2007-04-03"
    assert bounds("3/4/2007", "mdy") == "2007-03-04/2007-03-04"
    assert settle_order(["3/4/2007", "10/22/2007"]) == "mdy"
    assert settle_order(["22/10/2007", "10/22/2007"]) is None
    assert settle_order(["1965-01-13-1975-12-31", "2007-20-02"]) is None


READABLE = [
    case["text"] for case in CASES if case["periods"] and "Violation" not in case["finding"]
]


@pytest.mark.parametrize("text", READABLE)
def test_the_edtf_package_agrees_with_the_edtf_that_we_write(text):
    for period in read_periods(text):
        parsed = edtf.parse_edtf(period.edtf)
        for ours, theirs in (
            (period.earliest, parsed.lower_strict),
            (period.latest, parsed.upper_strict),
        ):
            if ours:
                assert tuple(map(int, ours.rsplit("-", 2))) == tuple(theirs()[:3])


DAYS = st.dates(datetime.date(1000, 1, 1), datetime.date(2100, 1, 1))


@given(
    DAYS,
    DAYS,
    st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%d %B %Y", "%b %d, %Y", "%Y年%m月%d日"]),
    st.sampled_from([" - ", "–", " to ", " / "]),
)
def test_any_range_of_days_reads_back(start, end, layout, separator):
    text = start.strftime(layout) + separator + end.strftime(layout)
    assert bounds(text) == f"{start}/{end}"


@given(DAYS, DAYS, st.sampled_from([4, 7, 10]), st.sampled_from([4, 7, 10]))
def test_an_iso_interval_keeps_the_precision_of_each_end(one, other, start_length, end_length):
    start, end = str(min(one, other))[:start_length], str(max(one, other))[:end_length]
    (period,) = read_any_form(f"{start}/{end}", None)
    assert period.edtf == (start if start == end else f"{start}/{end}")


def test_a_day_and_a_month_are_never_a_century():
    layouts = ("3 {}", "3{}", "3 {}.", "3e {}", "{} 3", "3 {0} - 5 {0}")
    texts = [layout.format(month) for layout in layouts for month in words.months()]
    early = [text for text in texts if "/0" in read_periods(text)[0].edtf]
    assert early == []
    assert [bounds(text) for text in ("3 dec", "3 des.", "1950 - 3 dec")] == ["", "", ""]


PIECES = [*"0123456789-/.,;?~[] 年月", "1950", "c.", "May", "XIX", "century", "since", "昭和", "BC"]


@given(st.one_of(st.text(max_size=30), st.lists(st.sampled_from(PIECES), max_size=12).map("".join)))
def test_any_text_is_kept_and_its_edtf_reads_back(text):
    for period in read_periods(text):
        assert period.text
        if period.edtf and not period.edtf.startswith(("-", "0000", "/-", "/0000")):
            (again,) = read_periods(period.edtf)
            assert (again.earliest, again.latest) == (period.earliest, period.latest)


COMMON_FORMS = (
    "{year}",
    "{year}-{number:02d}",
    "{year}-{number:02d}-{day:02d}",
    "{day} {month} {year}",
    "{day}er {month}. {year}",
    "{day}. {month} {year}",
    "{day} de {month} de {year}",
    "{month} {year}",
    "{month} {day}, {year}",
    "{year} {month} {day}",
    "{day} {month}",
    "{month}",
)
common_dates = st.builds(
    str.format,
    st.sampled_from(COMMON_FORMS),
    year=st.integers(1000, 2210),
    number=st.integers(1, 12),
    day=st.integers(1, 31),
    month=st.sampled_from([*sorted(words.months()), "Février", "AOÛT", "września"]),
)
separators = st.sampled_from([" - ", " / ", " – ", "/", "-", "–"])
common_texts = common_dates | st.tuples(common_dates, separators, common_dates).map("".join)


@settings(max_examples=500)
@given(common_texts, st.sampled_from([None, "dmy", "mdy"]))
def test_the_shortcut_for_common_forms_reads_as_the_general_reader_does(text, order):
    assert read_text(text, order) == read_any_form(text, order)


def test_the_shortcut_agrees_on_every_name_of_a_month():
    for month in words.months():
        for text in (f"{month} 1950", f"3 {month} - 5 {month} 1950", f"1950 - {month} 1951"):
            assert read_text(text, None) == read_any_form(text, None)


@settings(max_examples=200)
@given(common_texts, common_texts)
def test_the_shortcut_for_a_standard_form_that_agrees_changes_nothing(text, other):
    standards = [other]
    if found := read_common_form(text):
        first, last, value = found
        standards += [first, value, f"{first}/{last}", f"{first} / {last}"]
    for standard in standards:
        assert with_standard(text, standard) == reconcile(text, standard)


@pytest.mark.parametrize(
    ("text", "edtf"),
    [
        ("1 July 2024-", "2024-07-01/.."),
        ("July 1, 2024 – ", "2024-07-01/.."),
        ("juillet 1950 - ...", "1950-07/.."),
        ("July 1950...", "1950-07/.."),
        ("c. May 1950-", "1950-05~/.."),
        ("-July 1950", "/1950-07"),
        ("... - 3 de mayo de 1950", "/1950-05-03"),
        ("12-May-1950", "1950-05-12"),
        ("12 May 1950.", "1950-05-12"),
    ],
)
def test_a_dash_beside_a_month_in_letters_leaves_that_end_open(text, edtf):
    assert [period.edtf for period in read_periods(text)] == [edtf]
