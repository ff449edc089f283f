"""Several steps as one revision: links one by one, moves, reorganisations, clashes and previews."""

import pytest

from edited_archive import values
from helpers import BASE, FUNCTIONS, RELATIONSHIPS, TURTLE, answers, pairs, rows, with_settings
from isdf_graph import IsdfError
from isdf_graph.dates import read_periods
from isdf_graph.store.edits import steps
from isdf_graph.store.edits.changes import Change, RefusedError
from isdf_graph.store.edits.proposals import Proposals
from isdf_graph.store.edits.reorganising import closed_on, opened_on, read_day

AGENTS = "identifier,entity_type,authorised_name\nOLD,Corporate body,Old Board\nNEW,Corporate body,New Board\n"


def save(store, *all_steps, **more):
    return Change(list(all_steps), "ann", **more).save_to(store._folder)


def performances(store):
    return rows(
        store,
        """SELECT ?f ?b ?d { ?r a isdf:Performance ; isdf:function/isdf:identifier ?f ; isdf:resource/rdfs:label ?b
            OPTIONAL { ?r isdf:period/isdf:dateText ?d } }""",
    )


@pytest.fixture
def with_links(store, write):
    def with_links(*lines):
        functions = FUNCTIONS + "".join(f"F{n},Function,Function {n},1800-\n" for n in (1, 2, 3))
        links = RELATIONSHIPS + "".join(f"{line}\n" for line in lines)
        store.add([write("f.csv", functions), write("a.csv", AGENTS), write("r.csv", links)])
        return store

    return with_links


def test_several_steps_are_one_revision(sheet):
    outcome = save(
        sheet.store,
        steps.Create("function", {"identifier": "F5", "type": "Task", "authorised_name": "A | B"}),
        steps.Link("partOf", target="Dams"),
        steps.Link("performedBy", target_identifier="B7", target_name="Dam Office", dates="1920-"),
        steps.Link(
            "performedBy", target_name="Weir Office", target_type="Corporate body", create=True
        ),
    )
    assert (outcome.revision, outcome.iri) == (2, f"{BASE}function/F5")
    assert [each.action for each in sheet.store.log()] == ["import", "create"]
    assert values(sheet.store, "F5", "isdf:authorisedName") == ["A | B"]
    assert values(sheet.store, "F5", "isdf:partOf/isdf:identifier") == ["F2"]
    assert performances(sheet.store)[1:] == [
        ("F5", "Dam Office", "1920-"),
        ("F5", "Weir Office", ""),
    ]
    assert rows(sheet.store, "SELECT ?n { ?m a isdf:Mention ; rdfs:label ?n }") == [
        ("Dam Office",),
        ("Water Board",),
    ]


def test_a_step_that_fails_saves_none_of_the_others(sheet):
    with pytest.raises(IsdfError, match="same identifier") as error:
        save(
            sheet.store,
            steps.Edit("F1", {"history": "New"}),
            steps.Edit("F3", {"identifier": "F4"}),
        )
    assert (error.value.step, error.value.field) == (1, "identifier")
    assert len(sheet.store.log()) == 1


def test_trying_a_change_tells_the_findings_that_it_would_cause(sheet):
    before = set(sheet.store.graph())
    outcome = Change(
        [steps.Edit("F2", {"identifier": "F20", "dates": "1950-1910"})], "ann", "fr"
    ).try_on(sheet.store._folder)
    assert [
        (each.rule.id, each.field) for each in outcome.caused if each.rule.severity == "violation"
    ] == [("period-reversed", "dates")]
    assert "période" in outcome.caused[0].rule.title.lower()
    assert [(each.field, each.before, each.after) for each in outcome.differences[0].elements] == [
        ("identifier", ("F2",), ("F20",)),
        ("dates", ("1910-1950",), ("1950-1910",)),
    ]
    assert (outcome.revision, set(sheet.store.graph()), len(sheet.store.log())) == (None, before, 1)


def test_two_people_who_edit_different_elements_both_succeed(archive):
    save(archive.store, steps.Edit("F2", {"history": "Mine"}, seen={"history": ["Built dams."]}))
    save(
        archive.store,
        steps.Edit("F2", {"authorised_name": "Weirs"}, seen={"authorised_name": ["Dams"]}),
    )
    assert values(archive.store, "F2", "isdf:history|isdf:authorisedName") == ["Mine", "Weirs"]


