"""Workbooks, classification plans, column mappings, AtoM's CSV, and packed files."""

import datetime
import gzip
import io
import zipfile

import openpyxl
import pytest

import isdf_graph
from helpers import FUNCTIONS, column, count, isdf, pairs, rows, rule_ids
from isdf_graph import IsdfError, ReadError, read_graph
from isdf_graph.common.i18n import LANGUAGES

PERIODS = "SELECT ?i ?e { ?f isdf:identifier ?i ; isdf:period/isdf:edtf ?e }"


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def test_an_xlsx_workbook_reads_as_its_cells_show(tmp_path, notices):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in (
        ["Our functions"], [], ["Identifier", "Type", "Authorised name", "Dates"],
        [7, "Task", "=A formula", datetime.date(2007, 4, 3)], [4.1, "Task", "B", datetime.datetime(1950, 6, 1)], [12, "Task", "C", 1950],
    ):  # fmt: skip
        sheet.append(row)
    sheet["A4"].number_format, sheet["A5"].number_format, sheet["D5"].number_format = (
        "000",
        "0.00",
        "mmm yyyy",
    )
    links = book.create_sheet("Links")
    for row in (
        ["function", "relation", "target_name"],
        ["007", "performed by", "X"],
        [None, "performed by", "Y"],
    ):
        links.append(row)
    links.merge_cells("A2:A3")
    book.create_sheet("Notes").append(["To do"])
    book.save(tmp_path / "book")
    graph = read_graph(tmp_path / "book", notify=notices.append)
    assert rows(graph, PERIODS) == [("007", "2007-04-03"), ("12", "1950"), ("4.10", "1950-06")]
    assert pairs(graph, "performedBy") == [("007", "X"), ("007", "Y")]
    assert "=A formula" in column(graph, "SELECT ?n { ?f isdf:authorisedName ?n }")
    assert "sheet Notes" in notices[0]
    assert (
        str(isdf_graph.validate(tmp_path / "book").findings[0].places[0])
        == "book, sheet Sheet, row 4"
    )


