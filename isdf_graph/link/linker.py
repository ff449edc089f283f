"""Runs the linking of all sources, in an order that the order of import has no part in."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from msgspec.structs import replace

from isdf_graph.link.directory import Directory, Index, index_by
from isdf_graph.link.entities import Entity, Minter, described_entities
from isdf_graph.link.mentions import End, make_mentions
from isdf_graph.link.relationships import Claim, Relationship, merge
from isdf_graph.link.split_exports import join_split_exports
from isdf_graph.link.suggestions import Census, Scoped, is_uncoded, suggest
from isdf_graph.model.descriptions import RELATIVE_BASE, Kind, Reference, Source


@dataclass
class Linked:
    """`entities[n]` has an entity for each description of `sources[n]`.

    Two descriptions in RDF may be of one entity, which `distinct` has once.
    """

    base: str
    sources: list[Source]
    entities: list[list[Entity]]
    distinct: list[Entity]
    mentions: list[Entity]
    claims: list[Claim]
    relationships: list[Relationship]
    census: Census


def link(sources: Iterable[Source], base: str, misspelt: set[Scoped] | None = None) -> Linked:
    """`misspelt` says where to look for misspelt names, if these are only a part of the sources."""
    ordered = join_split_exports(sorted(sources, key=lambda source: (source.scope, source.name)))
    minter = Minter(base)
    entities = described_entities(ordered, minter)
    distinct = list(dict.fromkeys(each for group in entities for each in group))
    resolver = _Resolver(distinct, base)
    claims = [
        Claim(
            number,
            statement,
            resolver.end(statement.subject, source, statement.place, own),
            resolver.end(statement.target, source, statement.place, own),
        )
        for source, own in zip(ordered, entities, strict=True)
        for number, statement in enumerate(source.reading.statements)
    ]
    mentions = {key: make_mentions(ends, minter) for key, ends in resolver.unresolved.items()}
    flat = [mention for group in mentions.values() for mention in group]
    census = Census(
        Counter({key: len(each.entities) for key, each in resolver.described.items()}),
        Counter((each.scope, each.kind, each.names[0].value) for each in flat if is_uncoded(each)),
    )
    misspelt = census.comparable() if misspelt is None else misspelt
    for key, directory in resolver.described.items():
        suggest(mentions.get(key, []), directory, misspelt=key in misspelt)
    return Linked(base, ordered, entities, distinct, flat, claims, merge(claims), census)


class _Directories(dict[Scoped, Directory]):
    def __init__(self, entities: list[Entity]) -> None:
        self._uris: dict[Kind, Index] = {
            kind: index_by(
                (uri, each)
                for each in entities
                if each.kind is kind and (each.uri or each.native)
                for uri in (each.uri, each.iri[1:-1] if each.native else "")
            )
            for kind in Kind
        }
        for entity in entities:
            self[entity.scope, entity.kind].entities.append(entity)

    def __missing__(self, key: Scoped) -> Directory:
        directory = self[key] = Directory([], self._uris[key[1]])
        return directory


class _Resolver:
    def __init__(self, entities: list[Entity], base: str) -> None:
        self.base = base
        self.described = _Directories([each for each in entities if not each.mention])
        # The user's RDF may have Mentions of its own.
        mentioned = [each for each in entities if each.mention]
        self._searched = [self.described, *([_Directories(mentioned)] if mentioned else [])]
        self.unresolved: dict[Scoped, list[End]] = defaultdict(list)

    def end(self, reference: Reference, source: Source, place: str, own: list[Entity]) -> End:
        if reference.local is not None:
            entity = own[reference.local]
            return End(reference, source, place, entity)
        if reference.uri.startswith(RELATIVE_BASE):
            reference = replace(reference, uri=reference.uri.replace(RELATIVE_BASE, self.base))
        end = End(reference, source, place)
        named = reference.identifier or reference.either or reference.token
        if not (named or reference.uri or reference.names):
            return end
        for directories in self._searched:
            for kind in reference.kinds:
                if match := directories[source.scope, kind].find(reference, source):
                    end.entity, end.method = match
                    return end
        self.unresolved[source.scope, reference.kinds[0]].append(end)
        return end