@pytest.mark.parametrize(("pick", "kept"), [("mine", "Later"), ("theirs", "Earlier")])
def test_on_the_same_element_the_later_picks(sheet, pick, kept):
    sheet.store.edit("F2", set={"history": "Earlier"}, author="bob")
    step = steps.Edit(
        "F2", {"history": "Later", "dates": "1911"}, seen={"history": ["Built dams."]}
    )
    with pytest.raises(RefusedError) as refusal:
        save(sheet.store, step)
    (clash,) = refusal.value.outcome.clashes
    assert (clash.column, clash.mine, clash.theirs, clash.author) == (
        "history",
        ("Later",),
        ("Earlier",),
        "bob",
    )
    save(sheet.store, step, picks={clash.key: pick})
    assert values(sheet.store, "F2", "isdf:history|isdf:period/isdf:dateText") == ["1911", kept]
    # The pick was between those two values, and does not hold for a third.
    sheet.store.edit("F2", set={"history": "Third"})
    with pytest.raises(RefusedError):
        save(sheet.store, step, picks={clash.key: pick})


def test_an_exact_edit_leaves_the_other_languages(sheet):
    sheet.store.edit("F1", set={"parallel_names@ja": "水"})
    save(sheet.store, steps.Edit("F1", {"parallel_names": "Aqua"}, exact=True))
    assert values(sheet.store, "F1", "isdf:parallelName") == ["Aqua", "水"]


def test_changing_one_link_keeps_the_others_and_what_it_said_of_a_mention(with_links):
    store = with_links(
        "F1,performed by,B9,Lost Office,Corporate body,First,1900-1910",
        "F1,performed by,B9,,,,1920-1930",
    )
    save(
        store,
        steps.ChangeLink(
            "performedBy", f"{BASE}agent/B9", "F1", ["1900-1910"], new_dates="1901-1910"
        ),
    )
    assert performances(store) == [
        ("F1", "Lost Office", "1901-1910"),
        ("F1", "Lost Office", "1920-1930"),
    ]
    assert rows(store, "SELECT ?n { ?r isdf:note ?n }") == [("First",)]
    save(store, steps.Unlink("performs", "F1", "B9", ["1920 - 1930"]))
    assert performances(store) == [("F1", "Lost Office", "1901-1910")]


def test_a_link_with_no_direction_is_given_one(with_links):
    store = with_links("F1,hierarchical,F2,,,,1900-")
    assert pairs(store, "partOf") == []
    save(store, steps.ChangeLink("hierarchical", "F1", "F2", ["1900-"], new_relation="partOf"))
    assert pairs(store, "partOf") == [("F2", "F1")]
    assert len(rows(store, "SELECT ?r { ?r a isdf:HierarchicalRelationship }")) == 1


def test_a_link_that_another_has_changed_is_a_clash(with_links):
    store = with_links("F1,performed by,OLD,,,,1900-")
    save(store, steps.ChangeLink("performedBy", "OLD", "F1", ["1900-"], new_dates="1905-"))
    step = steps.ChangeLink("performedBy", "OLD", "F1", ["1900-"], new_dates="1900-1950")
    with pytest.raises(RefusedError) as refusal:
        save(store, step)
    (clash,) = refusal.value.outcome.clashes
    assert (clash.theirs, clash.mine) == (
        ("“Old Board” (OLD), 1905-",),
        ("“Old Board” (OLD), 1900-1950",),
    )
    save(store, step, picks={clash.key: "mine"})
    assert performances(store) == [("F1", "Old Board", "1900-1950")]


def test_removing_a_link_whose_note_another_has_changed_is_a_clash(with_links):
    store = with_links("F1,performed by,OLD,,,Theirs,1900-")
    with pytest.raises(RefusedError):
        save(store, steps.Unlink("performedBy", "OLD", "F1", ["1900-"], ""))


def test_an_import_says_when_an_edit_overrules_what_it_now_says_of_a_link(with_links, notices):
    store = with_links("F1,performed by,OLD,,,,1900-1950")
    save(store, steps.ChangeLink("performedBy", "OLD", "F1", ["1900-1950"], new_description="Mine"))
    with_links("F1,performed by,OLD,,,,1900-1955")
    assert notices[-1].endswith("between F1 and OLD, and it stands. The file now says: 1900-1955")


