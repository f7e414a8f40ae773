"""`auto` on the shops of a real plant: with calendars, setups and due dates, and over long horizons."""

from collections.abc import Sequence
from statistics import mean, median

from harness import Bench, Instance, Table, embed, gap, percent

SEEDS = (1, 2, 3)
SETS = {
    "flow-setups": "Flow shops with setups, makespan",
    "flow-tardiness": "Flow shops, total tardiness",
    "job-tardiness": "Job shops, weighted tardiness",
    "hybrid-flow": "Hybrid flow shops, makespan",
    "one-machine": "One machine with setups, weighted tardiness",
    "job-hard": "Job shops in two stages, makespan",
    "job-large": "Job shops of 10,000 operations or more, makespan",
}
HEADER = ["Problems", "Instances", "Mean", "Median", "Worst"]


def summary(name: str, gaps: Sequence[float]) -> list[object]:
    return [name, len(gaps), *(percent([of(gaps)]) for of in (mean, median, max))]


def mean_gap(bench: Bench, instance: Instance) -> float:
    return mean(gap(bench.solve(instance, 2.0, seed=seed).value, instance.best) for seed in SEEDS)


def sets(bench: Bench) -> Table:
    named = {name: bench.rich(folder) for folder, name in SETS.items()}
    floors = [floor for floor in bench.references("shop-floor") if int(floor.name.split()[1]) >= 11]
    named["Shop floors of 15 to 120 jobs, weighted tardiness"] = floors
    return Table(
        "Gap to the best known value in 2 s on one thread; an instance's gap is the mean of seeds 1 to 3. The "
        "references of the hybrid flow shops are a constraint solver's, and weak. The shop floors are generated, with "
        "choices of machine, family setups, downtime and releases, and their references are a plain annealer's 40 s.",
        HEADER,
        [summary(name, [mean_gap(bench, it) for it in found]) for name, found in named.items() if found],
    )


def loss_to_calendar(bench: Bench, instance: Instance, seed: int) -> float:
    plain = bench.solve(instance, 2.0, seed=seed)
    setting = embed.staggered if instance.problem["kind"] == "parallel" else embed.shifts
    problem, working = setting(instance.problem, plain.result["solutions"][0]["operations"], plain.value)
    return gap(working(bench.solve(bench.custom(instance.name, problem), 2.0, seed=seed).value), plain.value)


def calendars(bench: Bench) -> Table:
    named = {
        "Job shops, 15×15 to 50×20": bench.public("job-shop/ta[02346]3"),
        "Flexible job shops": bench.public("flexible/mk0[67]*") + bench.public("flexible/mk1[035]*"),
        "Flow shops, 50×10 to 200×20": bench.public("taillard-flow/Ta0[458]3*") + bench.public("taillard-flow/Ta103*"),
        "Parallel machines with setups, 100 jobs or more": bench.public("parallel-setups/I_1[05]0_*"),
    }
    return Table(
        "What a calendar costs the search. Each problem is solved plainly for 2 s. It then gets eight shifts, and on "
        "each machine a stop that this schedule avoids; parallel machines get a break each, at different times. The "
        "gap is that of 2 s more, from nothing, in working time above the plain makespan. One thread, seeds 1 to 3.",
        HEADER,
        [
            summary(name, [mean(loss_to_calendar(bench, it, seed) for seed in SEEDS) for it in found])
            for name, found in named.items()
            if found
        ],
    )


def weeks(bench: Bench) -> Table:
    rows = []
    for seed in SEEDS:
        parts, whole = embed.weeks(100 * seed, 16, 40, 10)
        apart = sum(bench.solve(bench.custom("week", it, "total-tardiness"), 0.5, seed=seed).value for it in parts)
        together = bench.solve(bench.custom("weeks", whole, "total-tardiness"), 8.0, seed=seed).value
        rows.append([100 * seed, apart, together, percent([gap(together, apart)])])
    return Table(
        "A long horizon: the weighted tardiness of 16 weeks of 40 orders on 10 machines, planned week by week and as "
        "one problem in the same time. One thread.",
        ["Generator's seed", "The weeks, 0.5 s each", "All at once, 8 s", "Gap"],
        rows,
    )


PARTS = {"sets": sets, "calendars": calendars, "weeks": weeks}
