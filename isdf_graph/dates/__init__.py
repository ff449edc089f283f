"""Reads dates as archivists write them. The text is always kept."""

from isdf_graph.dates.notation import (
    from_ends,
    read_periods,
    with_alternative,
    with_reading,
    with_standard,
)
from isdf_graph.dates.order import DateOrder, settle_order
from isdf_graph.dates.periods import Period

__all__ = [
    "DateOrder",
    "Period",
    "from_ends",
    "read_periods",
    "settle_order",
    "with_alternative",
    "with_reading",
    "with_standard",
]
