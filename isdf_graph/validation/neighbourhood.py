"""Reads from the stored graph the triples that lie along some paths, and no others."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from collections.abc import Set as AbstractSet
from typing import TypeGuard

from isdf_graph.graph import shortcuts
from isdf_graph.graph.pieces import group_of, is_indexed, lines_in
from isdf_graph.rdf.ntriples import Triple, split_line
from isdf_graph.validation.paths import ANY_PREDICATE, CLASSES, Choice, Part, Path, Step
from isdf_graph.validation.stored_lookups import StoredLookups, shortcut_triples

Nodes = AbstractSet[str]
# The values of one predicate by subject, or its subjects by value.
Table = defaultdict[str, set[str]]
# For each predicate, the subjects whose triples an engine is to be given.
Extract = defaultdict[str, set[str]]


class TooWideError(Exception):
    """A path leads to more nodes than were allowed."""


def _table() -> Table:
    return defaultdict(set)


def _is_forwards(part: Part) -> TypeGuard[Step]:
    return isinstance(part, Step) and not part.inverse and part.predicate != ANY_PREDICATE


class Neighbourhood:
    """The triples that have been read so far, by predicate.

    With `most_nodes`, a step that reaches more than that raises TooWideError.
    """

    def __init__(self, lookups: StoredLookups, most_nodes: int = -1) -> None:
        self._lookups = lookups
        self._most_nodes = most_nodes
        self.values: defaultdict[str, Table] = defaultdict(_table)
        self._subjects: dict[str, Table] = {}
        self._texts: dict[str, str] = {}
        # The groups whose pieces have been read for every predicate, and those read for one.
        self._whole_groups: set[str] = set()
        self._read_groups: defaultdict[str, set[str]] = defaultdict(set)
        # The subjects in the whole groups, and those of them with one of each shortcut known.
        self.whole_nodes: set[str] = set()
        self._sampled: set[str] = set()
        self._done: defaultdict[Step, set[str]] = defaultdict(set)
        self._superclasses: dict[str, Nodes] = {}

    def add(self, triples: Iterable[Triple]) -> None:
        """Takes note of triples that are known to be in the graph."""
        values, subjects = self.values, self._subjects
        for subject, predicate, value in triples:
            values[predicate][subject].add(value)
            if predicate in subjects:
                subjects[predicate][value].add(subject)

    def read_groups(self, groups: Collection[str]) -> None:
        """Reads all the triples in the pieces of some groups."""
        new = set(groups) - self._whole_groups
        self._whole_groups |= new
        if self._subjects:
            self.add(map(split_line, lines_in(self._text(new))))
        self._add_whole(self._text(new))

    def _add_whole(self, text: str) -> None:
        """Adds the triples of whole groups. It is `add`, made quick for most of a large graph."""
        values, node = self.values, ""
        for line in text.split(" .\n")[:-1]:
            subject, predicate, value = line.split(" ", 2)
            if subject != node:
                # One copy of the text serves all the tables, and is quick to compare.
                node = subject
                self.whole_nodes.add(node)
            values[predicate][node].add(value)

    def read_nodes(self, nodes: Nodes) -> None:
        """Reads all the triples that some nodes have in pieces."""
        self.read_groups({group_of(each) for each in nodes - self.whole_nodes if each[0] != '"'})

    def sample_shortcuts(self, groups: Collection[str], predicates: Nodes) -> None:
        """Reads one shortcut of each kind for each node of the groups, which have been read."""
        self.add(shortcut_triples(self._lookups.sample_shortcuts(groups), predicates))
        self._sampled = set(self.whole_nodes)

    def table(self, step: Step) -> Table:
        """Returns where a step is known to lead from each node. Look up only the keys it has."""
        if not step.inverse:
            return self.values[step.predicate]
        if step.predicate not in self._subjects:
            table = self._subjects[step.predicate] = _table()
            for subject, values in self.values[step.predicate].items():
                for value in values:
                    table[value].add(subject)
        return self._subjects[step.predicate]

    def having(self, step: Step, nodes: Nodes) -> set[str]:
        """Returns those of the nodes from which a step leads anywhere."""
        table = self.table(step)
        if unknown := set(nodes).difference(table):
            self.read(Step(step.predicate, step.inverse, limit=1), unknown)
            return table.keys() & nodes
        return set(nodes)

    def follow(self, path: Path, nodes: Nodes, extract: Extract | None = None) -> Nodes:
        """Returns where a path leads from some nodes, and adds its triples to the extract."""
        for part in path:
            if not nodes:
                break
            if isinstance(part, Step):
                nodes = self._step(part, nodes, extract)
            elif isinstance(part, Choice):
                nodes = set().union(*(self.follow(each, nodes, extract) for each in part.options))
            else:
                reached, new = set(nodes), nodes
                while new := self.follow(part.path, new, extract) - reached:
                    reached |= new
                    self._refuse_too_many(reached)
                nodes = reached
        return nodes

    def gather(self, paths: Iterable[Path], nodes: Nodes, extract: Extract) -> None:
        """Adds the triples on some paths to the extract. A start that they share is walked once."""
        ends: dict[Path, Nodes] = {(): nodes}
        for path in sorted(paths, key=len, reverse=True):
            for length, part in enumerate(path, 1):
                if path[:length] in ends:
                    continue
                starts = ends[path[: length - 1]]
                if length == len(path) and _is_forwards(part):
                    self.read(part, starts)
                    extract[part.predicate] |= self.values[part.predicate].keys() & starts
                else:
                    ends[path[:length]] = self.follow((part,), starts, extract)

    def superclasses(self, name: str) -> Nodes:
        """Returns a class with all that the data states it to be a subclass of."""
        if name not in self._superclasses:
            self._superclasses[name] = self.follow(CLASSES[1:], {name})
        return self._superclasses[name]

    def known_ends(self, path: Path, nodes: Iterable[str]) -> set[str]:
        """Returns where a path leads from nodes from which it has been followed."""
        ends = set(nodes)
        for part in path:
            if isinstance(part, Step):
                table = self.table(part)
                ends = {end for node in ends for end in table.get(node, ())}
            elif isinstance(part, Choice):
                ends = {end for each in part.options for end in self.known_ends(each, ends)}
            else:
                ends = set(self.follow((part,), ends))
        return ends

    def lines(self, extract: Extract) -> Iterator[str]:
        """Yields the N-Triples of an extract, one predicate at a time."""
        for predicate, subjects in extract.items():
            table = self.values[predicate]
            yield "".join([f"{s} {predicate} {o} .\n" for s in subjects for o in table[s]])

    def _step(self, step: Step, nodes: Nodes, extract: Extract | None) -> Nodes:
        if step.predicate == ANY_PREDICATE:
            return self._every_step(nodes, extract)
        self.read(step, nodes)
        table = self.table(step)
        starts = table.keys() & nodes
        ends: set[str] = set().union(*map(table.__getitem__, starts))
        self._refuse_too_many(ends)
        if extract is not None:
            extract[step.predicate] |= ends if step.inverse else starts
        return ends

    def _every_step(self, nodes: Nodes, extract: Extract | None) -> Nodes:
        groups = {group_of(node) for node in nodes if node[0] != '"'}
        self.read_groups(groups)
        self.add(self._lookups.graph.shortcut_triples(groups))
        ends: set[str] = set()
        for predicate, table in self.values.items():
            starts = table.keys() & nodes
            ends.update(*map(table.__getitem__, starts))
            if extract is not None:
                extract[predicate] |= starts
        return ends

    def _refuse_too_many(self, found: Collection[object]) -> None:
        if 0 <= self._most_nodes < len(found):
            raise TooWideError

    def read(self, step: Step, nodes: Nodes) -> None:
        """Reads the triples of a step from some nodes, unless it has done so before."""
        is_shortcut = shortcuts.links_stated_by(step.predicate)
        if not step.inverse and not is_shortcut:
            nodes = nodes - self.whole_nodes
        new = nodes - self._done[step]
        if step.limit:
            new = new - self._done[Step(step.predicate, step.inverse)]
        if not new:
            return
        self._done[step] |= new
        if step.inverse:
            self._read_backlinks(step.predicate, new)
        else:
            unread = new - self.whole_nodes
            self._read_pieces(step.predicate, {group_of(each) for each in unread if each[0] != '"'})
        if is_shortcut:
            self._read_shortcuts(step, new)

    def _read_shortcuts(self, step: Step, nodes: Nodes) -> None:
        table = self.table(step)
        nodes = (nodes - self._sampled) | (table.keys() & nodes)
        find = self._lookups.shortcuts_with
        if step.limit:
            for node in nodes:
                if len(table.get(node, ())) < step.limit:
                    self.add(find([node], step.predicate, inverse=step.inverse, limit=step.limit))
        elif nodes:
            most = self._most_nodes + 1 if self._most_nodes >= 0 else -1
            triples = find(nodes, step.predicate, inverse=step.inverse, limit=most)
            self._refuse_too_many(triples)
            self.add(triples)

    def _read_backlinks(self, predicate: str, values: Nodes) -> None:
        indexed = [each for each in values if is_indexed(predicate, each)]
        groups = self._lookups.groups_with(predicate, indexed)
        self._refuse_too_many(groups)
        # The index leaves out the links within a group.
        groups.update(group_of(each) for each in values - self.whole_nodes if each[0] != '"')
        self._read_pieces(predicate, groups)
        if len(indexed) < len(values):
            triples = self._lookups.unindexed_triples(predicate)
            self.add(each for each in triples if each[2] in values)

    def _read_pieces(self, predicate: str, groups: set[str]) -> None:
        """Reads the triples that some groups have for one predicate."""
        new = groups - self._whole_groups - self._read_groups[predicate]
        if new:
            self._read_groups[predicate] |= new
            self.add(_triples_with(predicate, self._text(new)))

    def _text(self, groups: set[str]) -> str:
        texts = self._texts
        if missing := list(groups.difference(texts)):
            texts.update(self._lookups.graph.own_texts(missing))
        return "".join(map(texts.__getitem__, groups))


def _triples_with(predicate: str, text: str) -> Iterator[Triple]:
    """Yields the triples with one predicate from some N-Triples, without splitting the rest."""
    word = f" {predicate} "
    found = text.find(word)
    while found >= 0:
        subject = text[text.rfind("\n", 0, found) + 1 : found]
        end = text.find("\n", found)
        if " " not in subject:
            yield subject, predicate, text[found + len(word) : end - 2]
        found = text.find(word, end)
