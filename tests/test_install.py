"""The package works outside the checkout. The dependencies come from this environment."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from helpers import ROOT, Server


def run(*command, **options):
    subprocess.run(list(map(str, command)), check=True, capture_output=True, **options)


def install_and_serve(requirement, tmp_path):
    target, empty = tmp_path / "site", tmp_path / "empty"
    empty.mkdir()
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        target,
        requirement,
    )
    env = os.environ | {"PYTHONPATH": str(target)}
    where = subprocess.check_output(
        [
            sys.executable,
            "-c",
            "import isdf_graph.common.assets as a, isdf_api as b; print(a.SHAPES, b.__file__)",
        ],
        env=env,
        cwd=empty,
        text=True,
    )
    assert all(path.startswith(str(target)) for path in where.split())
    with Server(cwd=empty, command=[target / "bin" / "isdf"], env=env) as server:
        assert (
            len(
                server.get("/api/questions/who", about="C0740-F012-007", date="1995").json()["rows"]
            )
            == 4
        )
        assert server.get("/shapes").status_code == 200


def test_a_wheel(tmp_path):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        tops = {name.partition("/")[0] for name in archive.namelist()}
    assert {top for top in tops if "dist-info" not in top} == {"isdf_graph", "isdf_api"}
    install_and_serve(wheel, tmp_path)


@pytest.mark.skipif(
    not (ROOT / ".git").exists() or not shutil.which("git"), reason="not a git checkout"
)
def test_a_git_url(tmp_path):
    install_and_serve(f"git+{ROOT.as_uri()}", tmp_path)
