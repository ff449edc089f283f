"""Every text that is shown in translation is in every catalogue, and nothing else is."""

import re

import pytest
from babel.messages import pofile
from babel.messages.extract import extract_from_file
from openpyxl import load_workbook

from helpers import ROOT, TERM, column, pairs
from isdf_graph.common.i18n import LANGUAGES, LOCALE, translations
from isdf_graph.export.template import _LEFT_OUT, _SHEETS, write_template
from isdf_graph.model.descriptions import Kind
from isdf_graph.questions.catalogue import QUESTIONS, query_text
from isdf_graph.read.headers import fields_of
from isdf_graph.validation.shapes import Shapes, sh
from isdf_graph.validation.wording import message_id

TRANSLATED = [language for language in LANGUAGES if language != "en"]
BINDING = re.compile(r"(?s)BIND ?\(((?:(?!BIND).)*?) AS \?(?:role|certainty|reason|doubt)\)")


def marked(method, paths, **arguments):
    return {
        message
        for path in paths
        for _, message, _, _ in extract_from_file(method, path, **arguments)
    }


def in_templates():
    # Unless told otherwise, the extractor passes over a template that it cannot parse.
    paths = [*(ROOT / "api/isdf_api").rglob("*.html"), *(ROOT / "isdf_graph").rglob("*.html")]
    return marked("jinja2.ext:babel_extract", paths, options={"silent": "false"})


def in_python():
    paths = [*(ROOT / "isdf_graph").rglob("*.py"), *(ROOT / "api/isdf_api").rglob("*.py")]
    return marked(
        "python", paths, keywords=dict.fromkeys(("translatable", "translated", "message"))
    )


def in_queries():
    """The words that the questions bind to the columns that are translated."""
    found = set()
    for question in QUESTIONS.values():
        query = re.sub(r"(?m)^ *#.*", "", query_text(question.path.name))
        for bind in BINDING.findall(query):
            found |= {text for text in re.findall(r'"([^"]*)"', bind) if re.search("[a-z]", text)}
    return found


def written(sheet):
    return [field for field in fields_of(sheet).values() if field.name not in _LEFT_OUT]


def in_workbooks():
    return {field.help for sheet in _SHEETS for field in written(sheet)}


def in_summaries():
    return {question.summary for question in QUESTIONS.values()}


def in_rules():
    shapes = Shapes("isdf")
    texts = {shapes.message(shape) for shape, _ in shapes.index.pairs(sh("message"))}
    for rule in shapes.own_rules():
        texts |= {rule.title, rule.fix}
    return set(map(message_id, texts))


SOURCES = (in_templates, in_python, in_queries, in_workbooks, in_summaries, in_rules)


@pytest.fixture(scope="module")
def message_ids():
    found = [source() for source in SOURCES]
    assert all(found)
    return set().union(*found)


def messages(language):
    with (LOCALE / f"{language}.po").open("rb") as file:
        return [message for message in pofile.read_po(file, abort_invalid=True) if message.id]


def placeholders(text):
    """A stray % counts too, because it would break the formatting of a page."""
    return sorted(re.findall(r"%(?:\(\w+\).|%)?", text))


@pytest.mark.parametrize("language", TRANSLATED)
def test_a_catalogue_has_exactly_the_messages_of_the_source(language, message_ids):
    ids = [message.id for message in messages(language)]
    assert set(ids) == message_ids
    assert ids == sorted(ids)


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_message_is_translated_with_the_same_placeholders(language):
    for message in messages(language):
        assert message.string.strip(), message.id
        assert placeholders(message.string) == placeholders(message.id), message.id
        # A fuzzy message is left out of the compiled catalogue.
        assert translations(language).gettext(message.id) == message.string


@pytest.mark.parametrize("language", TRANSLATED)
def test_a_catalogue_says_that_it_is_model_translated(language):
    first = (LOCALE / f"{language}.po").read_text("utf-8").partition("\n")[0]
    assert first.startswith("# ")
    assert "model-translated from English" in first


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_filled_template_imports_with_no_unknown_column(tmp_path, store, notices, language):
    _ = translations(language).gettext
    # The examples in the help are translated too, and have to be read as they are written.
    events, dates = (
        re.split("[:：]", _(fields_of(Kind.FUNCTION)[name].help))[1].strip(" .")
        for name in ("maintenance_dates", "dates")
    )
    function = {
        "identifier": "F1",
        "type": _("Function"),
        "dates": dates,
        "maintenance_dates": events,
        "language": "eng",
        "script": "Latn",
    }
    link = {
        "function": "F1",
        "relation": "performed by",
        "target_identifier": "B1",
        "target_name": "Treasury",
        "target_type": "Corporate body",
        "dates": "1900",
    }
    path = tmp_path / "template.xlsx"
    write_template(path, language=language)
    book = load_workbook(path)
    for (sheet, title), values in zip(_SHEETS.items(), (function, link), strict=True):
        # Every cell is filled, because an unknown column is reported only if it holds a value.
        book[_(title)].append([values.get(field.name, field.name) for field in written(sheet)])
    book.save(path)

    store.add([path], validate=False)

    assert notices == []
    assert ("F1", "B1") in pairs(store, "performedBy")
    assert "Treasury" in column(store, "SELECT ?n { ?f isdf:performedBy/rdfs:label ?n }")
    assert column(store, "SELECT ?t { ?f isdf:functionType ?t }") == [str(TERM.function)]
    assert len(column(store, "SELECT DISTINCT ?t { ?e isdf:eventType ?t }")) == 2
    assert column(store, "SELECT ?d { ?f isdf:functionType ?t ; isdf:period/isdf:edtf ?d }") == [
        "1857/1935",
        "1900~",
        "1988/..",
    ]
