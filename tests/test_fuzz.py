"""Seeded damage to good input. A parser may refuse it, but only with one of our own errors."""

import contextlib
import faulthandler
import random
from urllib.parse import parse_qs

import pytest

from helpers import ROOT, with_settings
from isdf_api.web.negotiation import form_fields
from isdf_graph import IsdfError, ReadError
from isdf_graph.common.progress import ignore
from isdf_graph.dates import read_periods
from isdf_graph.sparql import guard
from isdf_graph.store.standalone import graph_of_paths

PIECES = [
    *"\"'\\{}()[]<>|,;\t\n\r#?/-.:@0 \0年～é\u202e",
    "\ufeff",
    "99999",
    '"""',
    "SERVICE",
    "BC",
    "c.",
    "PREFIX",
    "\\u00",
]
DATES = [
    "1868- ...",
    "c. 1950-1960?",
    "3/4/2007",
    "XIXe siècle",
    "44 BC",
    "昭和25年4月1日",
    "12 de marzo de 1990 al 2001",
    "[1900..1910]",
    "1950s; 1970/..",
]
SHEETS = [
    'identifier,type,authorised_name,parallel_names@ja,dates,part_of,maintenance_dates\nA,Function,"One, two",水,1900-1950,,Created 2006\nB,Task,Two,,1910,A|C,\n',
    "function;relation;target_identifier;target_name;dates\nA;performed by;P;Office;1900\nA;temporal;B;;\n",
    "Code\tLevel 1\tLevel 2\n1\tFinance\t\n1.1\t\tAudit\n",
]
QUERIES = [path.read_text() for path in sorted((ROOT / "api").rglob("*.rq"))]


def damaged(samples, number):
    chance = random.Random(number)
    for _ in range(number):
        text = chance.choice(samples)
        for _ in range(chance.randint(1, 4)):
            start = chance.randint(0, len(text))
            stop = start + chance.choice([0, 0, 1, 5])
            piece = chance.choice([*PIECES, text[start : start + 6]])
            text = (
                text[:start] + piece * chance.choice([0, 1, 1, 1, 2, 30] * 5 + [3000]) + text[stop:]
            )
        yield text


@pytest.fixture(autouse=True)
def _end_a_hang():
    faulthandler.dump_traceback_later(300, exit=True, file=2)
    yield
    faulthandler.cancel_dump_traceback_later()


def test_dates():
    found = [period for text in damaged(DATES, 10_000) for period in read_periods(text)]
    assert all(period.text for period in found)
    assert 1000 < sum(bool(period.edtf) for period in found) < len(found)


def test_sheets(tmp_path):
    built, path = 0, tmp_path / "f.csv"
    for number, text in enumerate(damaged(SHEETS, 600)):
        encoding = ("utf-8", "utf-16", "cp932", "cp1252")[number % 4]
        with contextlib.suppress(IsdfError):
            path.write_bytes(text.encode(encoding, "replace"))
            with graph_of_paths(path, notify=ignore) as graph:
                built += any(graph.lines())
    assert 100 < built < 600


def test_the_query_guard():
    refused = 0
    for text in damaged(QUERIES, 5000):
        try:
            guard.check(text)
        except IsdfError:
            refused += 1
    assert 50 < refused < 5000


@pytest.mark.parametrize(
    ("name", "text", "setting"),
    [
        ("f.json", "[" * 20 + "]" * 20, "max_nesting"),
        ("f.json", "[" * 100_000, "max_nesting"),
        ("f.yaml", "functions: " + "[" * 20 + "]" * 20, "max_nesting"),
        ("f.xml", "<eac-cpf>" + "<a>" * 20 + "</a>" * 20 + "</eac-cpf>", "max_nesting"),
        ("f.xml", "<ead>" + "<c>" * 20 + "</c>" * 20 + "</ead>", "max_nesting"),
        (
            "f.yaml",
            "a0: &a0 [x]\n"
            + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(30)),
            "max_alias_growth",
        ),
        ("f.csv", "x" * (2 << 20), "max_file_mb"),
    ],
    ids=lambda value: value[:20],
)
def test_a_refusal_names_its_setting(store, write, name, text, setting):
    with pytest.raises(ReadError, match=setting):
        with_settings(store, max_nesting=10, max_file_mb=1).add(write(name, text))


def test_a_form_is_read_as_the_standard_library_reads_it():
    chance = random.Random(1)
    pieces = [*"=&+% _a\r\n\t;é", "%3D", "%3d", "%25", "%0A", "%2", "%C3%A9", "%zz", "%26", "%00"]
    for _ in range(3000):
        text = "".join(chance.choices(pieces, k=chance.randrange(12)))
        try:
            expected = parse_qs(text, keep_blank_values=True, errors="strict")
        except UnicodeDecodeError:
            with pytest.raises(UnicodeDecodeError):
                form_fields(text.encode())
        else:
            assert form_fields(text.encode()) == expected, text
