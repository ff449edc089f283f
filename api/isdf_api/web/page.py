"""Renders a page in the reader's language, with links that work under any prefix."""

import hashlib
import re
import threading
from datetime import datetime
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, cast
from urllib.parse import quote, urlencode

import jinja2
from babel.core import Locale, get_global
from babel.dates import format_date
from babel.numbers import format_decimal
from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse

from isdf_api.web.desk.state import Desk, Visitor
from isdf_api.web.negotiation import weighted
from isdf_api.web.published import Current
from isdf_graph.browse.drafts import WholeIndex
from isdf_graph.browse.index import Index, Item
from isdf_graph.common.i18n import LANGUAGES, Language, translatable, translations
from isdf_graph.common.messages import in_language
from isdf_graph.common.settings import DEFAULT_TITLE
from isdf_graph.graph.stored import StoredGraph
from isdf_graph.model.descriptions import Kind
from isdf_graph.model.fields import CLASSES, FIELDS
from isdf_graph.rdf.ntriples import (
    ISDF,
    TERM,
    datatype_of,
    is_uri,
    isdf,
    local_name,
    shorten,
    text_of,
)
from isdf_graph.store.publication import Publication
from isdf_graph.validation.html import REPORT_STYLE
from isdf_graph.vocabulary.axioms import element_label, known_terms, label

TEMPLATES = Path(__file__).with_name("templates")
STATIC = {path.name: path for path in (*Path(__file__).with_name("static").iterdir(), REPORT_STYLE)}
_LANGUAGE_NAMES = {
    "en": "English",
    "fr": "Français",
    "es": "Español",
    "pt": "Português",
    "ja": "日本語",
    "pl": "Polski",
}
_UNDIRECTED = {
    **dict.fromkeys(
        ("hierarchical", "hierarchicalAgents"), translatable("Above or below (direction not known)")
    ),
    **dict.fromkeys(
        ("temporal", "temporalAgents"), translatable("Before or after (direction not known)")
    ),
}
_COMPILING = threading.RLock()
_LOCALES = {"en": "en_GB"}
_MINTED = re.compile(
    r"(?:function|agent|record|resource|relationship|term|field|source)/[\w~:./-]+(?<!\.)", re.ASCII
)


class _Environment(jinja2.Environment):
    """Compiles each template once, even when many readers come to a new server together."""

    def get_template(self, *arguments: Any, **more: Any) -> jinja2.Template:
        with _COMPILING:
            return super().get_template(*arguments, **more)


@cache
def _environment(language: Language) -> jinja2.Environment:
    environment = _Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        auto_reload=False,
        extensions=["jinja2.ext.i18n"],
    )
    environment.install_gettext_translations(translations(language), newstyle=True)  # type: ignore[attr-defined]
    environment.filters |= {
        "number": lambda number: format_decimal(number, locale=language),
        "translate": translations(language).gettext,
        "upper_first": lambda text: text[:1].upper() + text[1:],
        "text": text_of,
        "shorten": shorten,
        "datatype": datatype_of,
        "local_name": local_name,
    }
    return environment


@cache
def _version() -> str:
    return hashlib.sha256(
        b"".join(path.read_bytes() for _, path in sorted(STATIC.items()))
    ).hexdigest()[:8]


def _language(request: Request) -> Language:
    """What the reader picked, or else what the browser asks for, or else English."""
    asked = sorted(weighted(request.headers.get("accept-language", "")), key=lambda each: -each[1])
    picked = (request.query_params.get("lang"), request.cookies.get("lang"))
    codes = [*picked, *(name.partition("-")[0] for name, weight in asked if weight > 0)]
    return cast(Language, next((code for code in codes if code in LANGUAGES), "en"))


def path_of(iri: str, base: str) -> str:
    """Where an IRI is found on this site. One that we did not mint goes in a query."""
    path, _, fragment = iri.removeprefix(base).partition("#")
    if (
        iri.startswith(base)
        and _MINTED.fullmatch(path)
        and "/." not in path
        and not re.search(r"\.[a-z]+$", path)
    ):
        return f"{path}#{quote(fragment)}" if fragment else path
    return f"describe?iri={quote(iri, safe=':/')}"


