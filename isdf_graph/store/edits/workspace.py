"""Loads and saves the edits of one change to a store."""

from typing import TYPE_CHECKING

from isdf_graph.link.entities import Entity
from isdf_graph.link.tables import Tables
from isdf_graph.model.edits import Edit, Element
from isdf_graph.rdf.ntriples import Text
from isdf_graph.rdf.triple_index import TripleIndex
from isdf_graph.store.edits.elements import is_needed
from isdf_graph.store.edits.rdf_files import RdfFiles

if TYPE_CHECKING:
    from isdf_graph.store.transaction import Transaction


class Workspace:
    """The open change. The tables show what has been saved only after `apply`."""

    def __init__(self, change: "Transaction") -> None:
        self.change = change
        self.notices: list[str] = []
        self._is_applied = True
        self._rdf = RdfFiles(change.catalogue)

    @property
    def tables(self) -> Tables:
        return self.change.tables

    def apply(self) -> None:
        """Brings the tables and the graph up to date, if an edit has been saved since they were."""
        if not self._is_applied:
            self.change.apply()
            self._is_applied = True

    def entity(self, item: int) -> Entity | None:
        return self.tables.entities([item]).get(item)

    def saved(self, item: int) -> Edit | None:
        return self.change.catalogue.edits([item]).get(item)

    def all_saved(self, *, statements: bool) -> dict[int, Edit]:
        """Returns the edits of all statements, or else of all descriptions, as last applied."""
        sql = "SELECT id FROM edited WHERE is_statement = ?"
        return self.change.catalogue.edits(self.tables.database.column(sql, int(statements)))

    def edit_of(self, entity: Entity) -> Edit:
        """Returns a description's edit, which is an empty one if it has none yet."""
        edit, source = self.saved(entity.id), entity.source
        if edit is None:
            description = entity.edit.description if entity.edit else entity.description
            edit = Edit(description, scope=source.scope, date_order=source.date_order, in_file=True)
        assert edit.description
        if edit.description.node and edit.in_file:
            edit.description = self._rdf.with_values(self.tables, edit.description, source)
        return edit

    def save(self, item: int, edit: Edit | None) -> None:
        """Saves an edit if it has changed, and ends one that makes no difference any more."""
        if edit and edit.description and not is_needed(edit):
            edit = None
        if edit != self.saved(item):
            self.change.catalogue.save_edit(item, edit)
            self._is_applied = False

    def element(self, values: list[Text], in_file: list[Text]) -> Element:
        """Returns an element as this change's author has edited it."""
        catalogue = self.change.catalogue
        author, time, revision = catalogue.author, catalogue.time, catalogue.revision_number()
        return Element(values, in_file, in_file, author, time, revision=revision)

    def rdf_files(self) -> dict[int, TripleIndex]:
        """Returns the triples of each file in our vocabulary as it gives them, by source."""
        sources = self.tables.database.column("SELECT id FROM source WHERE has_triples")
        return {source: self._rdf.triples(self.tables, source) for source in sources}
