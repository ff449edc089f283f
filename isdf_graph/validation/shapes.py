"""Loads our shapes and a user's, and reads the rules out of them."""

import copy
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args
from urllib.parse import unquote

import pyoxigraph

from isdf_graph.common.assets import SHAPES
from isdf_graph.common.errors import IsdfError, QueryError
from isdf_graph.common.i18n import Language, translatable, translated
from isdf_graph.model.descriptions import RELATIVE_BASE
from isdf_graph.rdf.ntriples import (
    DCTERMS,
    LABEL,
    OWL,
    RDF,
    RDFS,
    TRUE,
    Triple,
    local_name,
    preferred,
    text_of,
)
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.read.file import File
from isdf_graph.read.rdf.parsing import Rdf, parse_rdf
from isdf_graph.sparql.guard import refuse_service_word
from isdf_graph.validation.wording import rule_text, tagged_text

Profile = Literal["isdf", "isaf"]
Severity = Literal["violation", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)
SEVERITY_NAMES: dict[Severity, str] = {
    "violation": translatable("Violation"),
    "warning": translatable("Warning"),
    "info": translatable("Info"),
}

SH = "http://www.w3.org/ns/shacl#"
SHAPE = "https://w3id.org/isdf-graph/shapes#"
RULE = "https://w3id.org/isdf-graph/rules#"
# The focus node of the shapes that look at the whole graph at once.
WHOLE_GRAPH = "<https://w3id.org/isdf-graph/ontology>"

_IMPORTS = f"<{OWL}imports>"
# Our own vocabulary and shapes, and the common vocabularies, which a file need not bring along.
_HOLDS_NO_SHAPES = re.compile(
    r"https?://(?:w3id\.org/isdf-graph/|www\.w3\.org/|purl\.org/dc/|www\.ica\.org/standards/RiC/)"
)


@cache
def sh(name: str) -> str:
    return f"<{SH}{name}>"


@cache
def _ours(name: str) -> str:
    return f"<{SHAPE}{name}>"


@dataclass(frozen=True)
class Rule:
    """`basis` cites the standard, and is empty for a check of ours or of the user's."""

    id: str
    title: str
    severity: Severity
    basis: str = ""
    fix: str = ""


@cache
def own_triples(profile: Profile = "isdf") -> tuple[Triple, ...]:
    if profile not in get_args(Profile):
        raise IsdfError(f"There is no profile “{profile}”. Choose isdf or isaf.")
    paths = [p for p in sorted(SHAPES.glob("*.ttl")) if profile == "isdf" or p.name != "type.ttl"]
    quads = (quad for path in paths for quad in pyoxigraph.parse(path=path))
    blanks: dict[str, str] = {}

    def text(node: object) -> str:
        """The parser names blank nodes at random, and a report would then differ on each run."""
        is_blank = isinstance(node, pyoxigraph.BlankNode)
        return blanks.setdefault(str(node), f"_:s{len(blanks)}") if is_blank else str(node)

    return tuple((text(quad.subject), text(quad.predicate), text(quad.object)) for quad in quads)


def severity_of(iri: str) -> Severity:
    """A severity of the user's own counts as a Violation."""
    named: dict[str, Severity] = {sh("Warning"): "warning", sh("Info"): "info"}
    return named.get(iri, "violation")