class Page:
    def __init__(self, request: Request, publication: Current) -> None:
        self.request = request
        self.publication: Publication = publication
        self.settings = publication.settings
        self.language = _language(request)
        self.locale = _LOCALES.get(self.language, self.language)
        self.languages = _LANGUAGE_NAMES
        self.root: str = "../" * request.scope.get("depth", 0) or "./"
        self.translate = translations(self.language).gettext
        is_default = self.settings.title == DEFAULT_TITLE
        self.title = self.translate(DEFAULT_TITLE) if is_default else self.settings.title
        self.desk: Desk | None = request.scope.get("desk")
        self.visitor: Visitor | None = request.scope.get("visitor")

    @property
    def graph(self) -> StoredGraph:
        """The graph that this reader may see. Only those who are signed in get the drafts."""
        return self.publication.edition.whole if self.visitor else self.publication.served

    @cached_property
    def index(self) -> Index:
        return WholeIndex(self.graph) if self.visitor else self.publication.index

    def item(self, iri: str) -> Item | None:
        """Returns the thing that has this IRI or path, or that had it."""
        whole = iri if is_uri(iri) else self.publication.base + iri
        return self.index.item(whole) or self.publication.item(whole)

    def drafts(
        self, text: str, kind: str | None, limit: int, *, names_only: bool = False
    ) -> list[Item]:
        """Returns the withheld things that a search finds, if this reader may see them."""
        if isinstance(self.index, WholeIndex):
            return self.index.drafts(text, kind, 0, limit, names_only=names_only)
        return []

    def render(self, template: str, status: int = 200, **values: Any) -> HTMLResponse:
        with _COMPILING:
            environment = _environment(self.language)
        body = environment.get_template(template).render(page=self, **values)
        headers = {"Vary": "Accept, Accept-Language, Cookie", "Content-Language": self.language}
        response = HTMLResponse(body, status, headers)
        if self.request.query_params.get("lang") == self.language:
            response.set_cookie("lang", self.language, max_age=365 * 86400, httponly=True)
        return response

    def say(self, said: object) -> str:
        """Translates an error or a notice."""
        return in_language(said, self.language)

    def go_to(self, address: str, *notices: str) -> RedirectResponse:
        """Leads a visitor whose form has been accepted to a page, which will show the notices."""
        if self.desk and self.visitor and self.visitor.csrf and notices:
            self.desk.notices[self.visitor.csrf] = list(notices)
        return RedirectResponse(address, 303)

    def take_notices(self) -> list[str]:
        if self.desk is None or self.visitor is None:
            return []
        return [self.say(each) for each in self.desk.notices.pop(self.visitor.csrf, ())]

    def moment(self, time: str) -> str:
        """Returns a time of the catalogue as the reader would write it, in UTC."""
        if not time:
            return ""
        moment = datetime.fromisoformat(time)
        day = format_date(moment, "medium", self.locale)
        return f"{day}, {moment:%H:%M} UTC"

    def note(self, text: str) -> str:
        """Translates a note on an answer, which may have a count in it."""
        found = re.search(r"\d[\d,]*", text)
        if not found:
            return self.translate(text)
        number = format_decimal(int(found[0].replace(",", "")), locale=self.language)
        return self.translate(text.replace(found[0], "%(number)s", 1)) % {"number": number}

    def url(self, path: str = "", **query: object) -> str:
        given = {name: value for name, value in query.items() if value is not None and value != ""}
        return (
            self.root + path + (("&" if "?" in path else "?") + urlencode(given) if given else "")
        )

    def here(self, **changes: object) -> str:
        """This page with some parameters changed. Any change goes back to the first page."""
        query = {
            **self.request.query_params,
            "lang": None,
            "page": None,
            "fragment": None,
            **changes,
        }
        if changes.keys() == {"lang"}:
            query["page"] = self.request.query_params.get("page")
        return "?" + urlencode(
            {name: value for name, value in query.items() if value is not None and value != ""}
        )

    def static(self, name: str) -> str:
        return self.url(f"static/{name}", v=_version())

    def href(self, iri: str) -> str:
        return self.root + path_of(iri, self.publication.base)

    def term_href(self, node: str) -> str:
        """The reference page for one of our terms, or nothing."""
        if node not in known_terms():
            return ""
        return (
            self.url("ontology" if node.startswith(ISDF, 1) else "terms") + f"#{local_name(node)}"
        )

    def web(self, iri: str) -> str:
        """A user's URI is a link only if it leads to the web."""
        return iri if re.match(r"(?i)https?://[^/\s]", iri) else ""

    def word(self, name: str) -> str:
        """The label of one of our properties or classes."""
        return label(isdf(name), self.language)

    def element(self, number: str) -> str:
        return element_label(number, self.language)

    def concept(self, node: str) -> str:
        if node.startswith((TERM, ISDF), 1) and node in known_terms():
            return label(node, self.language)
        return text_of(node).value if node[0] == '"' else self.index.label(node) or local_name(node)

    def field_label(self, kind: str, column: str) -> str:
        """The name of a field, or else the header of the archive's own column."""
        name, _, language = column.partition("@")
        field = FIELDS[Kind(kind)].get(name)
        if field is None:
            return column
        is_element = kind == Kind.FUNCTION and field.element and field.form != "code"
        words = self.element(field.element) if is_element else self.word(field.property)
        words = words[:1].upper() + words[1:]
        return f"{words} ({self.language_name(language)})" if language else words

    def language_name(self, code: str) -> str:
        name = self.code_name("language", code)
        return name[:1].upper() + name[1:] or code

    def relation(self, name: str) -> str:
        """The words for a relation, as seen from its subject."""
        words = self.translate(_UNDIRECTED[name]) if name in _UNDIRECTED else self.word(name)
        return words[:1].upper() + words[1:]

    def code_name(self, field: str, code: str) -> str:
        """The name of a language or a script, or nothing."""
        locale = Locale(self.language)
        if field == "script":
            return str(locale.scripts.get(code.title(), ""))
        short = get_global("language_aliases").get(code.lower(), code.lower())
        return str(locale.languages.get(short, ""))

    def kind(self, kind: str) -> str:
        return self.word(CLASSES[Kind(kind)])

    def type(self, item: Item) -> str:
        return self.concept(item.type) if item.type else self.kind(item.kind)


Reader = Annotated[Page, Depends()]
