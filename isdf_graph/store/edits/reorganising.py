"""Records a reorganisation: on one date, some functions pass from one body to another."""

import re
from dataclasses import replace

from isdf_graph.common.errors import IsdfError
from isdf_graph.common.messages import message
from isdf_graph.common.text import one_line
from isdf_graph.dates import DateOrder, Period, from_ends, read_periods
from isdf_graph.link.entities import Entity
from isdf_graph.model.descriptions import Reference, Statement
from isdf_graph.store.edits.dated_links import DatedLink, DatedLinks
from isdf_graph.store.edits.finding import name_of
from isdf_graph.store.edits.links import Links

_SEPARATOR = re.compile(r"\s*[-–—/～〜]|\s+\w+\s+")


def read_day(text: str) -> Period:
    """Returns the one day, month or year that a text gives."""
    periods = read_periods(one_line(text))
    if len(periods) != 1 or periods[0].problem or not periods[0].earliest or "/" in periods[0].edtf:
        raise IsdfError(message("Give one day, month or year, such as 1987-04-01 or 1987."))
    day = periods[0]
    # The links may come from files that write the day and the month in either order.
    is_plain = all(_edtf_of(day.text, order) == [day.edtf] for order in ("dmy", "mdy"))
    return day if is_plain else replace(day, text=day.edtf)


def _sortable(date: str) -> tuple[int, str]:
    return int(date[:-6]), date[-5:]


def _is_before(one: str | None, other: str | None) -> bool:
    """Tells whether both days are known, and the one is the earlier."""
    return one is not None and other is not None and _sortable(one) < _sortable(other)


def may_hold_on(period: Period, day: Period) -> bool:
    return not (_is_before(period.latest, day.earliest) or _is_before(day.latest, period.earliest))


def _edtf_of(text: str, order: DateOrder | None) -> list[str]:
    return [period.edtf for period in read_periods(text, order)]


def _earliest_end(period: Period) -> str | None:
    """Returns the first day on which a period may have ended: 1 January for one that ends in a year."""
    ends = read_periods(period.edtf.rpartition("/")[2])
    return period.earliest_end or (ends[0].earliest if ends else period.latest)


def closed_on(period: Period, day: Period, order: DateOrder | None = None) -> str:
    """Returns the text of a period that ends on a day. It keeps the archivist's words for the start.

    >>> closed_on(read_periods("c. 1900-")[0], read_day("1987"))
    'c. 1900 - 1987'
    """
    start = period.edtf.partition("/")[0].removeprefix("..")
    plain = from_ends(start, day.edtf)
    for separator in _SEPARATOR.finditer(period.text):
        text = from_ends(period.text[: separator.start()], day.text)
        if _edtf_of(text, order) == _edtf_of(plain, order):
            return text
    return plain


def opened_on(day: Period, end: str) -> str:
    """Returns the text of a period that starts on a day, and ends on an EDTF date or not at all."""
    wanted = [f"{day.edtf}/{end or '..'}"]
    texts = [f"{day.text}-{end}", from_ends(day.text, end)]
    # A bare dash between two full dates would be hard to read.
    for text in texts if day.text.isdecimal() or not end else texts[1:]:
        if _edtf_of(text, None) == wanted:
            return text
    return wanted[0]


class Reorganisation:
    def __init__(
        self, links: Links, dated: DatedLinks, day: Period, old: Entity, new: Entity
    ) -> None:
        if old.id == new.id:
            raise IsdfError(message("The functions must pass to another body."))
        self._links, self._dated = links, dated
        self._day, self._old, self._new = day, old, new
        self.notices: list[str] = []

    def pass_on(self, function: Entity) -> None:
        """Closes the old body's links to a function, and opens one to the new body.

        If an old link was known to end later, the new one ends then.
        """
        links = self._dated.between(function, "performedBy", self._old)
        for link in links:
            self._require_readable(link)
        held = [each for each in links if self._periods_then(each) or not each.periods]
        if not held:
            raise IsdfError(
                message(
                    "%(body)s is not known to have performed %(function)s on %(date)s.",
                    body=name_of(self._old),
                    function=name_of(function),
                    date=self._day.text,
                )
            )
        periods = [period for link in held for period in self._periods_then(link)]
        self._close(held, links)
        for period in periods:
            if (
                not self._runs_on(period)
                and (period.latest or "")[:-6] != (self._day.latest or "")[:-6]
            ):
                self.notices.append(
                    message(
                        "The old link to %(function)s keeps its dates “%(dates)s”, "
                        "as they may end on that date.",
                        function=name_of(function),
                        dates=period.text,
                    )
                )
        if self._is_held_already(function):
            self.notices.append(
                message(
                    "%(body)s has %(function)s already, so no link is opened for it.",
                    body=name_of(self._new),
                    function=name_of(function),
                )
            )
        else:
            self._add(function, "performedBy", opened_on(self._day, self._later_end(periods)))

    def _is_held_already(self, function: Entity) -> bool:
        """Tells whether the new body is known to have a function from the day or earlier, and after it."""
        links = self._dated.between(function, "performedBy", self._new)
        return any(
            period.earliest and self._runs_on(period) and (period.ongoing or period.latest)
            for link in links
            for period in link.periods
        )

    def state_succession(self) -> None:
        self._add(self._old, "hasSuccessor", self._day.text)

    def _add(self, subject: Entity, relation: str, dates: str) -> None:
        statement = Statement("", Reference(()), relation, Reference(()), dates=[dates])
        self._links.add(subject, statement, self._new)

    def _periods_then(self, link: DatedLink) -> list[Period]:
        return [period for period in link.periods if may_hold_on(period, self._day)]

    def _runs_on(self, period: Period) -> bool:
        """Tells whether a period holds on the day, and its stated end is not one that the day may be."""
        ends_by_then = period.latest and not _is_before(self._day.latest, _earliest_end(period))
        return may_hold_on(period, self._day) and not ends_by_then

    def _later_end(self, periods: list[Period]) -> str:
        running = [period for period in periods if self._runs_on(period)]
        if not running or any(
            period.latest is None or "/" not in period.edtf for period in running
        ):
            return ""
        return max(running, key=lambda each: _sortable(each.latest or "")).edtf.partition("/")[2]

    def _close(self, held: list[DatedLink], all_between: list[DatedLink]) -> None:
        changing = [
            link for link in held if not link.periods or any(map(self._runs_on, link.periods))
        ]
        self._dated.remove(changing, all_between)
        for link in changing:
            dates = [
                closed_on(each, self._day, link.date_order) if self._runs_on(each) else each.text
                for each in link.periods
            ]
            self._dated.state(
                link, link.relation, dates or [from_ends("", self._day.edtf)], link.notes
            )

    def _require_readable(self, link: DatedLink) -> None:
        for period in link.periods:
            if not period.edtf:
                raise IsdfError(
                    message(
                        "The link to %(function)s has the dates “%(dates)s”, which cannot be read. "
                        "Correct them first.",
                        function=name_of(link.entity),
                        dates=period.text,
                    )
                )
