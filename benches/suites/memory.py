"""What the harmony memory adds: `auto` as it comes against `auto` with a memory of one, for each kind."""

from collections.abc import Sequence
from itertools import product
from math import sqrt
from statistics import mean, stdev

from harness import Bench, Instance, Table, gap, on_all_cores

MILLION = 1_000_000
RUNS = 24
# A name, its instances, and the work of its runs in millions.
Case = tuple[str, Sequence[Instance], Sequence[int]]


def cases(bench: Bench) -> list[Case]:
    """Instances that the work does not suffice to solve."""
    floors = bench.generated([f"shop-floor {seed} 15 6" for seed in (1, 4, 5, 6)], "total-tardiness")
    return [
        ("Flow shop, 50×20", bench.public("taillard-flow/Ta05[1-5]*"), [800]),
        ("No-wait shop, 500×20", bench.public("taillard-flow/Ta11[1-5]*", "no-wait"), [60]),
        ("Job shop, 20×15 to 30×20", bench.public("job-shop/ta[1-4][1-3]"), [500, 2500]),
        ("Parallel, setups, 100 jobs or more", bench.public("parallel-setups/I_1[05]0_*"), [300, 1500]),
        ("Parallel, resources", bench.references("parallel")[:3], [150, 750]),
        ("Lot sizing", bench.references("lot-sizing")[2:], [300, 1500]),
        ("Shop floor, 15×6, tardiness", floors, [300, 1500]),
    ]


def row(bench: Bench, name: str, instances: Sequence[Instance], millions: int) -> list[object]:
    runs = list(product(instances, range(1, -(-RUNS // len(instances)) + 1)))

    def values(settings: dict[str, int]) -> list[int]:
        return on_all_cores(
            lambda run: bench.solve(run[0], work_limit=millions * MILLION, seed=run[1], settings=settings).value, runs
        )

    excess = [gap(one, usual) for usual, one in zip(values({}), values({"memory-size": 1}))]
    digits = 4 if max(map(abs, excess)) < 0.1 else 2
    summary = f"{mean(excess):+.{digits}f}% ± {stdev(excess) / sqrt(len(excess)):.{digits}f}"
    return [name, millions, len(runs), summary, sum(one > 0 for one in excess), sum(one < 0 for one in excess)]


def kinds(bench: Bench) -> Table:
    return Table(
        "How much worse the result is with `memory-size=1` than with the default memory: the mean over pairs of runs "
        "with equal work and seed, with its standard error. 400 million units of work take about a second.",
        ["Problems", "Work, millions", "Pairs", "Worse by", "Default wins", "Default loses"],
        [row(bench, name, instances, work) for name, instances, works in cases(bench) if instances for work in works],
    )


PARTS = {"kinds": kinds}
