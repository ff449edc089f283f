"""Finds the hierarchy in a list of classification codes."""

import re
from collections.abc import Callable

Key = tuple[str, ...]


def _segments(code: str) -> Key:
    return tuple(re.findall(r"\d+|[^\W\d_]+", code.upper()))


def _without_zero_segments(code: str) -> Key:
    key = _segments(code)
    while len(key) > 1 and not key[-1].strip("0"):
        key = key[:-1]
    return key


def _characters(code: str) -> Key:
    return tuple(re.sub(r"[\W_]", "", code.upper()))


def _without_zeros(code: str) -> Key:
    whole = "".join(_characters(code))
    return tuple(whole.rstrip("0") or whole[:1])


def _parents(codes: list[str], key_of: Callable[[str], Key]) -> dict[str, str]:
    keys = {code: key_of(code) for code in codes}
    by_key = {key: code for code, key in reversed(keys.items())}
    found = {}
    for code, key in keys.items():
        if parent := next(
            filter(None, (by_key.get(key[:n]) for n in range(len(key) - 1, 0, -1))), None
        ):
            found[code] = parent
    return found


def _are_serial(codes: list[str]) -> bool:
    """1 to 20 has 1, 10 and 11 in it, and is no hierarchy."""
    numbers = sorted({int(found[0]) for code in codes if (found := re.search(r"\d{1,18}$", code))})
    return len(numbers) == len(set(codes)) and numbers[-1] - numbers[0] < len(numbers) * 1.3


def parents_from_codes(codes: list[str], *, by_separators_only: bool) -> dict[str, str]:
    """Each code's parent, or nothing if the codes do not form a hierarchy.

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
        in_order = [*map(_characters, codes)] == sorted(map(_characters, codes))
        schemes += [_without_zeros if same_length else _characters] if in_order else []
    best: dict[str, str] = {}
    for scheme in schemes:
        parents = _parents(codes, scheme)
        # A later scheme must show much more than an earlier one, which is surer.
        is_better = len(parents) > len(best) * 1.5 or (unseparated and len(parents) >= len(best))
        if is_better and len({*parents, *parents.values()}) * 2 >= len(codes):
            best = parents
    return best
