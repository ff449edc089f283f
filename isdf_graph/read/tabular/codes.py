"""Finds the hierarchy in a list of classification codes."""

import re
from collections.abc import Callable

# The parts of a code. A parent's key is the start of its children's keys.
Key = tuple[str, ...]


def _segments(code: str) -> Key:
    """Splits a code into its runs of digits and of letters: A.10.2 gives A, 10 and 2."""
    return tuple(re.findall(r"\d+|[^\W\d_]+", code.upper()))


def _without_zero_segments(code: str) -> Key:
    """Splits a code into segments, and drops the zeros at its end: 1.2.00 gives 1 and 2."""
    key = _segments(code)
    while len(key) > 1 and not key[-1].strip("0"):
        key = key[:-1]
    return key


def _characters(code: str) -> Key:
    """Splits a code into single letters and digits: A12 gives A, 1 and 2."""
    return tuple(re.sub(r"[\W_]", "", code.upper()))


def _without_zeros(code: str) -> Key:
    """Splits a code into characters, and drops the zeros at its end: 1200 gives 1 and 2."""
    whole = "".join(_characters(code))
    return tuple(whole.rstrip("0") or whole[:1])


def _parents(codes: list[str], key_of: Callable[[str], Key]) -> dict[str, str]:
    """Returns each code's parent, which is the code with the longest key that starts its own."""
    keys = {code: key_of(code) for code in codes}
    # Of several codes with one key, the first is kept.
    by_key = {key: code for code, key in reversed(keys.items())}
    parents = {}
    for code, key in keys.items():
        for length in range(len(key) - 1, 0, -1):
            if parent := by_key.get(key[:length]):
                parents[code] = parent
                break
    return parents


def _are_serial(codes: list[str]) -> bool:
    """Returns whether the codes are running numbers, perhaps with a few gaps.

    1 to 20 has 1, 10 and 11 in it, and is no hierarchy.
    """
    endings = [re.search(r"\d{1,18}$", code) for code in codes]
    numbers = {int(ending[0]) for ending in endings if ending}
    return len(numbers) == len(set(codes)) and max(numbers) - min(numbers) < len(numbers) * 1.3


def parents_from_codes(codes: list[str], *, by_separators_only: bool) -> dict[str, str]:
    """Returns each code's parent, or nothing if the codes do not form a hierarchy.

    With `by_separators_only`, a run of digits is never split, so 111 is not part of 110.

    >>> parents_from_codes(["1", "1.1", "1.10", "10"], by_separators_only=True)
    {'1.1': '1', '1.10': '1'}
    >>> parents_from_codes(["100", "110", "111", "200"], by_separators_only=False)
    {'110': '100', '111': '110'}
    """
    codes = [code for code in dict.fromkeys(codes) if code]
    schemes = [_segments, _without_zero_segments]
    unseparated = bool(codes) and all(map(str.isalnum, codes))
    if unseparated and not by_separators_only and not _are_serial(codes):
        same_length = len(set(map(len, codes))) == 1
        keys = [_characters(code) for code in codes]
        if keys == sorted(keys):
            schemes.append(_without_zeros if same_length else _characters)
    best: dict[str, str] = {}
    for scheme in schemes:
        parents = _parents(codes, scheme)
        # A later scheme must show much more than an earlier one, which is surer.
        is_better = len(parents) > len(best) * 1.5 or (unseparated and len(parents) >= len(best))
        linked = {*parents, *parents.values()}
        if is_better and len(linked) * 2 >= len(codes):
            best = parents
    return best
