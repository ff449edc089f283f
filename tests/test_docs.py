"""The docs name everything that is public, and their examples run."""

import dataclasses
import doctest
import re
import shlex
import subprocess
import sys

import pytest
import typer

import isdf_graph
from helpers import COMMAND, ROOT, isdf, rule_ids
from isdf_api.cli import app
from isdf_graph.common.assets import example_files
from isdf_graph.common.settings import Settings
from isdf_graph.model.fields import FIELDS, RELATIONSHIP_FIELDS
from isdf_graph.questions.catalogue import QUESTIONS
from isdf_graph.rdf.ntriples import ISDF, local_name
from isdf_graph.validation.shapes import Shapes
from isdf_graph.vocabulary.axioms import known_terms

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text()


def blocks(text, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text)


def test_every_command_option_and_setting_is_documented():
    text = page("commands")
    commands = typer.main.get_command(app).commands
    commands |= {f"user {name}": each for name, each in commands["user"].commands.items()}
    for name, command in commands.items():
        assert f"`isdf {name}" in text
        for option in (each for parameter in command.params for each in parameter.opts):
            assert not option.startswith("--") or f"`{option}" in text, option
    for setting in dataclasses.fields(Settings):
        default = str(setting.default).lower().removesuffix(".0")
        assert re.search(rf"(?i)\| `{setting.name}` \| `?{re.escape(default)}", text), setting.name


def test_every_rule_field_term_question_and_python_name_is_documented():
    for rule in Shapes("isdf").own_rules():
        assert (
            f"| `{rule.id}` | {rule.severity.capitalize()} | {rule.title} | {rule.basis}"
            in page("rules")
        )
    about_terms = (
        "isdfElement",
        "isafElement",
        "isaarElement",
        "isadElement",
        "impliesClass",
        "rank",
    )
    for name, words in {
        "formats": [
            field for fields in (*FIELDS.values(), RELATIONSHIP_FIELDS) for field in fields
        ],
        "vocabulary": {local_name(term) for term in known_terms() if ISDF in term}
        - set(about_terms),
        "querying": QUESTIONS,
        "python": isdf_graph.__all__,
    }.items():
        assert [word for word in words if not re.search(rf"`{word}[`(]", page(name))] == []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    links = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", path.read_text())
    assert [link for link in links if not (path.parent / link).exists()] == []


def test_the_tutorial_runs_as_written(tmp_path):
    steps = re.findall(r"(?ms)^```(csv \S+|console)\n(.*?)^```", page("tutorial"))
    assert len(steps) == 6
    for kind, text in steps:
        if kind != "console":
            (tmp_path / kind.split()[1]).write_text(text)
            continue
        for command, shown in re.findall(r"(?ms)^\$ isdf (.*?)\n(.*?)(?=^\$|\Z)", text):
            output = subprocess.run(
                [*COMMAND, *shlex.split(command)],
                cwd=tmp_path,
                capture_output=True,
                text=True,
                check=False,
            ).stdout
            assert all(line in output for line in shown.splitlines()), output


def test_the_readme_s_commands_run(tmp_path):
    commands = [
        line
        for block in blocks(PAGES[0].read_text(), "sh")
        for line in block.splitlines()
        if line.startswith("isdf")
    ]
    assert len(commands) >= 4
    for line in commands:
        assert isdf(*shlex.split(line, comments=True)[1:], cwd=tmp_path).stdout


def test_the_other_examples_run(tmp_path, monkeypatch, write, examples):
    monkeypatch.chdir(tmp_path)
    assert (
        doctest.testfile(
            str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8"
        ).failed
        == 0
    )
    assert (
        isdf_graph.validate(write("d.yaml", blocks(page("formats"), "yaml")[0])).checked[
            "relationships"
        ]
        == 1
    )
    shapes = write("own.ttl", blocks(page("rules"), "turtle")[0])
    assert "no-country-prefix" not in rule_ids(isdf_graph.validate(example_files(), shapes=shapes))
    assert all(len(examples.query(query)) for query in blocks(page("querying"), "sparql"))


def test_the_blank_sheets_have_only_our_columns():
    for path in (ROOT / "data" / "templates").glob("*.csv"):
        known = RELATIONSHIP_FIELDS if path.stem == "relationships" else FIELDS["function"]
        assert set(path.read_text().strip().split(",")) <= set(known)


def test_help_imports_no_rdf_engine():
    code = "import sys, isdf_api.cli; print({'rdflib', 'pyoxigraph', 'shacl_rust', 'pyshacl', 'fastapi'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
