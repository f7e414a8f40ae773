"""No-wait makespan, on Taillard's files and beyond."""

from random import Random
from statistics import mean

from harness import Bench, Instance, Table, gap, gap_table, grouped, percent
from harness.generate import due_dates


def taillard(bench: Bench, pattern: str = "Ta*") -> list[Instance]:
    return bench.public(f"taillard-flow/{pattern}", kind="no-wait")


def usual_seconds(instance: Instance) -> float:
    return instance.jobs * instance.machines / 2000


def gaps(bench: Bench) -> Table:
    rows = []
    instances = taillard(bench)
    short = {instance: bench.solve(instance, 0.01) for instance in instances}
    usual = {instance: bench.solve(instance, usual_seconds(instance)) for instance in instances}
    compact = {instance: bench.solve(instance, usual_seconds(instance), compact=True) for instance in instances}
    for size, members in (grouped(instances) | {"**all**": instances}).items():
        quality = [percent(gap(runs[one].value, one.best) for one in members) for runs in (short, usual, compact)]
        proven = sum(usual[one].result["stop"] == "optimal" for one in members)
        rows.append([size, len(members), *quality, proven, mean(usual[one].seconds for one in members)])
    return Table(
        "No-wait makespan on Taillard's files: mean gap of `auto` to the best known value, one thread, seed 1. "
        "The last two columns are for n·m/2 ms: the runs that ended with a proof, and the whole process's mean time.",
        ["Class", "Instances", "10 ms", "n·m/2 ms", "`--compact`, n·m/2 ms", "Proven optimal", "Seconds"],
        rows,
    )


def peer(bench: Bench) -> Table:
    return gap_table(
        "No-wait makespan: mean gap to the best known value on the first file of six classes, one thread each.",
        taillard(bench, "Ta0[0-5]1*"),
        {
            "`auto`, n·m/2 ms": lambda instance: bench.solve(instance, usual_seconds(instance)).value,
            "`hs`, n·m/2 ms": lambda instance: bench.solve(instance, usual_seconds(instance), method="hs").value,
            "CP-SAT, 5 s": lambda instance: bench.peer("cp-sat", instance, 5).found,
        },
    )


def scale(bench: Bench) -> Table:
    """Beyond Taillard's sizes no best value is known, so the measure is the bound of the longest run."""
    limits, rows = (0.2, 2, 30), []
    for jobs in filter(lambda jobs: bench.wanted(f"{jobs}x20"), (1000, 2000, 5000)):
        instance = bench.custom(f"{jobs}x20", due_dates(Random(1), jobs, 20) | {"kind": "no-wait"})
        runs = [bench.solve(instance, seconds) for seconds in limits]
        rows.append([instance.size, *(run.value for run in runs), runs[-1].result["bounds"][0]])
    return Table(
        "No-wait makespan of `auto` on large random shops with times from 1 to 99, one thread, seed 1.",
        ["Size", *(f"{seconds} s" for seconds in limits), f"Lower bound after {limits[-1]} s"],
        rows,
    )


PARTS = {"gaps": gaps, "peer": peer}
LONG_PARTS = {"scale": scale}