def test_a_proposal_overwrites_no_later_work(sheet):
    store, proposals = sheet.store, Proposals(sheet.store._folder)

    def propose(step):
        return proposals.one(proposals.propose(Change([step], "bob"))[0])

    unchanged = propose(steps.Edit("F2", {"history": "Built dams.", "description": "New"}))
    column, move, deletion = map(
        propose,
        (steps.Edit("F2", {"performed_by": "Other"}), steps.Move("F2", "F3"), steps.Delete("F4")),
    )
    store.edit("F2", set={"history": "Later", "part_of": "F4"}, add={"performed_by": "Third"})
    store.merge("F4", "F1")
    store.edit("F2", unset="part_of")
    proposals.accept(unchanged, Change([], "ann"))
    assert values(store, "F2", "isdf:history|isdf:description") == ["Later", "New"]
    for each in (column, move):
        with pytest.raises(RefusedError) as refusal:
            proposals.accept(each, Change([], "ann"))
        shown = refusal.value.outcome
        review = Change(
            [], "ann", picks={shown.clashes[0].key: "theirs"}, previewed=shown.fingerprint
        )
        assert proposals.accept(each, review).revision is None
    with pytest.raises(IsdfError, match="was merged into another"):
        proposals.accept(deletion, Change([], "ann"))


def test_a_draft_publishes_nothing_unawares(store, write):
    with_settings(store, withhold_drafts=True).add(
        write("f.csv", FUNCTIONS + "F1,Function,Open,\nF2,Function,Closed,\n")
    )
    save(
        store,
        steps.Edit("F2", {"status": "Draft"}),
        steps.Link("performedBy", "F2", target_name="Secret", create=True),
    )
    assert "Secret" not in store.graph().serialize()
    assert (
        "will be published"
        in Change([steps.Merge("F2", "F1")], "ann").try_on(store._folder).notices[0]
    )


def test_a_branch_moves_but_not_into_itself(archive):
    store = archive.store
    save(store, steps.Move("F1", "F3"))
    assert pairs(store, "partOf") == [("F1", "F3"), ("F2", "F1")]
    with pytest.raises(IsdfError, match="within the branch"):
        save(store, steps.Move("F3", "F2"))
    save(store, steps.Move("F2"))
    assert pairs(store, "partOf") == [("F1", "F3")]


@pytest.mark.parametrize(
    "fields",
    [{"authorised_name": "Water Board"}, {"identifier": "B1", "authorised_name": "Board of Water"}],
)
def test_a_mention_is_described(sheet, fields):
    ((mention,),) = rows(sheet.store, "SELECT ?m { ?m a isdf:Mention }")
    outcome = save(sheet.store, steps.Create("agent", fields, mention=mention))
    assert rows(sheet.store, "SELECT ?b { ?f isdf:performedBy ?b }") == [(outcome.iri,)]
    assert rows(sheet.store, "SELECT ?m { ?m a isdf:Mention }") == []


def test_a_reorganisation_closes_opens_and_states_the_succession(with_links):
    store = with_links(
        "F1,performed by,OLD,,,By the Act,c. 1900-",
        "F1,performed by,OLD,,,,1850-1860",
        "F2,performed by,OLD,,,,1950 to 1999",
        "F3,performed by,OLD,,,,",
    )
    save(store, steps.Reorganise("1987", "OLD", ["F1", "F2", "F3"], "New Board", succession=True))
    assert performances(store) == [
        ("F1", "New Board", "1987-"),
        ("F1", "Old Board", "1850-1860"),
        ("F1", "Old Board", "c. 1900 - 1987"),
        ("F2", "New Board", "1987-1999"),
        ("F2", "Old Board", "1950 - 1987"),
        ("F3", "New Board", "1987-"),
        ("F3", "Old Board", "unknown - 1987"),
    ]
    assert rows(store, "SELECT ?n { ?r isdf:note ?n }") == [("By the Act",)]
    assert pairs(store, "hasSuccessor") == [("OLD", "NEW")]
    assert answers(store, "handovers", "F2", "year") == ["1987"]
    assert [each.action for each in store.log()] == ["import", "reorganise"]


