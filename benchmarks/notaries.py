"""Writes copies of real finding aids and authority records, each copy with identifiers of its own.

The originals are a sample of the Paris notaries' archives, from the Archives nationales de France.
One copy has about 50,000 records and 1,120 agents. The agents of all copies perform the same
functions, which the activity thesaurus describes.
"""

import argparse
import os
import re
import shutil
import tarfile
from collections.abc import Iterator
from pathlib import Path

_SAMPLE = "more-archives/anf-notaries/sample.tar.gz"
_THESAURUS = "anf-source/vocabularies/FRAN_RI_011_activityTypes.rdf"

# Each pattern ends at the place in an identifier where the copy's mark goes.
_BEFORE_MARK = (
    # The numbers of authority records and finding aids: in file names, recordId, eadid and links.
    re.compile(rb"FRAN_(?:NP|IR)_"),
    # Reference codes, and the other identifiers of an agent. An empty one stays empty.
    re.compile(rb"<(?:unitid|otherRecordId|entityId)\b[^>]*(?<!/)>\s*(?=[^<]*\w)"),
    # The ids of components, and the links to them.
    re.compile(rb'<(?:c|archdesc)\b[^>]*\sid="'),
    re.compile(rb'href="FRAN_IR_[^"#]*#'),
)


def archives_folder() -> Path:
    """Returns the folder of real archives' files: $ISDF_ARCHIVES, or ../shared/archives."""
    default = Path(__file__).resolve().parents[2] / "shared" / "archives"
    return Path(os.environ.get("ISDF_ARCHIVES", default))


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise SystemExit(f"There is no file {path}. Set ISDF_ARCHIVES to the archives' folder.")
    return path


def _originals() -> Iterator[tuple[str, bytes]]:
    """Yields the name and the bytes of each file in the sample."""
    with tarfile.open(_existing(archives_folder().parent / _SAMPLE)) as sample:
        for member in sample:
            file = sample.extractfile(member)
            if file is not None:
                yield Path(member.name).name, file.read()


def _with_mark(text: bytes, copy: int) -> bytes:
    """Puts the number of the copy into each identifier.

    >>> _with_mark(b'<c id="a1"><unitid>MC/7</unitid><ref href="FRAN_IR_041#a1"/>', 2)
    b'<c id="K2-a1"><unitid>K2-MC/7</unitid><ref href="FRAN_IR_K2-041#K2-a1"/>'
    """
    for pattern in _BEFORE_MARK:
        text = pattern.sub(rb"\g<0>K%d-" % copy, text)
    return text


def write_copies(folder: Path, copies: int) -> None:
    """Writes each copy into a subfolder, and the thesaurus once beside them."""
    thesaurus = _existing(archives_folder() / _THESAURUS)
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(thesaurus, folder / thesaurus.name)
    for name, content in _originals():
        for copy in range(1, copies + 1):
            path = folder / f"copy-{copy}" / _with_mark(name.encode(), copy).decode()
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(_with_mark(content, copy))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.notaries", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("copies", type=int, help="10 gives about 500,000 records")
    options = parser.parse_args()
    write_copies(options.folder, options.copies)
