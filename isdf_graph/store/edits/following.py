"""Carries the edits over to what their files say now, once the new items are linked."""

from typing import TYPE_CHECKING

from isdf_graph.common.messages import message
from isdf_graph.link.entities import Entity, own_iri
from isdf_graph.link.lookup_keys import claim_key
from isdf_graph.link.lookups import Lookups
from isdf_graph.model.edits import Edit
from isdf_graph.store.edits.finding import name_of
from isdf_graph.store.edits.link_columns import LinkColumns, link_columns_of
from isdf_graph.store.edits.links import Links, says_all_of
from isdf_graph.store.edits.reconciling import agreement_notices, follow_description
from isdf_graph.store.edits.workspace import Workspace

if TYPE_CHECKING:
    from isdf_graph.store.transaction import Transaction


def follow_files(change: "Transaction") -> list[str]:
    """Updates the edits that depend on links or on a user's RDF, and returns notices.

    The change must be applied, and is left so.
    """
    workspace = Workspace(change)
    follow_in(workspace)
    _tell_of_overruled_links(workspace)
    return workspace.notices


def _tell_of_overruled_links(workspace: Workspace) -> None:
    """Names each link that an edit has changed, and of which its file now says something new."""
    catalogue, tables = workspace.change.catalogue, workspace.tables
    before, after = catalogue.edits_around(catalogue.revision or 0)
    for item, edit in sorted(after.items()):
        if not (edit.statement and edit.is_deleted and edit.in_file):
            continue
        is_new = item not in before or before[item].statement != edit.statement
        if is_new and catalogue.edits(tables.statements_between(edit.subject, edit.target)):
            notes = (note.value for note in edit.statement.notes)
            workspace.notices.append(
                message(
                    "An edit has changed the link between %(one)s and %(other)s, and it stands. "
                    "The file now says: %(said)s",
                    one=edit.end_names[0],
                    other=edit.end_names[1],
                    said="; ".join([*edit.statement.dates, *notes]),
                )
            )


def follow_in(workspace: Workspace) -> None:
    """Does the same as `follow_files`, in a change that has made edits of its own."""
    for step in (_follow_descriptions, _follow_statements, _follow_columns):
        workspace.apply()
        step(workspace)
    workspace.apply()


def _follow_descriptions(workspace: Workspace) -> None:
    edits = workspace.all_saved(statements=False)
    wanted = [
        item
        for item, edit in edits.items()
        if not edit.in_file or (edit.description and edit.description.node)
    ]
    links = Links(workspace)
    heirs: dict[int, int] = {}
    for entity in workspace.tables.entities(wanted).values():
        edit = workspace.edit_of(entity)
        assert edit.description
        if edit.in_file:
            workspace.notices += follow_description(edit, edit.description)
            edit.removed_links = [
                (relation, iri)
                for relation, iri in edit.removed_links
                if links.is_in_rdf_file(entity, relation, links.with_iri(iri, relation))
            ]
            workspace.save(entity.id, edit)
        elif heir := _in_a_file(workspace, entity, edit):
            _hand_over(workspace, entity, heir)
            heirs[entity.id] = heir.id
    if heirs:
        _point_at_heirs(workspace, heirs)


def _in_a_file(workspace: Workspace, entity: Entity, edit: Edit) -> Entity | None:
    """Returns a file's description that is the same as one that no file has, if there is one."""
    tables = workspace.tables
    assert entity.description
    assert edit.description
    iris = [
        own_iri(each, entity.scope, tables.base) for each in (entity.description, edit.description)
    ]
    for iri in (*iris, f"<{entity.uri}>"):
        for other in tables.holders([claim_key(iri)]).get(claim_key(iri), ()):
            assert other.description
            is_current = not (other.mention or other.is_deleted or other.same_as)
            is_same = own_iri(other.description, other.scope, tables.base) == iri
            if other.source.id and is_current and is_same and other.id != edit.merged_into:
                return other
    return None


def _hand_over(workspace: Workspace, entity: Entity, heir: Entity) -> None:
    """Makes the edits of a description that no file has into edits of a file's description."""
    old, edit = workspace.edit_of(entity), workspace.edit_of(heir)
    assert edit.description
    edit.elements = old.elements | edit.elements
    edit.merged_into = old.merged_into
    edit.merged += old.merged
    edit.former += old.former
    edit.former_paths += old.former_paths
    edit.removed_links += old.removed_links
    workspace.notices += follow_description(edit, edit.description)
    workspace.save(heir.id, edit)
    workspace.save(entity.id, None)


def _point_at_heirs(workspace: Workspace, heirs: dict[int, int]) -> None:
    def heir(item: int) -> int:
        return heirs.get(item, item)

    for item, edit in workspace.change.catalogue.edits().items():
        edit.subject, edit.target = heir(edit.subject), heir(edit.target)
        edit.merged_into, edit.merged = heir(edit.merged_into), list(map(heir, edit.merged))
        for element in edit.elements.values():
            element.targets = list(map(heir, element.targets))
        workspace.save(item, edit)


def _follow_statements(workspace: Workspace) -> None:
    """Ends the made links that files now state too, and keeps the removed ones out."""
    links = Links(workspace)
    edits = workspace.all_saved(statements=True)
    removed = {item: edit for item, edit in edits.items() if edit.is_deleted}
    agreed: set[int] = set()
    for row in workspace.tables.statement_rows(edits.keys() - removed.keys()):
        item, statement = row.item.id, edits[row.item.id].statement
        assert statement
        subject = workspace.tables.entities([row.subject])[row.subject]
        linked = links.of(subject, statement.relation, row.target).get(row.target)
        if linked is None:
            continue
        same = [claim.id for claim in linked.filed if says_all_of(claim.statement, statement)]
        if same or (linked.in_rdf and not (statement.dates or statement.notes)):
            workspace.save(item, None)
            agreed.update(same)
    for item, edit in removed.items():
        _keep_removed(workspace, edit, agreed)
        if not edit.in_file:
            workspace.save(item, None)


def _keep_removed(workspace: Workspace, edit: Edit, agreed: set[int]) -> None:
    """Removes the new statements of a removed link, but for those that agree with a later edit."""
    tables, links = workspace.tables, Links(workspace)
    first, second = map(Lookups(tables).standing_for, (edit.subject, edit.target))
    if not (first and second and tables.statements_between(first, second)):
        return
    subject = tables.entities([first])[first]
    for linked in links.of(subject, edit.relation, second).values():
        for claim in linked.filed:
            is_new = claim.id >= workspace.change.catalogue.first_new_item
            if is_new and claim.id not in agreed:
                links.remove_claim(claim, subject, edit.relation, linked.other)


def _follow_columns(workspace: Workspace) -> None:
    columns = LinkColumns(workspace)
    edits = workspace.all_saved(statements=False)
    wanted = [item for item, edit in edits.items() if link_columns_of(edit)]
    for entity in workspace.tables.entities(wanted).values():
        names = link_columns_of(edits[entity.id])
        agreed = [name for name in names if columns.follow_files(entity, name)]
        workspace.notices += agreement_notices(name_of(entity), agreed)
