"""`exact`, `mhso` and `edhs`, beside their papers. Evaluation limits make all but the times repeatable."""

from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from random import Random
from statistics import mean

from harness import ROOT, Bench, Instance, Json, Run, Table
from harness.bench import checked, flow_schedule, output_of
from harness.generate import add_due_dates

OBJECTIVES = ["makespan", "max-tardiness", "total-flowtime"]
EXAMPLE = Instance("paper-10x5", ROOT / "examples/paper-10x5.json")
# The paper's 200,000 sequences, first with the neighbours counted among them, and then with room for some beside them.
EXAMPLE_EVALUATIONS = 200_000, 600_000
# The chi-square value that the Kruskal-Wallis statistic of two samples passes with a chance of 1%.
CRITICAL = 6.635


@dataclass(frozen=True)
class Size:
    """One of the paper's sizes, with the genetic search's settings. Pairs are for two and three objectives."""

    jobs: int
    machines: int
    population: tuple[int, int]
    generations: int
    mutation_rate: float


SIZES = [
    Size(10, 5, (20, 30), 10_000, 0.3),
    Size(20, 10, (30, 30), 50_000, 0.3),
    Size(30, 15, (40, 50), 50_000, 0.35),
    Size(50, 20, (60, 60), 50_000, 0.35),
    Size(100, 30, (60, 60), 40_000, 0.35),
]
# The one size for which the paper changes more of mhso than its memory.
LARGE_SETTINGS = {"memory-rate": 0.65, "pitch-rate-max": 0.15, "recovery-start": 0.85}


def genetic_binary(bench: Bench) -> Path:
    binary, source = bench.scratch / "genetic", Path(__file__).with_name("genetic.cpp")
    if not binary.exists():
        output_of("c++", "-std=c++20", "-O2", "-ffp-contract=off", "-Wall", "-Wextra", "-Werror", source, "-o", binary)
    return binary


def genetic(bench: Bench, instance: Instance, size: Size, count: int, evaluations: int, seed: int) -> Run:
    """Runs Ishibuchi and Murata's search on the first `count` objectives."""
    jobs = instance.problem["jobs"]
    times = [time for job in jobs for step in job["operations"] for time in step["on"].values()]
    given = " ".join(map(str, [instance.jobs, instance.machines, *times, *(job["due"] for job in jobs)]))
    settings = size.population[count - 2], size.mutation_rate
    lines = output_of(genetic_binary(bench), count, evaluations, seed, *settings, given=given).splitlines()
    rows = sorted(list(map(int, line.split())) for line in lines)
    solutions = [{"values": row[:count], **flow_schedule(instance.problem, row[count:])} for row in rows]
    return checked(instance, {"objectives": OBJECTIVES[:count], "solutions": solutions}, float("nan"))


def true_part(run: Run, front: Run) -> tuple[int, int]:
    """The points of `front` that `run` found, and their sequences."""
    found = [solution for solution in run.result["solutions"] if solution["values"] in front.points]
    return len(found), sum(1 + len(solution.get("equivalents", [])) for solution in found)


def example(bench: Bench) -> Table:
    seeds, rows = range(1, 21), []
    published = {2: "11 points, 94 to 96 sequences", 3: "119 points; its rival 21"}
    for count, limit in product(published, EXAMPLE_EVALUATIONS):
        solve = partial(bench.solve, EXAMPLE, objectives=",".join(OBJECTIVES[:count]), equivalents=100)
        front = solve(60, method="exact")
        own = [true_part(solve(method="mhso", evaluations=limit, seed=seed), front) for seed in seeds]
        rival = [true_part(genetic(bench, EXAMPLE, SIZES[0], count, limit, seed), front) for seed in seeds]
        means = [float(mean(column)) for column in (*zip(*own), [points for points, _ in rival])]
        truth = *true_part(front, front), round(1000 * front.seconds)
        rows.append([count, *truth, f"{limit:,}", *means, published[count]])
    return Table(
        "The `mhso` paper's 10×5 example: the true front by `exact`, with its whole process's time, and how much of "
        f"it each search finds, as a mean over {len(seeds)} seeds. Every sequence valued is an evaluation here. The "
        "paper's runs have 200,000 sequences without their local search's neighbours.",
        ["Objectives", "Points", "Sequences", "`exact`, ms", "Evaluations"]
        + ["`mhso` points", "`mhso` sequences", "Genetic points", "The paper's `mhso`"],
        rows,
    )