@pytest.mark.parametrize(
    ("before", "closed", "opened"),
    [
        ("1919-", "1919 - 1 April 1987", "1 April 1987-"),
        ("1919-1999", "1919 - 1 April 1987", "1 April 1987 - 1999"),
        ("", "unknown - 1987-04-01", "1 April 1987-"),
        ("1919-1987", "1919-1987", "1 April 1987-"),
    ],
)
def test_the_reorganisations_in_the_docs(with_links, before, closed, opened):
    store = with_links(f"F1,performed by,OLD,,,,{before}")
    save(store, steps.Reorganise("1 April 1987", "OLD", ["F1"], "NEW"))
    assert performances(store) == [("F1", "New Board", opened), ("F1", "Old Board", closed)]


def test_changing_one_note_of_a_link_keeps_the_languages(store, write):
    links = "function,relation,target,description@en,description@fr\nF1,performed by,Board,By law,Par la loi\n"
    store.add([write("f.csv", FUNCTIONS + "F1,Function,A,\n"), write("r.csv", links)])
    save(
        store,
        steps.ChangeLink("performedBy", "Board", "F1", new_description="By statute\n\nPar la loi"),
    )
    assert rows(store, "SELECT ?n (LANG(?n) AS ?l) { ?r isdf:note ?n }") == [
        ("By statute", "en"),
        ("Par la loi", "fr"),
    ]


def test_a_body_that_has_the_function_already_gets_no_second_link(with_links):
    store = with_links("F1,performed by,OLD,,,,1900-", "F1,performed by,NEW,,,,1980-")
    assert "already" in save(store, steps.Reorganise("1987", "OLD", ["F1"], "NEW")).notices[0]
    assert performances(store) == [("F1", "New Board", "1980-"), ("F1", "Old Board", "1900 - 1987")]


def test_a_reorganisation_of_a_user_s_rdf(store, write):
    links = "".join(
        f':r{n} a isdf:Performance ; isdf:function :F ; isdf:resource :OLD ; isdf:period [ isdf:dateText "{dates}" ] .\n'
        for n, dates in enumerate(("1850-1860", "1900-"))
    )
    things = ':F a isdf:Function ; isdf:identifier "F1" ; isdf:authorisedName "F" . :OLD a isdf:Agent ; isdf:authorisedName "Old" .\n'
    store.add(write("f.ttl", TURTLE + things + links), validate=False)
    save(
        store,
        steps.Create("agent", {"authorised_name": "New"}),
        steps.Reorganise("1 April 1987", "Old", ["F1"]),
    )
    assert performances(store) == [
        ("F1", "New", "1 April 1987-"),
        ("F1", "Old", "1850-1860"),
        ("F1", "Old", "1900 - 1 April 1987"),
    ]


@pytest.mark.parametrize(
    ("date", "to", "dates", "why"),
    [
        ("1987-1990", "NEW", "1900-", "one day, month or year"),
        ("unknown", "NEW", "1900-", "one day, month or year"),
        ("soon", "NEW", "1900-", "one day, month or year"),
        ("1987", "OLD", "1900-", "another body"),
        ("1987", "NEW", "1900-1950", "not known to have performed"),
        ("1987", "NEW", "in the old days", "cannot be read"),
    ],
)
def test_a_reorganisation_that_makes_no_sense_is_refused(with_links, date, to, dates, why):
    store = with_links(f"F1,performed by,OLD,,,,{dates}")
    with pytest.raises(IsdfError, match=why):
        save(store, steps.Reorganise(date, "OLD", ["F1"], to))


@pytest.mark.parametrize(
    "date",
    [
        "1987",
        "1987-04",
        "1987-04-01",
        "3/4/1987",
        "13/4/1987",
        "c. 1987",
        "avril 1987",
        "1987年4月",
    ],
)
@pytest.mark.parametrize(
    "dates",
    [
        "1900-",
        "1900-03-02 - 1999",
        "depuis 1900",
        "1950s-",
        "c. 1900 - unknown",
        "1900年～",
        "1900/..",
        "until 1999",
    ],
)
def test_a_closed_link_keeps_its_start_and_the_new_one_starts_at_its_end(date, dates):
    try:
        day = read_day(date)
    except IsdfError:
        assert date == "3/4/1987"
        return
    (before,) = read_periods(dates)
    (closed,), (opened,) = read_periods(closed_on(before, day)), read_periods(opened_on(day, ""))
    assert (closed.earliest, closed.latest) == (before.earliest, day.latest)
    assert (opened.earliest, opened.ongoing) == (day.earliest, True)
