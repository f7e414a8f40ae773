"""Markdown tables, and the one that most suites need."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from os import cpu_count
from statistics import mean
from typing import TypeVar

from .instance import Instance

Group = Callable[[Instance], str]
Measure = Callable[[Instance], float | None]
Item = TypeVar("Item")


@dataclass
class Table:
    """Figures under a caption that gives their method. A cell that is None shows as a dash."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def markdown(self) -> str:
        rule = ["---"] + ["---:"] * (len(self.header) - 1)
        lines = [" | ".join(map(cell, row)) for row in [self.header, rule, *self.rows]]
        return "\n".join([self.caption, "", *(f"| {line} |" for line in lines)])


def cell(value: object) -> str:
    if value is None:
        return "–"
    return f"{value:.2f}" if isinstance(value, float) else str(value)


def gap(value: float, best: float | None) -> float:
    """How far `value` lies above `best`, in per cent."""
    if not best:
        raise ValueError("a gap needs a best value above zero")
    return 100 * (value - best) / best


def percent(gaps: Iterable[float | None]) -> str:
    """The mean of some gaps. Runs that found nothing (None) are left out of it, and counted."""
    every = list(gaps)
    found = [one for one in every if one is not None]
    if not found:
        return "none found"
    return f"{mean(found):.2f}%" + (f" ({len(every) - len(found)} unsolved)" if len(found) < len(every) else "")


def on_all_cores(measure: Callable[[Item], int], items: Iterable[Item]) -> list[int]:
    """Only for runs with a work or evaluation limit, whose results do not depend on what runs beside them."""
    with ThreadPoolExecutor(cpu_count()) as pool:
        return list(pool.map(measure, items))


def by_size(instance: Instance) -> str:
    return instance.size


def grouped(instances: Iterable[Instance], group: Group = by_size) -> dict[str, list[Instance]]:
    """The instances of each class, in order of first appearance."""
    classes = defaultdict(list)
    for instance in instances:
        classes[group(instance)].append(instance)
    return dict(classes)


def gap_table(
    caption: str, instances: Sequence[Instance], columns: Mapping[str, Measure], group: Group = by_size
) -> Table:
    """The mean gap to the best known value, for each class and over all. A column gives the value reached."""

    def gaps_of(instance: Instance) -> list[float | None]:
        values = (measure(instance) for measure in columns.values())
        return [None if value is None else gap(value, instance.best) for value in values]

    gaps = {instance: gaps_of(instance) for instance in instances}
    classes = grouped(instances, group)
    if len(classes) > 1:
        classes["**all**"] = list(instances)
    rows = [
        [name, len(members), *map(percent, zip(*(gaps[member] for member in members)))]
        for name, members in classes.items()
    ]
    return Table(caption, ["Class", "Instances", *columns], rows)
