import pytest

from edited_archive import FILES, SHEET, Archive


@pytest.fixture(autouse=True)
def _equals_a_rebuild(store):
    yield
    if store.path.exists():
        graph, findings = set(store.graph()), store.validate().findings
        store.rebuild()
        assert set(store.graph()) == graph
        assert store.validate().findings == findings


@pytest.fixture(params=FILES)
def archive(request, store, write):
    return Archive(store, write, request.param, FILES[request.param])


@pytest.fixture
def sheet(store, write):
    return Archive(store, write, "f.csv", SHEET)
