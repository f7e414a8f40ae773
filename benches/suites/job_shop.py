"""The makespan of job shops and flexible job shops."""

from functools import partial
from statistics import mean

from harness import Bench, Instance, Table, gap, gap_table, on_all_cores

# The best and the mean makespan of 30 runs, from tables 2 and 3 of Matejcik and Davendra (2015). They name only the
# size and the bounds of Taillard's instances, which are those of the first of each size.
PAPER_SMALL = {
    "ft06": (55, 55.0),
    "la01": (666, 669.0),
    "la02": (658, 693.9),
    "la03": (608, 639.9),
    "la04": (590, 590.0),
    "la05": (593, 593.0),
    "la16": (974, 1021.8),
    "ft10": (985, 1069.4),
    "abz5": (1242, 1329.9),
    "abz6": (977, 1010.8),
}
PAPER_LARGE = {
    "ta01": (1316, 1390.1),
    "ta11": (1562, 1653.8),
    "ta21": (1957, 2025.0),
    "ta31": (2126, 2189.2),
    "ta41": (2532, 2648.5),
    "ta51": (3336, 3419.1),
    "ta61": (3391, 3463.9),
    "ta71": (6671, 6823.7),
}
# A run of `ephs` values its first members, and then each improvisation of its four populations.
EPHS_MEMORY, EPHS_EVALUATIONS = 37, 4
LONG_WORK = 9_000_000_000


def classic(bench: Bench, *patterns: str) -> list[Instance]:
    return [instance for pattern in patterns for instance in bench.public(f"job-shop/{pattern}")]


def small(bench: Bench) -> Table:
    rows = []
    for instance in classic(bench, *PAPER_SMALL):
        runs = [bench.solve(instance, seconds) for seconds in (0.01, 1)]
        proven = "yes" if runs[-1].result["stop"] == "optimal" else "no"
        peer = bench.peer("cp-sat", instance, 1).found
        rows.append([instance.name, instance.best, *(run.value for run in runs), proven, peer])
    return Table(
        "The ten small job shops of the `ephs` paper: makespan on one thread, seed 1.",
        ["Instance", "Optimum", "`auto`, 10 ms", "`auto`, 1 s", "Stopped as proven", "CP-SAT, 1 s"],
        rows,
    )


def taillard(bench: Bench) -> Table:
    return gap_table(
        "Job shops: mean gap to the best known makespan on the first three of each of Taillard's sizes, one thread, "
        "seed 1.",
        classic(bench, "ta[0-7][1-3]"),
        {
            "`auto`, 10 ms": lambda instance: bench.solve(instance, 0.01).value,
            "`auto`, 0.2 s": lambda instance: bench.solve(instance, 0.2).value,
            "`auto`, 2 s": lambda instance: bench.solve(instance, 2).value,
            "CP-SAT, 2 s": lambda instance: bench.peer("cp-sat", instance, 2).found,
        },
    )


def flexible(bench: Bench) -> Table:
    return gap_table(
        "Flexible job shops: mean gap to the best known makespan, one thread, seed 1.",
        bench.public("flexible/*"),
        {
            "`auto`, 10 ms": lambda instance: bench.solve(instance, 0.01).value,
            "`auto`, 2 s": lambda instance: bench.solve(instance, 2).value,
            "CP-SAT, 2 s": lambda instance: bench.peer("cp-sat", instance, 2).found,
        },
        lambda instance: instance.name.split("-")[0].rstrip("0123456789"),
    )


def taillard_long(bench: Bench) -> Table:
    instances = classic(bench, "ta[0-4]?", "ta50")
    values = on_all_cores(lambda instance: bench.solve(instance, work_limit=LONG_WORK).value, instances)
    return gap_table(
        "Job shops: mean gap to the best known makespan on those of ta01 to ta50 that are at hand, one thread, seed "
        f"1. Each run has a work limit of {LONG_WORK:,}, so the table repeats exactly; that takes 20 to 35 s.",
        instances,
        {"`auto`": dict(zip(instances, values)).get},
    )


def ephs_table(bench: Bench, paper: dict[str, tuple[int, float]], runs: int, length: int) -> Table:
    def run(instance: Instance, seed: int) -> int:
        most, settings = EPHS_MEMORY + EPHS_EVALUATIONS * length, {"improvisations": length}
        return bench.solve(instance, method="ephs", evaluations=most, settings=settings, seed=seed).value

    rows = []
    for instance in classic(bench, *paper):
        values = on_all_cores(partial(run, instance), range(1, runs + 1))
        best, usual = paper[instance.name]
        rows.append(
            [instance.name, instance.best, min(values), best, float(mean(values)), usual, gap(mean(values), usual)]
        )
    return Table(
        f"`ephs` beside its paper: makespan over {runs} runs of {length:,} improvisations. The paper made 30 runs of a "
        "length that it does not state.",
        ["Instance", "Best known", "Best", "Paper's best", "Mean", "Paper's mean", "Above that, %"],
        rows,
    )


def ephs(bench: Bench) -> Table:
    return ephs_table(bench, PAPER_SMALL, 30, 50_000)


def ephs_large(bench: Bench) -> Table:
    return ephs_table(bench, PAPER_LARGE, 2, 250_000)


PARTS = {"small": small, "taillard": taillard, "flexible": flexible}
LONG_PARTS = {"taillard_long": taillard_long, "ephs": ephs, "ephs_large": ephs_large}
