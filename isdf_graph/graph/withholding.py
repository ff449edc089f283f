"""Works out which nodes are withheld: the drafts, and all that would show that they are there.

A triple that names a withheld node is not published. The table `withheld_with` records which node
took which other with it, and `withheld_uri` the URIs at which it looked for a thesaurus's concept.
So a change has to follow only those records.
"""

from collections.abc import Iterable
from functools import lru_cache

from isdf_graph.common.database import EACH, in_batches
from isdf_graph.graph.pieces import group_of
from isdf_graph.graph.stored import GROUPS_AT_ONCE, StoredGraph
from isdf_graph.model.fields import CLASSES
from isdf_graph.rdf.ntriples import PARTS, TYPE, Triple, isdf, skos, text_of
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.vocabulary.statuses import marks_a_draft

_NOTES = "note definition example scopeNote historyNote changeNote editorialNote"
# The values of these belong to their subject. As in a catalogue, so do the units below a record.
_OWNED = {
    *PARTS,
    isdf("childUnit"),
    *map(skos, _NOTES.split()),
    *(f"<http://www.w3.org/2008/05/skos-xl#{kind}Label>" for kind in ("pref", "alt", "hidden")),
}
_THINGS = set(map(isdf, CLASSES.values()))
_DEPENDENTS = {isdf("Relationship"), isdf("FunctionDescription")}
_STATUS, _DESCRIBES, _URI, _MENTION = map(isdf, ("status", "describes", "externalUri", "Mention"))
# The cause of a node that is a draft itself.
_OWN_STATUS = ""