class Shapes:
    """Our shapes for a profile, with a user's from some files or as triples that were kept.

    `language` is that of the rules, and of the findings that are made from them.
    """

    def __init__(
        self, profile: Profile, files: Sequence[File] = (), *, triples: Iterable[Triple] = ()
    ) -> None:
        self.profile = profile
        self.language: Language = "en"
        _refuse_missing_imports(files)
        self.theirs = [t for n, file in enumerate(files) for t in _read_shapes(file, f"_:u{n}")]
        self.theirs += triples
        switched_off = {s for s, p, o in self.theirs if (p, o) == (sh("deactivated"), TRUE)}
        ours = own_triples(profile)
        # A user may switch off one of our shapes, or all the shapes of one of our rules.
        self._inactive = switched_off | {
            s for s, p, o in ours if p == _ours("rule") and o in switched_off
        }
        self.ours = [
            t for t in ours if not (t[0] in self._inactive and t[1].startswith(f"<{SH}target"))
        ]
        self._targeted = {s for s, p, _ in self.ours if p.startswith(f"<{SH}target")}
        self.index = TripleIndex([*self.ours, *self.theirs])
        self._rules: dict[tuple[str, str], Rule] = {}

    def in_language(self, language: Language) -> "Shapes":
        """Returns the same shapes, for a reader of this language."""
        if language == self.language:
            return self
        shapes = copy.copy(self)
        shapes.language = language
        shapes._rules = {}
        return shapes

    def own_rules(self) -> list[Rule]:
        found = (
            self.rule(shape, self.index.one(shape, sh("severity")))
            for shape, _ in self.index.pairs(_ours("rule"))
            if shape not in self._inactive and shape.startswith(SHAPE, 1)
        )
        return sorted(set(found), key=lambda rule: (SEVERITIES.index(rule.severity), rule.id))

    def rule(self, shape: str, severity: str) -> Rule:
        if (shape, severity) not in self._rules:
            self._rules[shape, severity] = self._read_rule(shape, severity_of(severity))
        return self._rules[shape, severity]

    def _read_rule(self, shape: str, severity: Severity) -> Rule:
        index = self.index
        if rule := index.one(shape, _ours("rule")):
            return Rule(
                index.text(rule, f"<{DCTERMS}identifier>") or local_name(rule),
                self._text(rule, LABEL),
                severity,
                index.text(rule, _ours("restsOn")),
                self._text(rule, _ours("fix")),
            )
        name = local_name(shape)
        if shape[0] == "_":
            holder = next((s for s, value in index.pairs(sh("property")) if value == shape), "_")
            names = (holder, index.one(shape, sh("path")) or "_")
            name = ".".join(local_name(each) for each in names if each[0] == "<") or "your-shape"
        title = self._text(shape, sh("name"), LABEL)
        return Rule(name, title or translated("A rule from your shapes", self.language), severity)

    def _text(self, node: str, *predicates: str) -> str:
        """Returns a node's text in the reader's language, or else its English or first one."""
        texts = self.index.texts(node, *predicates)
        if own := tagged_text(texts, self.language):
            return own
        text = tagged_text(texts, "en") or self.index.text(node, *predicates)
        return self._translated_if_ours(node, text)

    def _translated_if_ours(self, node: str, text: str) -> str:
        return rule_text(text, self.language) if node.startswith((SHAPE, RULE), 1) else text

    def message(self, shape: str) -> str:
        """The shape's own message, unless it has placeholders that only an engine can fill."""
        texts = self.index.texts(shape, sh("message"))
        text = tagged_text(texts, self.language)
        if texts and not text:
            text = self._translated_if_ours(shape, preferred(texts, "en").value)
        return "" if "{?" in text or "{$" in text else text

    def evidence(self, shape: str) -> Sequence[str]:
        return self.index.objects(self.index.one(shape, _ours("rule")), _ours("evidence"))

    def shares_values(self, shape: str) -> bool:
        return self.index.one(self.index.one(shape, _ours("rule")), _ours("sharedValue")) == TRUE

    def concerns_either_end(self, shape: str) -> bool:
        return self.index.one(self.index.one(shape, _ours("rule")), _ours("eitherEnd")) == TRUE

    def property_at_fault(self, shape: str) -> str:
        """Returns the property that a shape names as the one to correct, or the start of its path."""
        path = self.index.one(shape, _ours("atFault")) or self.index.one(shape, sh("path"))
        return self.index.one(path, f"<{RDF}first>") or path

    def has_targets(self, shape: str) -> bool:
        """Tells whether one of our shapes is in the profile, and has not been switched off."""
        return shape in self._targeted

    def path_triples(self, node: str) -> list[Triple]:
        """The triples of a path that is more than one property."""
        found: list[Triple] = []
        waiting = [node]
        for each in waiting:
            for predicate, values in self.index.about(each).items() if each[0] == "_" else ():
                found += [(each, predicate, value) for value in values]
                waiting += [value for value in values if value not in waiting]
        return found


# shacl-rust 0.2 gives wrong results for some nested shapes and paths. Shapes that keep to these
# terms, with plain paths, are safe with it. Any others go to pySHACL.
_SAFE_TERMS = """
    targetClass targetNode targetSubjectsOf targetObjectsOf property path minCount maxCount class
    datatype nodeKind in hasValue minLength maxLength severity message name description order group
    deactivated"""
_SAFE = {sh(name) for name in _SAFE_TERMS.split()}


def is_plain(triples: Iterable[Triple]) -> bool:
    return all(
        (predicate in _SAFE or not predicate.startswith(SH, 1))
        and (predicate != sh("path") or value[0] == "<")
        for _, predicate, value in triples
    )


def _parsed(file: File) -> Rdf:
    if (rdf := file.parsed(parse_rdf)) is None:
        raise file.error("shapes must be RDF, such as Turtle")
    return rdf


def _refuse_missing_imports(files: Sequence[File]) -> None:
    """Nothing is fetched, so a check without the shapes that a file imports would be no check."""
    names = {file.base_name for file in files}
    given = {node for file in files for node in _parsed(file).index.instances(f"<{OWL}Ontology>")}
    for file in files:
        for holder, node in _parsed(file).index.pairs(_IMPORTS):
            address = text_of(node).value
            name = unquote(address.rpartition("/")[2])
            if node not in given and name not in names and not _HOLDS_NO_SHAPES.match(address):
                shown = name if address.startswith(RELATIVE_BASE) else address
                raise file.error(
                    f"it imports {shown}, which was not loaded, so nothing was checked. We never "
                    "fetch an import: give its file with another --shapes",
                    _parsed(file).place(holder),
                )


def _read_shapes(file: File, blank_prefix: str) -> list[Triple]:
    rdf = _parsed(file)
    # A shape that is also a class has that class as its target.
    implied = [
        (node, sh("targetClass"), node)
        for node in rdf.index.instances(f"<{RDFS}Class>", f"<{OWL}Class>")
        if any(predicate.startswith(SH, 1) for predicate in rdf.index.about(node))
    ]
    predicates = {predicate for _, predicate, _ in (*rdf.triples, *implied)}
    if not any(p.startswith((f"<{SH}target", sh("deactivated"), _IMPORTS)) for p in predicates):
        raise file.error(
            "no shape here has a target, such as sh:targetClass, so it would check nothing"
        )
    for subject, predicate, _ in rdf.triples:
        if predicate in (sh("select"), sh("ask"), sh("construct")):
            try:
                refuse_service_word(rdf.index.text(subject, predicate))
            except QueryError as error:
                raise file.error(str(error), rdf.place(subject)) from None

    def own(node: str) -> str:
        return blank_prefix + node[2:] if node[0] == "_" else node

    triples = [
        (own(subject), predicate, own(value))
        for subject, predicate, value in (*rdf.triples, *implied)
    ]
    from isdf_graph.validation.pyshacl_engine import check_shapes

    if fault := check_shapes(tuple(triples)):
        node, cause = fault
        raise file.error(
            f"this is not valid SHACL: {cause}", rdf.place(node.replace(blank_prefix, "_:"))
        )
    return triples
