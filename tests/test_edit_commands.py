"""The commands that edit, the progress of an import, and Ctrl+C."""

import csv
import io
import json
import os
import re
import shlex
import signal
import subprocess
import sys

import pytest

from helpers import BASE, COMMAND, FUNCTIONS, ROOT, heed_ctrl_c, isdf, pairs
from isdf_api.cli.progress_line import ProgressLine
from isdf_graph.common.progress import Step

SHEET = FUNCTIONS + "NZ/1,Function,Water,1900-\nNZ/2,Activity,Dams,1910-1950\nNZ/3,Task,Weirs,\n"


@pytest.fixture
def run(store, write):
    store.add([write("f.csv", SHEET)])

    def run(*arguments, **options):
        return isdf(*arguments, "--store", store.path, **options)

    return run


def test_the_worked_example_runs_as_written(tmp_path):
    page = (ROOT / "docs" / "editing.md").read_text()
    steps = re.findall(r"(?ms)^```(csv \S+|console)\n(.*?)^```", page)
    assert len(steps) == 4

    def timeless(text):
        return re.sub(r"\d{4}-\d\d-\d\dT[\d:]+Z", "", text)

    for kind, text in steps:
        if kind != "console":
            (tmp_path / kind.split()[1]).write_text(text)
        for command, shown in re.findall(r"(?ms)^\$ isdf (.*?)\n(.*?)(?=^\$|\Z)", text):
            assert timeless(isdf(*shlex.split(command), cwd=tmp_path).stdout) == timeless(shown)


def test_an_edit_reports_its_revision_and_the_findings(run):
    output = run("edit", "Dams", "--set", "dates=1950-1910", "--unset", "type").stdout
    assert output.startswith(f"Revision 2: edited {BASE}function/NZ:2\n")
    assert "Violation  A period ends before it starts: “1950-1910”" in output
    assert "has no type" in output
    again = run("edit", "Dams", "--set", "dates=1950-1910", "--profile", "isaf").stdout
    assert again.startswith("Nothing changed")
    assert "has no type" not in again


def test_links_merges_and_deletions_are_logged_with_their_authors(run, store):
    run("link", "NZ/2", "part of", "Water", "--author", "desk 1")
    run("merge", "NZ/2", "NZ/3", env=os.environ | {"ISDF_AUTHOR": "desk 2"})
    assert pairs(store, "partOf") == [("NZ/3", "NZ/1")]
    run("unlink", "NZ/1", "has part", "NZ/3", "--author", "desk 3")
    assert pairs(store, "partOf") == []
    run("delete", "Water", "--author", "desk 4")
    run("rollback", "--author", "desk 5")
    run("remove", "f.csv", "--author", "desk 6")
    lines = [re.split(" {2,}", line)[2:] for line in run("log").stdout.splitlines()[2:-1]]
    assert [line[0] for line in lines] == [
        "desk 6",
        "desk 5",
        "desk 4",
        "desk 3",
        "desk 2",
        "desk 1",
    ]
    assert [line[1:] for line in lines[2:]] == [
        ["delete", "function “Water” (NZ/1)"],
        ["unlink", "NZ/1 has part NZ/3"],
        ["merge", "“Dams” (NZ/2) into “Weirs” (NZ/3)"],
        ["link", "NZ/2 part of NZ/1"],
    ]


def test_conflicts_are_listed_for_programs_too(run, store, write):
    assert "no conflicts" in run("conflicts").stderr
    store.edit("NZ/2", set={"authorised_name": "=Ours"}, author="desk 1")
    store.add([write("f.csv", SHEET.replace("Dams", "Theirs"))])
    (conflict,) = json.loads(run("conflicts", "--format", "json").stdout)
    assert (conflict["edited"], conflict["in_file"]) == (["=Ours"], ["Theirs"])
    (row,) = csv.DictReader(io.StringIO(run("conflicts", "--format", "csv").stdout))
    assert (row["edited"], row["replaced"], row["author"]) == ("'=Ours", "Dams", "desk 1")
    assert "isdf settle" in run("validate", "--fail-on", "warning", code=1).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("edit NZ/2", "--set, --add or --unset"),
        ("edit NZ/2 --set history", "FIELD=VALUE"),
        ("edit NZ/2 --add other_names=A --add other_names=B", "twice"),
        ("edit NZ/2 --set histroy=H", "Did you mean history?"),
        ("edit NZ/9 --set history=H", "Nothing has"),
        ("create function", "needs a value"),
        ("settle NZ/2", "--keep"),
    ],
)
def test_bad_input_is_an_error_that_changes_nothing(run, store, arguments, message):
    assert message in run(*arguments.split(), code=2).stderr
    assert len(store.log()) == 1


def test_an_edit_makes_no_store(tmp_path):
    assert "no store" in isdf("delete", "F1", cwd=tmp_path, code=2).stderr
    assert list(tmp_path.iterdir()) == []


def shown_for(monkeypatch, moments, *, is_terminal):
    """Sends a step at each (second, text, share), and returns what is written."""
    stream, now = io.StringIO(), [0]
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setenv("COLUMNS", "60")
    progress = ProgressLine(lambda: now[0])
    for now[0], text, share in moments:
        step = Step(text)
        step.share = share
        progress(step)
    progress.clear()
    return stream.getvalue()


def test_a_terminal_gets_a_bar_with_the_time_left(monkeypatch):
    moments = [
        (0, "Reading", 0),
        (60, "Reading", 0.25),
        (60.01, "Reading", 0.3),
        (99, "名" * 50, 0.1),
    ]
    _, *lines, last = shown_for(monkeypatch, moments, is_terminal=True).split("\r\x1b[K")
    assert lines == [
        "░░░░░░░░░░░░░░░░░░░░   0%  Reading…",
        "█████░░░░░░░░░░░░░░░  25%  3 min left  Reading…",
        "██████░░░░░░░░░░░░░░  30%  4 min left  " + "名" * 10,
    ]
    assert last == ""


def test_a_log_gets_each_step_once_at_most(monkeypatch):
    moments = [(1, "Quick", 0), (5, "Reading", 0.1), (50, "Reading", 0.2), (60, "Linking", 0.5)]
    assert shown_for(monkeypatch, moments, is_terminal=False) == "Reading…\nLinking…\n"


def test_ctrl_c_ends_with_one_line_and_changes_nothing(store, write):
    store.add([write("f.csv", SHEET)])
    large = write("g.csv", FUNCTIONS + "".join(f"G{n},Task,Task {n},1900\n" for n in range(30_000)))
    screen, terminal = os.openpty()
    command = [*COMMAND, "import", str(large), "--store", str(store.path)]
    with subprocess.Popen(
        command,
        stderr=terminal,
        start_new_session=True,
        preexec_fn=heed_ctrl_c,
    ) as process:
        os.close(terminal)
        written = b""
        while b"Indexing" not in written:
            written += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
        written += read_to_the_end(screen)
    assert process.returncode == 130
    assert written.count(b"\n") == 1
    assert written.endswith(b"\r\x1b[KStopped.\r\n")
    assert [each.name for each in store.sources()] == ["f.csv"]


def read_to_the_end(screen):
    """Linux reports the end of a terminal's output as an error."""
    written = b""
    try:
        while more := os.read(screen, 4096):
            written += more
    except OSError:
        pass
    os.close(screen)
    return written