class Withholding:
    """Keeps the table `withheld` in step with the graph, in the open transaction."""

    def __init__(self, whole: StoredGraph) -> None:
        self._graph = whole
        self._database = whole.database
        self._about = lru_cache(4096)(self._read)
        self._shared = tuple(f"<{whole.base}{folder}/" for folder in ("source", "term", "field"))
        # Whether each node that this update has touched was withheld before it.
        self._before: dict[str, bool] = {}
        self._maybe_spare: set[str] = set()

    def update(self, changed: Iterable[Triple]) -> set[str]:
        """Takes in the triples that have come or gone. Returns the nodes that have switched."""
        touched: set[str] = set()
        rated: set[str] = set()
        subjects: set[str] = set()
        retyped: set[str] = set()
        for subject, predicate, value in changed:
            subjects.add(subject)
            self._maybe_spare.update((subject, predicate, value))
            if predicate == _STATUS:
                rated.add(subject)
            if predicate == TYPE and value in _DEPENDENTS:
                retyped.add(subject)
            if value[0] != '"' or predicate in (_STATUS, _URI):
                touched.update((subject, value))
        touched |= self._looking_at(subjects)
        sql = f"SELECT cause FROM withheld_with WHERE node IN {EACH} AND cause != ?"
        touched.update(self._database.column(sql, retyped, _OWN_STATUS))
        rated |= self._with_statuses(subjects)
        doubtful = self._release(touched | rated)
        drafts = {node for node in rated if self._is_draft(node)}
        sql = f"DELETE FROM withheld_with WHERE cause = ? AND node IN {EACH}"
        self._database.run(sql, _OWN_STATUS, rated)
        self._record(_OWN_STATUS, drafts)
        sql = f"SELECT DISTINCT node FROM withheld_with WHERE node IN {EACH}"
        self._withhold(set(self._database.column(sql, doubtful | drafts)))
        self._settle_spare_nodes()
        now = self._graph.withheld_among(self._before)
        before, self._before, self._maybe_spare = self._before, {}, set()
        return {node for node, was_withheld in before.items() if was_withheld != (node in now)}

    def find_all(self) -> None:
        """Finds the drafts of a new edition."""
        for groups in self._graph.groups():
            triples = self._graph.own_triples(groups)
            statuses = [each for each in triples if each[1] == _STATUS]
            self.update(each for each in statuses if marks_a_draft(each[2], self._about))

    def _read(self, node: str) -> dict[str, list[str]]:
        """Returns a node's own triples by predicate, without our shortcuts."""
        return TripleIndex(self._graph.own_triples([group_of(node)])).about(node)

    def _looking_at(self, subjects: set[str]) -> set[str]:
        """Returns the nodes whose `_taken_with` reads one of these subjects."""
        sql = f"SELECT node FROM withheld_uri WHERE uri IN {EACH}"
        nodes = set(self._database.column(sql, subjects))
        for subject, predicate, value in self._graph.own_triples(set(map(group_of, subjects))):
            if predicate == TYPE and value in _DEPENDENTS:
                nodes.update(each for values in self._about(subject).values() for each in values)
        return nodes

    def _with_statuses(self, concepts: set[str]) -> set[str]:
        """Returns the nodes whose status is one of these, as a concept's label may mark a draft."""
        own = {each for each in concepts if not each.startswith("<https://w3id.org/isdf-graph/")}
        return {subject for subject, _, _ in self._graph.own_triples_to(own, _STATUS)}

    def _is_draft(self, node: str) -> bool:
        statuses = self._about(node).get(_STATUS, ())
        return any(marks_a_draft(status, self._about) for status in statuses)

    def _release(self, nodes: set[str]) -> set[str]:
        """Publishes these nodes for now, with all that they took with them, and returns them."""
        released: set[str] = set()
        sql = f"SELECT node FROM withheld WHERE node IN {EACH} AND NOT is_spare"
        waiting = set(self._database.column(sql, nodes))
        while waiting:
            released |= waiting
            self._switch(waiting, withheld=False)
            for node in waiting:
                self._note_names(node)
            self._database.run(f"DELETE FROM withheld_uri WHERE node IN {EACH}", waiting)
            taken = self._database.column(
                f"DELETE FROM withheld_with WHERE cause IN {EACH} RETURNING node", waiting
            )
            waiting = set(taken) - released
        return released

    def _withhold(self, waiting: set[str]) -> None:
        """Withholds these nodes, and all that they take with them."""
        sql = f"SELECT node FROM withheld WHERE node IN {EACH} AND NOT is_spare"
        while waiting := waiting.difference(self._database.column(sql, waiting)):
            self._switch(waiting, withheld=True)
            following: set[str] = set()
            for node in waiting:
                taken = self._taken_with(node)
                self._record(node, taken)
                self._note_names(node)
                following |= taken
            waiting = following

    def _taken_with(self, node: str) -> set[str]:
        """Returns the nodes that are withheld if this one is."""
        about = self._about(node)
        taken = {value for _, _, value in self._graph.shortcuts_with({node}, isdf("childUnit"))}
        for predicate, values in about.items():
            is_owned = predicate in _OWNED or (predicate == _DESCRIBES and self._is_draft(node))
            taken.update(each for each in values if each[0] == "_" or (is_owned and each[0] == "<"))
        # A thesaurus keeps its own triples, which say all that the description does.
        for uri in about.get(_URI, ()):
            concept = f"<{text_of(uri).value}>"
            self._database.run("INSERT OR IGNORE INTO withheld_uri VALUES (?, ?)", node, concept)
            if self._about(concept) and _THINGS.isdisjoint(self._about(concept).get(TYPE, ())):
                taken.add(concept)
        for subject, _, _ in self._graph.triples_naming(node):
            if not _DEPENDENTS.isdisjoint(self._about(subject).get(TYPE, ())):
                taken.add(subject)
        return taken

    def _note_names(self, node: str) -> None:
        """Notes all that a node names, as any of it may have started or ceased to be spare."""
        self._maybe_spare.add(node)
        for predicate, values in self._about(node).items():
            self._maybe_spare.update((predicate, *values))
        shortcuts = self._graph.shortcut_triples([group_of(node)])
        self._maybe_spare.update(value for _, _, value in shortcuts)

    def _settle_spare_nodes(self) -> None:
        """Withholds each Mention, source, local term and column that only withheld nodes name."""
        sql = f"SELECT node FROM withheld WHERE node IN {EACH} AND is_spare = ?"
        nodes = {node for node in self._maybe_spare if node[0] != '"'}
        nodes.difference_update(self._database.column(sql, nodes, False))
        shared = {node for node in nodes if node.startswith(self._shared)}
        mentions = {node for node in nodes - shared if _MENTION in self._about(node).get(TYPE, ())}
        others = set(self._database.column(sql, nodes - mentions, True))
        self._switch(others, withheld=False)
        self._withhold_if_spare(mentions, counts_spare=False)
        # A Mention, or what was one until now, may be all that names a local type.
        for mention in mentions | (others - shared):
            values = (each for values in self._about(mention).values() for each in values)
            shared.update(each for each in values if each.startswith(self._shared))
        shared.difference_update(self._database.column(sql, shared, False))
        self._withhold_if_spare(shared, counts_spare=True)

    def _withhold_if_spare(self, nodes: set[str], *, counts_spare: bool) -> None:
        spare = {node for node in nodes if self._is_spare(node, counts_spare=counts_spare)}
        self._switch(nodes - spare, withheld=False)
        self._switch(spare, withheld=True, is_spare=True)

    def _is_spare(self, node: str, *, counts_spare: bool) -> bool:
        """Tells whether something names it, and all that does is withheld."""
        sql = "SELECT 1 FROM withheld WHERE node = ? AND is_spare <= ?"
        is_named = False
        for subject, _, _ in self._graph.triples_naming(node):
            if subject != node:
                if not self._database.rows(sql, subject, counts_spare):
                    return False
                is_named = True
        return is_named

    def _record(self, cause: str, nodes: set[str]) -> None:
        sql = "INSERT OR IGNORE INTO withheld_with VALUES (?, ?)"
        self._database.run_many(sql, [(cause, node) for node in nodes])

    def _switch(self, nodes: set[str], *, withheld: bool, is_spare: bool = False) -> None:
        were_withheld = self._graph.withheld_among(nodes)
        for node in nodes:
            self._before.setdefault(node, node in were_withheld)
        if withheld:
            rows = [(node, int(is_spare)) for node in nodes]
            self._database.run_many("INSERT OR REPLACE INTO withheld VALUES (?, ?)", rows)
        else:
            self._database.run(f"DELETE FROM withheld WHERE node IN {EACH}", nodes)


def count_withheld_descriptions(whole: StoredGraph) -> int:
    """Counts the functions, agents, records and resources that are withheld."""
    count = 0
    for nodes in in_batches(whole.database.column("SELECT node FROM withheld"), GROUPS_AT_ONCE):
        index = TripleIndex(whole.own_triples(set(map(group_of, nodes))))
        things = set(index.instances(*_THINGS)).difference(index.instances(_MENTION))
        count += len(things.intersection(nodes))
    return count
