"""What the harmony memory adds: `auto` as it comes against `auto` with a memory of one, for each kind."""

from collections.abc import Sequence
from itertools import product
from math import sqrt
from statistics import mean, stdev

from harness import Bench, Instance, Table, gap, on_all_cores

MILLION = 1_000_000
RUNS = 24
HEADER = ["Problems", "Work, millions", "Pairs", "Worse by", "Default wins", "Default loses"]
# A name, its instances, and the work of its runs in millions.
Case = tuple[str, Sequence[Instance], Sequence[int]]


def cases(bench: Bench) -> list[Case]:
    """Instances that the work does not suffice to solve."""
    return [
        ("Flow shop, 50×20", bench.public("taillard-flow/Ta05[1-5]*"), [800]),
        ("No-wait shop, 500×20", bench.public("taillard-flow/Ta11[1-5]*", "no-wait"), [60]),
        ("Parallel, setups, 100 jobs or more", bench.public("parallel-setups/I_1[05]0_*"), [300, 1500]),
        ("Parallel, resources", bench.references("parallel")[:3], [150, 750]),
        ("Lot sizing", bench.references("lot-sizing")[2:], [300, 1500]),
    ]


def row(bench: Bench, name: str, instances: Sequence[Instance], millions: int, pairs: int = RUNS) -> list[object]:
    runs = list(product(instances, range(1, -(-pairs // len(instances)) + 1)))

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
        HEADER,
        [row(bench, name, instances, work) for name, instances, works in cases(bench) if instances for work in works],
    )


def job_shops(bench: Bench) -> Table:
    recipes = [f"shop-floor {seed} {size}" for seed in (51, 52, 53) for size in ("30 8", "45 10")]
    flexible = [it for name in ("mk06", "mk10", "mk15", "dauzere-*") for it in bench.public(f"flexible/{name}.txt")]
    named = {
        "Job shop, 20×20 to 30×20": bench.public("job-shop/ta[2-4][25]"),
        "Flexible job shop": flexible,
        "Shop floor, 30×8 and 45×10, tardiness": bench.generated(recipes, "total-tardiness"),
    }
    return Table(
        "The same for job shops, in runs of about 30 s.",
        HEADER,
        [row(bench, name, instances, 10_000, 6) for name, instances in named.items() if instances],
    )


PARTS = {"kinds": kinds}
LONG_PARTS = {"job_shops": job_shops}
