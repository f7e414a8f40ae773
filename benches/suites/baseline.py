"""This build beside another, such as the last release. It runs if the variable SHOPTUNE_BASELINE names that binary."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import sqrt
from pathlib import Path
from statistics import mean, stdev

from harness import Bench, Instance, Table, gap, percent

from .flow import hard_files, usual_seconds
from .job_shop import classic
from .parallel import with_setups

SEEDS = (1, 2)
Case = tuple[str, Sequence[Instance], Callable[[Instance], float]]


def row(bench: Bench, case: Case) -> list[object]:
    name, instances, seconds = case
    builds = [replace(bench, binary=Path(os.environ["SHOPTUNE_BASELINE"])), bench]
    gaps: list[list[float]] = [[], []]
    for instance in instances:
        for seed in SEEDS:
            # The two take turns to go first, so that a drift in the machine's speed favours neither.
            for which in (seed % 2, 1 - seed % 2):
                value = builds[which].solve(instance, seconds(instance), seed=seed).value
                gaps[which].append(gap(value, instance.best))
    changes = [new - old for old, new in zip(*gaps)]
    error = stdev(changes) / sqrt(len(changes))
    return [name, len(changes), *map(percent, gaps), f"{mean(changes):+.2f} ± {error:.2f}"]


def table(bench: Bench, cases: Sequence[Case]) -> Table:
    return Table(
        "Mean gap to the best known value beside the baseline, one thread, in pairs of runs with equal time and seed. "
        "The change is in points of per cent, with its standard error.",
        ["Problems", "Pairs", "Baseline", "This build", "Change"],
        [row(bench, case) for case in cases if case[1]],
    )


def headline(bench: Bench) -> Table:
    """The six figures of the README."""
    cases: list[Case] = [
        ("Flow-shop makespan", hard_files(bench), usual_seconds),
        ("Flow-shop flowtime", bench.public("taillard-flow/*", objective="total-flowtime"), usual_seconds),
        ("No-wait makespan", bench.public("taillard-flow/Ta*", "no-wait"), usual_seconds),
        ("Job shops", classic(bench, "ta[0-7][1-3]"), lambda _: 2),
        ("Flexible job shops", bench.public("flexible/*"), lambda _: 2),
        ("Parallel machines with setups", with_setups(bench, True), lambda _: 2),
    ]
    return table(bench, cases)


def generated(bench: Bench) -> Table:
    return table(bench, [(it, bench.references(it), lambda _: 1) for it in ("shop-floor", "parallel", "lot-sizing")])


PARTS = {"headline": headline, "generated": generated} if "SHOPTUNE_BASELINE" in os.environ else {}
