"""Joins the three parts in which AtoM keeps a date."""

from functools import lru_cache

from isdf_graph.dates import read_periods, with_reading, with_standard


@lru_cache(maxsize=65536)
def date_text(words: str, start: str, end: str) -> str:
    """Returns one date text from AtoM's display date, start date and end date.

    >>> date_text("", "1900", ""), date_text("1900-", "1900", ""), date_text("The war", "1914", "1918")
    ('1900 / ?', '1900-', 'The war [= 1914 / 1918]')
    """
    if not start and not end:
        return words
    if words and not end:
        # With no end given, only the words can say whether the end is open.
        if any(period.earliest for period in read_periods(words)):
            return words
        return with_reading(words, f"{start} / ?")
    if start == end:
        return with_standard(words, start)
    return with_standard(words, f"{start or '?'} / {end or '?'}")
