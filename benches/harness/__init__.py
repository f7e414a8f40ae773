"""What the suites share: instances, checked runs of shoptune and its peers, and tables."""

from .bench import ROOT, Bench, Run
from .instance import Instance, Json
from .tables import Table, gap, gap_table, grouped, on_all_cores, percent

__all__ = [
    "ROOT",
    "Bench",
    "Instance",
    "Json",
    "Run",
    "Table",
    "gap",
    "gap_table",
    "grouped",
    "on_all_cores",
    "percent",
]
