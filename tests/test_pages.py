"""What the pages say, as they are served."""

import csv
import io
import json
import re

import lxml.html
import pytest
from lxml import etree

from helpers import BASE, FUNCTIONS, RELATIONSHIPS, Server, crawl, page, texts, with_settings
from isdf_graph import Store
from isdf_graph.common.i18n import LANGUAGES

HOSTILE = [
    "<script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "'} UNION { ?s ?p ?o } #",
    "</script><!-- ]]> {{ 7*7 }} %(x)s $function \\",
    "=1+1",
    "javascript:alert(1)",
]
PLAN = """identifier,type,authorised_name,parallel_names@fr,dates,part_of,description
T&T,Function,Trade & Tariffs,,1900-1980,,
é/水,Activity,水の警察,Police de l'eau,1900-1940,T&T,Rivers and ÉTANGS
late,Activity,Customs,Douanes,1950-1980,T&T,Duties on trade
A,Function,Ring one,,,B,
B,Function,Ring two,,,A,
v1.ttl,Function,Dotted,,,,
"""
LINKS = """T&T,performed by,B1,Board of Trade,,,1900-1920
T&T,performed by,B2,Ministry of Trade,,,1921-1940
T&T,performed by,B3,Trade Office,,,c. 1960-1980
T&T,documented by,R1,Tariff books,,,1905-1910
late,follows,é/水,,,,
"""
RECORDS = "identifier,title,level,dates,creator\nR2,Letter books,Series,1901-1915,B1\n"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    with (folder / "hostile.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(
            [
                "identifier",
                "type",
                "authorised_name",
                "dates",
                "history",
                "uri",
                "performed_by",
                "<b>x",
            ]
        )
        rows.writerows(
            [f"H{text}", text, text, "1950", text, HOSTILE[-1], f"B{text}", text]
            for text in HOSTILE
        )
    for name, text in (("plan", PLAN), ("links", RELATIONSHIPS + LINKS), ("records", RECORDS)):
        (folder / f"{name}.csv").write_text(text)
    store = with_settings(
        Store(folder / "store"),
        base_iri="https://example.org/data/",
        title=HOSTILE[0],
        publisher=HOSTILE[1],
        licence=HOSTILE[-1],
    )
    store.add(sorted(folder.glob("*.csv")))
    with Server("--store", store.path) as running:
        yield running


def hits(site, **parameters):
    return texts(page(site, "/search", **parameters), "//p[@class='hit']")


def trade(site):
    return page(site, f"/function/{path(site, 'T&T')}")


def path(site, identifier):
    return site.get("/api/suggest", q=identifier).json()[0]["path"].partition("/")[2]


@pytest.mark.parametrize("start", ["/", "/data/"])
def test_an_https_base_works_on_localhost_and_under_a_prefix_and_text_stays_text(site, start):
    found = crawl(site, start)
    assert len(found) > 150
    shown = set()
    for address, response in found.items():
        assert "default-src 'none'" in response.headers["content-security-policy"]
        assert "unsafe" not in response.headers["content-security-policy"]
        assert all(value.isascii() for value in response.headers.values())
        media_type = response.headers["content-type"]
        if "xml" in media_type:
            etree.fromstring(response.content)
        if media_type.startswith("text/csv"):
            cells = [cell for row in csv.reader(io.StringIO(response.text)) for cell in row]
            assert not [cell for cell in cells if cell.startswith("=")]
        if media_type.startswith("text/html"):
            tree = lxml.html.fromstring(response.text)
            assert not tree.xpath("//img | //b | //@onerror | //@style"), address
            assert not [link for *_, link, _ in tree.iterlinks() if link.startswith("javascript")]
            for script in tree.xpath("//script[not(@src)]"):
                assert script.get("type") == "application/ld+json"
                assert json.loads(script.text)["name"]
            shown.update(texts(tree, "//h1"))
    assert shown >= set(HOSTILE)


