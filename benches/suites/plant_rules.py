"""`auto` under a plant's rules: links, lags, shared resources, buffers and earliness."""

from statistics import mean, median

from harness import Bench, Table, gap, percent
from harness.trace import Trace

SEEDS = (1, 2, 3)
SETS = {
    "assembly": "Flexible job shops with precedence graphs",
    "lags": "Job shops with most times between operations",
    "operators": "Job shops with a pool of operators",
    "workers": "Machine and worker are both chosen",
    "projects": "Projects with resources and no machines",
    "blocking": "Flow shops without buffers",
    "just-in-time": "Job shops, earliness and tardiness",
}


def sets(bench: Bench) -> Table:
    rows = []
    for folder, name in SETS.items():
        instances = bench.rich(folder)
        gaps = [mean(gap(bench.solve(it, 2.0, seed=seed).value, it.best) for seed in SEEDS) for it in instances]
        runs = [(it, bench.peer("pyjobshop", it, 2.0).found) for it in instances if it.objective == "makespan"]
        peer = percent(None if value is None else gap(value, it.best) for it, value in runs) if runs else None
        if gaps:
            rows.append([name, len(gaps), *(percent([of(gaps)]) for of in (mean, median, max)), peer])
    return Table(
        "Gap to the best known value in 2 s on one thread; an instance's gap is the mean of seeds 1 to 3. The last "
        "column is the mean of PyJobShop's model on CP-SAT with the same time and thread, not counting its building; "
        "it has no separate weight for earliness. Four of the shops with most times never wait on one route, so they "
        "are solved as no-wait shops.",
        ["Problems", "Instances", "Mean", "Median", "Worst", "PyJobShop"],
        rows,
    )


def convergence(bench: Bench) -> Table:
    rows: list[list[object]] = []
    gaps = []
    for plant in bench.generated([f"plant {seed} 40 1" for seed in range(1, 6)], "total-tardiness"):
        brief, long = (bench.solve(plant, seconds).value for seconds in (2.0, 20.0))
        gaps.append(gap(brief, long))
        rows.append([f"`{plant.name}`", brief, long, percent(gaps[-1:])])
    return Table(
        "Weighted tardiness in plants of 40 orders and about 400 operations, with assemblies, shifts, operators, "
        "setters, lags and transport. One thread, seed 1.",
        ["Problem", "2 s", "20 s", "Gap"],
        [*rows, ["**all**", None, None, percent(gaps)]],
    )


def large(bench: Bench) -> Table:
    rows, trace = [], bench.scratch / "trace.csv"
    for plant in bench.generated([f"plant {seed} 1000 4" for seed in range(1, 6)], "total-tardiness"):
        peak = bench.scratch / "peak.txt"
        brief = bench.solve(plant, 0.2, trace=trace).value
        first = Trace.read(trace, plant.objective).samples[0][0]
        long = bench.solve(plant, 10.0, launcher=[bench.compiled("peak.cpp"), peak]).value
        memory = f"{int(peak.read_text()) / 1024:.0f} MiB"
        rows.append([f"`{plant.name}`", f"{1000 * first:.0f} ms", brief, long, percent([gap(long, brief)]), memory])
    return Table(
        "The same with 1,000 orders and about 10,000 operations on 56 machines. Memory is the peak of the whole "
        "process, which holds the workspace.",
        ["Problem", "First schedule", "0.2 s", "10 s", "Change", "Peak memory"],
        rows,
    )


PARTS = {"sets": sets, "convergence": convergence, "large": large}
