"""Parallel machines: the public files, generated problems, and the design of the `mhs` paper."""

from collections.abc import Callable, Sequence
from itertools import product
from statistics import mean

from harness import Bench, Instance, Json, Table, gap_table

LARGE = 50
# The paper's levels of jobs, machines, resources, longest setup and release factor.
DESIGN = list(product((30, 40, 50), (4, 6, 8), (1, 2, 3), (9, 49, 99, 124), (0.6, 1.0, 1.4)))
PUBLISHED_DEVIATION = 1.57
DESIGN_SECONDS = 0.1


def against_cp_sat(
    bench: Bench, what: str, instances: Sequence[Instance], seconds: float, group: Callable[[Instance], str]
) -> Table:
    caption = f"{what}: mean gap to the best known makespan in {seconds:g} s each, one thread, seed 1."
    caption += " `mhs` may stop long before that, by its own rule."
    columns: dict[str, Callable[[Instance], float | None]] = {
        "`auto`": lambda instance: bench.solve(instance, seconds).value,
        "`mhs`": lambda instance: bench.solve(instance, seconds, method="mhs").value,
        "CP-SAT": lambda instance: bench.peer("cp-sat", instance, seconds).found,
    }
    return gap_table(caption, instances, columns, group)


def with_setups(bench: Bench, large: bool) -> list[Instance]:
    instances = sorted(bench.public("parallel-setups/*"), key=lambda instance: instance.jobs)
    return [instance for instance in instances if (instance.jobs >= LARGE) == large]


def by_jobs(instance: Instance) -> str:
    return f"{instance.jobs} jobs"


def setups(bench: Bench) -> list[Table]:
    return [
        against_cp_sat(bench, "Vallada and Ruiz's large files", with_setups(bench, True), 2, by_jobs),
        against_cp_sat(bench, "Their small files", with_setups(bench, False), 0.2, by_jobs),
    ]


def resources(bench: Bench) -> Table:
    instances = sorted(bench.public("parallel-resources/*"), key=lambda instance: not instance.proven)
    what = "Fanjul-Peyro, Perea and Ruiz's files"
    return against_cp_sat(bench, what, instances, 1, lambda instance: "proven" if instance.proven else "open")


def generated(bench: Bench) -> Table:
    what = "Setups, releases and resources, against an annealer's 20 s"
    return against_cp_sat(bench, what, bench.references("parallel"), 0.5, lambda instance: instance.name)


def published_bound(problem: Json) -> float:
    """The largest of the paper's three bounds. The first two are not true bounds, and may pass the optimum."""
    jobs, tables = problem["jobs"], [machine["setup"] for machine in problem["machines"]]
    times = [min(job["operations"][0]["on"].values()) for job in jobs]
    setups = [
        min(min(table["first"][j], *(row[j] for i, row in enumerate(table["after"]) if i != j)) for table in tables)
        for j in range(len(jobs))
    ]
    bound: float = max(job["release"] + time + setup for job, time, setup in zip(jobs, times, setups))
    lead = min(job["release"] for job in jobs) + sum(setups) // len(tables)
    for resource in problem["resources"]:
        excess = [2 * job.get("needs", {}).get(resource["name"], 0) - resource["capacity"] for job in jobs]
        over = sum(time for time, beyond in zip(times, excess) if beyond > 0)
        half = sum(time for time, beyond in zip(times, excess) if beyond == 0)
        under = sum(times) - over - half
        bound = max(bound, lead + over + half / 2, lead + (over + half) / 2 + under / len(tables))
    return bound


def design(bench: Bench) -> Table:
    deviations: dict[str, list[list[float]]] = {}
    for seed, levels in enumerate(DESIGN, 1):
        for instance in bench.generated([" ".join(map(str, ["parallel", seed, *levels]))]):
            bound = published_bound(instance.problem)
            mhs = bench.solve(instance, method="mhs", evaluations=10**7)
            hs = bench.solve(instance, method="hs", evaluations=mhs.result["evaluations"])
            auto = bench.solve(instance, DESIGN_SECONDS)
            row = [abs(run.value - bound) / bound for run in (hs, mhs, auto)]
            deviations.setdefault(by_jobs(instance), []).append(row)
    deviations["**all**"] = [row for rows in deviations.values() for row in rows]
    caption = (
        "The paper's design, one random instance for each combination of its levels: the mean distance from the "
        "paper's own bound, as a multiple of that bound. `mhs` runs to its own stop, `hs` gets as many "
        f"evaluations, and `auto` gets {DESIGN_SECONDS:g} s. The paper's instances are not published."
    )
    rows = [
        [name, len(rows), *map(mean, zip(*rows)), PUBLISHED_DEVIATION if name == "**all**" else None]
        for name, rows in deviations.items()
    ]
    return Table(caption, ["Class", "Instances", "`hs`", "`mhs`", "`auto`", "`mhs` in the paper"], rows)


PARTS = {"setups": setups, "resources": resources, "generated": generated}
LONG_PARTS = {"design": design}