@pytest.mark.parametrize("name", HOSTILE)
def test_a_hostile_name_is_found_and_asked_about(site, name):
    assert name in hits(site, q=name)
    answer = page(site, "/questions/who", about=f"H{name}")
    assert texts(answer, "//tbody//a") == [f"B{name}"]


def test_a_function_shows_its_areas_in_order_and_its_links_with_their_direction(server, site):
    tree = page(server, "/function/C0740-F012-007")
    assert texts(tree, "//h2")[:4] == ["Identity", "Context", "Relationships", "Control"]
    numbers = texts(tree, "//dt/span[@class='number']")
    assert numbers == sorted(numbers)
    assert "English eng" in texts(tree, "//dd")
    tree = page(site, "/function/late")
    assert texts(tree, "//nav[@class='path']//a") == ["All functions", "Trade & Tariffs"]
    assert [row.split(" ")[0] for row in texts(tree, "//tbody/tr")] == ["Part", "Follows"]


def test_the_timeline_has_handovers_gaps_doubts_and_candidates(site):
    tree = trade(site)
    assert len(tree.xpath("//circle[@class='handover']")) == 1
    (gap,) = tree.xpath("//rect[@class='gap']")
    assert float(gap.get("x")[:-1]) == pytest.approx(41 / 81 * 100, abs=0.1)
    bars = tree.xpath("//rect[contains(@class, 'bar')]/@class")
    assert [each[4:] for each in bars] == ["sure", "sure", "sure", "doubtful", "sure", "candidate"]
    assert texts(tree, "//div[@class='candidates']//td[1]/a") == ["Letter books"]
    assert "1941–1959" in texts(tree, "//p[@class='gaps']")[0]


def test_each_list_offers_a_query_that_gives_it(site):
    tree = trade(site)
    tree.make_links_absolute()
    links = dict(
        zip(
            tree.xpath("//div[@class='heading']/*[1]/@id"),
            tree.xpath("//a[@class='sparql']/@href"),
            strict=True,
        )
    )
    for name, expected in {
        "relationships": "Customs",
        "performedBy": "Ministry of Trade",
        "documentedBy": "Tariff books",
        "candidate": "Letter books",
    }.items():
        assert expected in texts(page(site, links[name]), "//tbody//a")


def branches(site, **parameters):
    """The last part of each branch's address."""
    tree = page(site, "/tree", **parameters)
    return [
        link.rpartition("/")[2]
        for link in tree.xpath("//div[@class='branch']/a[not(@class)]/@href")
    ]


def test_a_cycle_renders_and_the_tree_has_one_shape_in_every_language(site):
    top = f"https://example.org/data/function/{path(site, 'T&T')}"
    shapes = {
        (*branches(site, lang=each), "/", *branches(site, root=top, lang=each))
        for each in LANGUAGES
    }
    site.client.cookies.clear()
    (shape,) = shapes
    assert "A" in shape
    assert len(shape[shape.index("/") + 1 :]) == 2
    assert branches(site, root="https://example.org/data/function/A") == ["B"]
    assert texts(page(site, "/function/A"), "//nav[@class='path']//a")[1:] == ["Ring two"]
    report = site.client.post("/validate?name=plan.csv&format=text", content=PLAN.encode()).text
    assert re.search(r"cycle(?s:.*)Ring one(?s:.*)Ring two", report)


def test_the_tree_as_it_stood_in_a_year(site):
    top = f"https://example.org/data/function/{path(site, 'T&T')}"
    assert branches(site, root=top, year=1960) == ["late"]
    assert path(site, "T&T") not in branches(site, year=1990)
    assert texts(page(site, "/tree", year=1930), "//p[@class='bodies']") == ["Ministry of Trade"]
    assert texts(page(site, "/tree", year=1970), "//p[@class='bodies']") == [
        "Trade Office (possible)"
    ]
    assert texts(page(site, "/tree", year="soon"), "//*[@role='alert']")