def duel(bench: Bench, size: Size, count: int, evaluations: int, problems: int) -> list[list[Json]]:
    """For each random problem, the indicators of mhso and of the genetic search."""
    pairs = []
    settings = LARGE_SETTINGS if size.jobs == 100 else {}
    for instance in bench.generated([f"due-dates {seed + 1} {size.jobs} {size.machines}" for seed in range(problems)]):
        objectives = ",".join(OBJECTIVES[:count])
        own = bench.solve(instance, method="mhso", objectives=objectives, evaluations=evaluations, settings=settings)
        pairs.append(bench.compare([own, genetic(bench, instance, size, count, evaluations, 1)]))
    return pairs


def mhso_table(bench: Bench, evaluations: int | None) -> Table:
    """With no `evaluations`, each size gets the paper's: the genetic search's population times its generations."""
    from scipy.stats import kruskal

    problems, rows = 10, []
    for size in SIZES:
        for count in 2, 3:
            limit = evaluations or size.population[count - 2] * size.generations
            if not (pairs := duel(bench, size, count, limit, problems)):
                continue
            own, rival = ([pair[side]["esbensen"] for pair in pairs] for side in (0, 1))
            statistic = float(kruskal(own, rival).statistic) if len({*own, *rival}) > 1 else 0.0
            kept = [float(mean(pair[side]["non_dominated"] for pair in pairs)) for side in (0, 1)]
            wins = f"{sum(a > b for a, b in zip(own, rival))}:{sum(a < b for a, b in zip(own, rival))}"
            qualities = round(mean(own)), round(mean(rival))
            rows.append([f"{size.jobs}×{size.machines}", count, f"{limit:,}", *kept, *qualities, wins, statistic])
    return Table(
        f"`mhso` against Ishibuchi and Murata's genetic local search (GLS) at equal evaluations, on {problems} random "
        "problems a size: the mean number of points that the other does not dominate, the mean Esbensen quality "
        "(higher is better), the problems won and lost by `mhso` on that quality, and the Kruskal-Wallis statistic "
        f"of the two samples of it, which is significant at 1% above {CRITICAL}. The paper finds `mhso` better at "
        "every size, with 28.77 on 50 problems of 50×20, and 21.15 at 100×30, but its rival is far weaker than this "
        "one: on the example it finds 21 of the 123 points.",
        ["Size", "Objectives", "Evaluations", "`mhso` points", "GLS points"]
        + ["`mhso` quality", "GLS quality", "Won:lost", "Kruskal-Wallis"],
        rows,
    )


def edhs(bench: Bench) -> Table:
    seeds, rows, figures = range(1, 21), [], []
    for file in bench.files("or-library-flow/*", "no-wait"):
        instance = bench.custom(file.name, add_due_dates(file.problem, Random(1)))
        # A round values 10 harmonies, 9.5 second children and 1 adjustment, on average.
        evaluations = file.jobs + 205 * file.jobs * file.machines
        solve = partial(bench.solve, instance, objectives=",".join(OBJECTIVES), evaluations=evaluations)
        pairs = [bench.compare([solve(method=method, seed=seed) for method in ("edhs", "hs")]) for seed in seeds]
        names = "d1r", "non_dominated", "non_dominated_ratio"
        figures.append([float(mean(pair[side][name] for pair in pairs)) for name in names for side in (0, 1)])
        rows.append([file.name, file.size, *figures[-1]])
    return Table(
        f"`edhs` against `hs` on the paper's 31 no-wait instances with three objectives, as means over {len(seeds)} "
        "seeds. Each gets the evaluations of the paper's 10·m·n rounds. D1R is the mean distance from the pair's "
        "joint front (lower is better); N and R are the number and the ratio of a run's points on that front. "
        "The paper gives neither its due dates nor its fronts, so its tables cannot be reproduced: the due dates "
        "here are random, and `hs` stands in for its rival. Its means for `edhs` are 12.98, 19.12 and 0.99.",
        ["Instance", "Size", "D1R `edhs`", "D1R `hs`", "N `edhs`", "N `hs`", "R `edhs`", "R `hs`"],
        [*rows, ["**mean**", "", *map(mean, zip(*figures))]],
    )


PARTS = {"example": example, "mhso": partial(mhso_table, evaluations=100_000), "edhs": edhs}
LONG_PARTS = {"mhso-full": partial(mhso_table, evaluations=None)}
