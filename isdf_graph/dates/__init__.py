"""Reads dates as archivists write them. The text is always kept."""

from isdf_graph.dates.order import DateOrder, settle_order
from isdf_graph.dates.periods import Period, read_periods, with_reading

__all__ = ["DateOrder", "Period", "read_periods", "settle_order", "with_reading"]