def test_search(site):
    for words in ("警察", "水", "etangs", "POLICE DE L’EAU", "é/水", "riv"):
        assert hits(site, q=words) == ["水の警察"], words
    assert hits(site, q="察警") == []
    found = hits(site, q="trade")
    assert (found[0], found[-1]) == ("Trade & Tariffs", "Customs")
    assert len(hits(site, q="trade", kind="agent")) == 3
    assert hits(site, q="trade", kind="function", **{"from": 1900, "to": 1920}) == [
        "Trade & Tariffs"
    ]
    assert hits(site, q="trade", type="https://w3id.org/isdf-graph/terms#activity") == ["Customs"]
    tree = page(site, "/search", q="books")
    tree.make_links_absolute()
    assert texts(page(site, tree.xpath("//a[.='records.csv']/@href")[0]), "//p[@class='hit']") == [
        "Letter books"
    ]
    for words in ('"', "*", "a OR", "NEAR(", "names:", "\0", "-", "x" * 5000):
        page(site, "/search", q=words, kind=words, page=words)


def test_the_language_follows_the_browser_and_the_reader(site):
    def shown(**headers):
        response = site.client.get("/function/late", headers={"Accept": "text/html", **headers})
        return response.headers["content-language"], re.search(r"<title>(.*?) ·", response.text)[1]

    assert shown(**{"Accept-Language": "de, fr-CA;q=0.8, en;q=0.5"}) == ("fr", "Douanes")
    assert shown(**{"Accept-Language": "ja"}) == ("ja", "Customs")
    assert texts(page(site, "/tree", lang="pl"), "//h1") != ["Tree of functions"]
    assert shown(**{"Accept-Language": "fr"})[0] == "pl"
    site.client.cookies.clear()


def test_a_question_downloads_as_csv_and_a_doubt_offers_a_choice(site, write):
    response = site.get("/questions/who", about="T&T", date="1930", format="csv")
    rows = list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))
    assert [row["name"] for row in rows] == ["Ministry of Trade"]
    assert (
        "Trade & Tariffs"
        in texts(page(site, "/questions/who", 404, about="Trade & Tarifs"), "//*[@role='alert']")[0]
    )
    twins = write("f.csv", FUNCTIONS + "1,Function,Same,\n2,Function,Same,\n")
    with Server(twins) as other:
        assert (
            len(page(other, "/questions/who", 400, about="Same").xpath("//*[@role='alert']//a"))
            == 2
        )


def test_the_quality_page_counts_what_validate_finds(server, examples):
    tree = page(server, "/quality")
    by_rule = [int(each) for each in texts(tree, "(//table)[1]//td[2]")]
    by_source = [int(each) for each in texts(tree, "(//table)[3]//td[position() > 1]")]
    assert sum(by_rule) == sum(by_source) == len(examples.validate().findings)
    (with_history,) = server.values(
        "SELECT (COUNT(DISTINCT ?f) AS ?n) { ?f a isdf:Function ; isdf:history [] }"
    )
    assert texts(tree, "//tr[td/span = '5.2.3']/td[3]") == [with_history]


def test_every_page_has_schema_org_data(server):
    (script,) = page(server, "/function/C0740-F012-007").xpath("//script[@type]")
    assert json.loads(script.text)["@id"] == f"{BASE}function/C0740-F012-007"


def test_a_body_with_very_many_records_leaves_candidates_to_the_question(write):
    records = "identifier,title,creator\n" + "".join(f"R{n},Papers,B1\n" for n in range(3001))
    plan = "identifier,type,authorised_name,performed_by\nF,Function,Trade,B1\n"
    with Server(write("f.csv", plan), write("d.csv", records)) as large:
        (link,) = page(large, "/function/F").xpath("//a[. = 'Candidate records']/@href")
        assert len(page(large, link.removeprefix("..")).xpath("//tbody/tr")) == 1000


def test_the_quality_page_works_after_an_upload(write):
    sheet = write("f.csv", FUNCTIONS + "A,Function,,\n")
    with Server(sheet) as site:
        assert site.client.post("/validate?name=f.csv", content=sheet.read_bytes()).is_success
        assert "A function has no authorised name" in texts(page(site, "/quality"), "//td/a")
