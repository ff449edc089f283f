"""Reads the links of a RiC-O graph as statements, from relation nodes and from plain properties."""

from collections.abc import Iterator

from isdf_graph.model.descriptions import Kind, Reading, Reference, Statement
from isdf_graph.model.relations import RELATIONS
from isdf_graph.rdf.ntriples import RICO, TYPE, Text, local_name, rico
from isdf_graph.read.rdf.rico_things import NOTES, READ, Things
from isdf_graph.read.rico_terms import RELATION_CLASSES, UNDIRECTED, relations_of

_END_PROPERTIES = ("relationHasSource", "relationHasTarget", "relationConnects")
_READ_ON_RELATIONS = READ | set(map(rico, (*NOTES, *_END_PROPERTIES)))


class Relations:
    """The links between the things of one graph, whose descriptions are already in `reading`."""

    def __init__(self, things: Things, reading: Reading) -> None:
        self.things = things
        self.index = index = things.index
        self.reading = reading
        self._occupations = {value for _, value in index.pairs(rico("hasOrHadOccupationOfType"))}
        self._occupations.update(index.instances(rico("OccupationType")))

    def add_statements(self) -> None:
        """Adds a statement for each link that is one of our relations, and counts the others."""
        for node in self.index.instances(*map(rico, RELATION_CLASSES)):
            self._read_relation_node(node)
        for subject, predicate, value in self.things.rdf.triples:
            if predicate.startswith(RICO, 1):
                name = predicate[len(RICO) + 1 : -1]
                if relations_of(name):
                    self._link(subject, name, value, holder=subject)

    def _read_relation_node(self, node: str) -> None:
        """Links each source of a relation node to each of its targets."""
        things = self.things
        classes = {local_name(each) for each in self.index.objects(node, TYPE)}
        name = next(name for each, name in RELATION_CLASSES.items() if each in classes)
        sources = things.values(node, ("relationHasSource",))
        targets = things.values(node, ("relationHasTarget",))
        things.count_unread(node, _READ_ON_RELATIONS)
        if not sources and (ends := things.values(node, ("relationConnects",))):
            # With no source and target, only the kinds of the ends can give a direction.
            first_kinds = RELATIONS[relations_of(name)[0]].subject_kinds
            ends.sort(key=lambda end: not self._fits(end, first_kinds))
            sources, targets = ends[:1], ends[1:]
            name = UNDIRECTED.get(name, name)
        elif name == "isAgentAssociatedWithAgent":
            name = self._closer_agent_link(sources, targets) or name
        if not sources or not targets:
            things.unmapped["relation with an end missing"] += 1
        for source in sources:
            for target in targets:
                self._link(source, name, target, holder=node)

    def _closer_agent_link(self, sources: list[str], targets: list[str]) -> str:
        """Returns the property that says what a general link between agents is, if one joins them."""
        wanted = set(targets)
        for name in ("hasOrHadSubordinate", "hasSuccessor"):
            for source in sources:
                if not wanted.isdisjoint(self.index.objects(source, rico(name))):
                    return name
        return ""

    def _link(self, subject: str, name: str, value: str, holder: str) -> None:
        """Adds the statements for one link, or counts it as not mapped.

        `name` is the local name of a property, or a value of `UNDIRECTED`. `holder` is the node of
        the relation, or else its subject.
        """
        things = self.things
        if subject in things.ignored or value in things.ignored or value[0] == '"':
            return
        key = self._relation_for(subject, name, value)
        if not key:
            if subject in things.positions or holder != subject:
                things.unmapped[f"rico:{name}"] += 1
            return
        relation = RELATIONS[key]
        dates: list[str] = []
        notes: list[Text] = []
        if relation.link.node:
            for node in self._nodes_with_details(subject, value, holder):
                dates = dates or things.dates(node)
                notes += things.texts(node, NOTES)
        category = relation.link.category if name.endswith("Agents") else ""
        place = things.rdf.place(holder)
        for one in self._references(subject, relation.subject_kinds):
            for other in self._references(value, relation.target_kinds):
                statement = Statement(place, one, key, other, category, notes, dates)
                self.reading.statements.append(statement)

    def _relation_for(self, subject: str, name: str, value: str) -> str:
        """Returns the key of our relation for a property between two nodes, or an empty string."""
        things = self.things
        candidates = relations_of(name)
        if not candidates and name in RELATIONS:
            candidates = (name,)
        fitting = [
            key
            for key in candidates
            if self._fits(subject, RELATIONS[key].subject_kinds)
            and self._fits(value, RELATIONS[key].target_kinds)
        ]
        if name == "isRelatedTo" and any(map(self._has_other_class, (subject, value))):
            fitting = [key for key in fitting if key != "associatedWith"]
        if not fitting:
            return ""
        is_any_end_known = (
            subject in things.kinds or value in things.kinds or subject in things.positions
        )
        if len(fitting) > 1 and not is_any_end_known:
            return ""
        takes_anything = fitting[0] in ("relatedResource", "resourceOf")
        if not takes_anything and (self._is_other_thing(subject) or self._is_other_thing(value)):
            return ""
        return fitting[0]

    def _nodes_with_details(self, subject: str, value: str, holder: str) -> list[str]:
        """Returns the nodes that give a link its dates and notes.

        They are its relation node, and any end that is an activity with no name.
        """
        nodes = [holder] if holder != subject else []
        for end in (subject, value):
            if self.things.kinds.get(end) is Kind.FUNCTION and end not in self.things.positions:
                nodes.append(end)
        return nodes

    def _fits(self, node: str, kinds: tuple[Kind, ...]) -> bool:
        """Returns whether a node is of one of the kinds. A node of no known kind fits any."""
        return self.things.kinds.get(node, kinds[0]) in kinds

    def _has_other_class(self, node: str) -> bool:
        """Returns whether a node has a class, and is no activity, agent or record."""
        return node not in self.things.kinds and bool(self.index.objects(node, TYPE))

    def _is_other_thing(self, node: str) -> bool:
        """Returns whether a node is an instantiation, a place or the like, which we do not link."""
        if node in self.things.kinds or node in self.things.positions:
            return False
        classes = self.index.objects(node, TYPE)
        return any(each.startswith(RICO, 1) and each != rico("Thing") for each in classes)

    def _references(self, node: str, kinds: tuple[Kind, ...]) -> Iterator[Reference]:
        """Yields a reference to each thing that one end of a link stands for."""
        things = self.things
        position = things.positions.get(node)
        if position is not None:
            yield Reference((self.reading.descriptions[position].kind,), local=position)
            return
        # An activity with no name stands for its type, which is the function.
        types = self._activity_types(node) if kinds == (Kind.FUNCTION,) else []
        for each in types:
            if each in self._occupations:
                things.unmapped["link to an occupation"] += 1
            else:
                yield from self._references(each, kinds)
        if types:
            return
        uri = node[1:-1] if node[0] == "<" else ""
        names = things.names(node)
        if uri or names:
            own_kinds = (things.kinds[node],) if node in things.kinds else kinds
            yield Reference(own_kinds, uri=uri, names=names[:1])

    def _activity_types(self, node: str) -> list[str]:
        """Returns the types of an activity, or none if a type has a type, which might form a cycle."""
        types = self.things.values(node, ("hasActivityType",))
        if any(self.index.objects(each, rico("hasActivityType")) for each in types):
            return []
        return types