def test_an_ods_workbook(write):
    def row(*cells):
        return f"<t:table-row>{''.join(cells)}<t:table-cell t:number-columns-repeated='16000'/></t:table-row>"

    def cell(text, attributes=""):
        return f"<t:table-cell {attributes}>{''.join(f'<x:p>{line}</x:p>' for line in text.split('|'))}</t:table-cell>"

    base = "urn:oasis:names:tc:opendocument:xmlns"
    content = f"""<o:document-content xmlns:o="{base}:office:1.0" xmlns:t="{base}:table:1.0" xmlns:x="{base}:text:1.0"><t:table t:name="F">
        {row(*map(cell, ["identifier", "authorised_name", "dates", "other_names"]))}
        <t:table-row t:number-rows-repeated="3"><t:table-cell/></t:table-row>
        {row(cell("007", "o:value='7'"), cell("A<x:s/>B"), cell("03/04/07", "o:date-value='2007-04-03'"), cell("One|Two"))}
        <t:table-row t:number-rows-repeated="1048000"><t:table-cell/></t:table-row></t:table></o:document-content>"""
    path = write(
        "b.ods",
        zipped(
            {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
        ),
    )
    graph = read_graph(path)
    assert rows(graph, PERIODS) == [("007", "2007-04-03")]
    assert column(graph, "SELECT ?n { ?f isdf:authorisedName|isdf:otherName ?n }") == [
        "A B",
        "One",
        "Two",
    ]
    assert isdf_graph.validate(path).findings[0].places[0].position == "sheet F, row 5"


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_template_filled_in_from_its_own_lists_imports_cleanly(tmp_path, language, notices):
    path = tmp_path / "t.xlsx"
    isdf_graph.write_template(path, language=language)
    book = openpyxl.load_workbook(path)
    functions, links, guide = book.worksheets

    def choices(sheet, letter):
        (rule,) = [each for each in sheet.data_validations.dataValidation if f"{letter}2" in each]
        assert rule.prompt
        return [cell.value for cell in guide[rule.formula1.partition("!")[2].replace("$", "")][0]]

    for number, word in enumerate(choices(functions, "B")):
        functions.append(
            [
                f"NZ/{number}",
                word,
                f"Name {number}",
                *["x"] * 3,
                "1950",
                *["x"] * 7,
                choices(functions, "O")[0],
                choices(functions, "P")[2],
                "2020",
                "eng",
                "Latn",
                "x",
                "x",
            ]
        )
    functions["V2"], functions["W2"], functions["X2"] = "P1", "P2", "P3"
    for number, word in enumerate(choices(links, "B")):
        links.append(["NZ/1", word, f"T{number}", f"Target {number}", None, "Note", "1950"])
    links.append(["NZ/1", choices(links, "B")[5], "B1", "Body", choices(links, "E")[6]])
    book.save(path)
    graph = read_graph(path, notify=notices.append)
    assert notices == []
    assert rule_ids(isdf_graph.validate(path)) == ["undescribed-mention"]
    assert count(graph, "?c a skos:Concept FILTER (!STRSTARTS(STR(?c), STR(term:)))") == 0
    assert (count(graph, "?r a isdf:Relationship"), count(graph, "?b a isdf:CorporateBody")) == (
        12,
        1,
    )
    assert count(graph, "?r isdf:note ?n ; isdf:period ?p") == 8
    with pytest.raises(IsdfError, match="already there"):
        isdf_graph.write_template(path)


NAMED = "SELECT ?a ?b { ?f isdf:partOf ?g . ?f rdfs:label ?a . ?g rdfs:label ?b }"


@pytest.mark.parametrize(
    "text",
    [
        "1,Water\n1.1,Wells\n1.1.1,Pumps\n2,Roads\n",
        "Plan of 2020;\nTunnus;Nimi\n00;Water\n00 01;Wells\n00 01 00;Pumps\n01;Roads\n",
        "code,title\n100,Water\n110,Wells\n111,Pumps\n200,Roads\n",
        "code\tname\tdescription\nA\tWater\tx\nA1\tWells\t\nA11\tPumps\t\nB\tRoads\t\n",
        "identifier,authorised_name\n01.00.00,Water\n01.01.00,Wells\n01.01.01,Pumps\n02.00.00,Roads\n",
        "Water,1\nWells,1.1\nPumps,1.1.1\nRoads,2\n",
        "1 Water\n1.1 Wells\n1.1.1 Pumps\n2 Roads\n",
        "level1,level2,level3\nWater,,\nWater,Wells,\nWater,Wells,Pumps\nRoads,,\n",
        "Niveau 1;Niveau 2;Niveau 3;Code\nWater;;;W\n;Wells;;X\n;;Pumps;Y\nRoads;;;Z\n",
        "Function,Activity,Transaction\nWater,Wells,Pumps\nRoads,,\n",
        "Level 1,Level 2,Level 3\n1 Water,1.1 Wells,1.1.1 Pumps\n2 Roads,,\n",
        "Water,,\n,Wells,\n,,Pumps\nRoads,,\n",
    ],
)
def test_a_classification_plan(write, text):
    path = write("plan.csv", text)
    assert rows(read_graph(path), NAMED) == [("Pumps", "Wells"), ("Wells", "Water")]
    report = isdf_graph.validate(path)
    assert (report.checked["functions"], rule_ids(report)) == (4, ["no-country-prefix"])


def test_serial_numbers_are_no_hierarchy(write):
    for header in ("code,name\n", "identifier,authorised_name\n"):
        codes = sorted(f"F{number}" for number in range(1, 30))
        assert (
            pairs(
                read_graph(write("f.csv", header + "".join(f"{code},N{code}\n" for code in codes))),
                "partOf",
            )
            == []
        )


def test_the_error_for_unknown_headers_shows_a_mapping_that_works(write, tmp_path):
    path = write("own.csv", "Tunnus,Nimi,Laji,Salainen\nX7,Vesi,Task,hidden\n")
    assert (
        '--column "Tunnus=identifier" --column "Nimi=authorised_name"'
        in isdf("import", path, cwd=tmp_path, code=2).stderr
    )
    mapping = ["Tunnus=identifier", "nimi=authorised_name@fi", "3=type", "Salainen=ignore"]
    isdf(
        "import",
        path,
        *(word for each in mapping for word in ("--column", each)),
        "--strict",
        cwd=tmp_path,
    )
    write("own.csv", "Tunnus,Nimi,Laji,Salainen\nX7,Kaivot,Task,hidden\n")
    isdf("import", path, cwd=tmp_path)
    out = isdf("export", "--format", "ntriples", cwd=tmp_path).stdout
    assert ('"Kaivot"@fi' in out, "hidden" in out) == (True, False)
    assert (
        "Did you mean authorised_name"
        in isdf("import", path, "--column", "Nimi=authorised_nmae", cwd=tmp_path, code=2).stderr
    )


def test_a_sheet_with_no_header_is_mapped_by_number(write):
    (finding,) = isdf_graph.validate(
        write("f.csv", "Water,NZ/1,Task\nWells,NZ/2,\n"),
        columns={"1": "authorised_name", "2": "identifier", "3": "type"},
    ).findings
    assert (finding.rule.id, finding.places[0].position) == ("missing-type", "row 2")


def test_atom(write, store):
    agents = """culture,typeOfEntity,authorizedFormOfName,datesOfExistence,functions,descriptionIdentifier,places
en,Corporate body,Board,1900-1950,Water supply|Sewers,A1,Town
fr,Corporate body,Conseil,,,A1,
en,Person,Clerk,,"Kept the minutes of the board, and wrote its letters.",A2,
"""
    records = """legacyId,parentId,identifier,title,eventActors,eventTypes,eventDates,eventStartDates,eventEndDates,culture
7,5,1,Minutes,NULL,Creation,the war years,1914-00-00,1918-00-00,en
5,,F5,Fonds,Board|Press,Creation|Publication,NULL|1999,1900-01-01|NULL,1950-12-31|NULL,en
"""
    result = store.add([write("a.csv", agents), write("d.csv", records)])
    assert rows(
        store, 'SELECT ?n (LANG(?n) AS ?l) { ?a isdf:identifier "A1" ; isdf:authorisedName ?n }'
    ) == [("Board", "en"), ("Conseil", "fr")]
    assert [pairs(store, name) for name in ("performs", "creator", "parentUnit")] == [
        [("A1", "Sewers"), ("A1", "Water supply")],
        [("F5", "A1")],
        [("1", "F5")],
    ]
    assert count(store, '?a isdf:identifier "A2" ; isdf:functionNote ?n') == 1
    assert rows(store, PERIODS) == [
        ("1", "1914/1918"),
        ("A1", "1900/1950"),
        ("F5", "1900-01-01/1950-12-31"),
    ]
    assert result.unmapped == {"places": 1, "event of type Publication": 1}


def test_an_archive_is_read_like_a_folder_and_replaced_as_a_whole(write, store, notices):
    one, two = FUNCTIONS + "F1,Task,One,\n", FUNCTIONS + "F2,Task,Two,\n"
    files = {
        "a/f.csv": one,
        "b/f.csv.gz": gzip.compress(two.encode()),
        "notes.txt": "Hello",
        "__MACOSX/._f.csv": "\0",
    }
    store.add(write("all.zip", zipped(files)))
    assert [info.name for info in store.sources()] == ["f.csv", "f.csv.gz"]
    assert len(notices) == 1
    assert "all.zip/notes.txt" in notices[0]
    store.add(write("all.zip", zipped({"a/f.csv": one})))
    assert column(store, "SELECT ?n { ?f isdf:authorisedName ?n }") == ["One"]
    assert len(store.remove(store.path.parent / "all.zip")) == 1


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("big.gz", gzip.compress(b" " * 3_000_000), "max_unpacked_mb"),
        (
            "big.xlsx",
            zipped({"[Content_Types].xml": "", "xl/workbook.xml": " " * 3_000_000}),
            "max_unpacked_mb",
        ),
        ("big.csv", b" " * 3_000_000, "max_file_mb"),
        ("cut.gz", gzip.compress(FUNCTIONS.encode())[:-9], "cannot be unpacked"),
        ("cut.zip", zipped({"f.csv": FUNCTIONS})[:-30], "cannot be unpacked"),
        ("bad.xlsx", zipped({"[Content_Types].xml": "<", "xl/workbook.xml": ""}), "damaged"),
        ("old.xls", b"\xd0\xcf\x11\xe0" + bytes(100), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_packed_file_that_is_damaged_or_too_large(write, store, name, content, cause):
    write("store/isdf.toml", "max_unpacked_mb = 1\nmax_file_mb = 2")
    with pytest.raises(ReadError, match=cause):
        store.add(write(name, content))
