import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright

import isdf_graph
from helpers import Server, program
from isdf_graph.common.assets import example_files

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")

# A worker takes a file at a time. These go first, so that none is left to run alone at the end.
LONGEST_FILES = [
    "test_more_archives",
    "test_killing",
    "test_in_chromium",
    "test_state_machine",
    "test_rules",
    "test_durability",
    "test_browser",
    "test_export",
    "test_linked_data",
    "test_oracle",
    "test_external",
    "test_real_data",
    "test_stored_findings",
    "test_pages",
    "test_imports_in_browser",
    "test_withholding",
    "test_undoing",
    "test_staging",
    "test_under_load",
]


def pytest_collection_modifyitems(items):
    ranks = {name: rank for rank, name in enumerate(LONGEST_FILES)}
    items.sort(key=lambda item: ranks.get(item.path.stem, len(ranks)))


@pytest.fixture(scope="session")
def archives():
    """Real archives' files. They are other people's work, so they are read in place."""
    default = Path(__file__).resolve().parents[2] / "shared" / "archives"
    folder = Path(os.environ.get("ISDF_ARCHIVES", default))
    if not folder.is_dir():
        message = f"the archives' files are not at {folder}; set ISDF_ARCHIVES"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    return folder


@pytest.fixture(scope="session")
def more_archives(archives):
    """The second set, which lies beside the first."""
    folder = archives.with_name("more-archives")
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"there is no folder {folder}")
    return folder


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def notices():
    return []


@pytest.fixture
def store(tmp_path, notices):
    return isdf_graph.Store(tmp_path / "store", notify=notices.append)


@pytest.fixture(scope="session")
def examples(tmp_path_factory):
    store = isdf_graph.Store(tmp_path_factory.mktemp("examples") / "store")
    store.add(example_files(), validate=False)
    return store


@pytest.fixture(scope="session")
def server(examples):
    with Server("--store", examples.path, "--query-timeout", "2") as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    path = program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)
