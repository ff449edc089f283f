"""Works out whether a file puts the day or the month first."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

DateOrder = Literal["dmy", "mdy"]

_NUMERIC = re.compile(r"(?<!\d)(?<!\d{4}[-.])(\d\d?) ?([-/.]) ?(\d\d?) ?\2 ?\d{4}(?!\d|-\d\d-)")


def settle_order(texts: Iterable[str]) -> DateOrder | None:
    """Returns the order of day and month that the dates prove.

    Returns None if they prove neither order, or both.

    >>> settle_order(["3/4/2007", "22/10/2007"])
    'dmy'
    """
    proven: set[DateOrder] = set()
    for text in texts:
        for first, _, second in _NUMERIC.findall(unicodedata.normalize("NFKC", text)):
            if 12 < int(first) <= 31 and 1 <= int(second) <= 12:
                proven.add("dmy")
            elif 12 < int(second) <= 31 and 1 <= int(first) <= 12:
                proven.add("mdy")
    return proven.pop() if len(proven) == 1 else None
