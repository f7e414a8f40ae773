"""Puts a problem whose best value is known into a plant's setting, in which that value can still be reached."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from copy import deepcopy

from .generate import generate
from .instance import Json

# A problem, and the function from its times to those of the plain one.
Embedded = tuple[Json, Callable[[int], int]]


def shifts(plain: Json, rows: Sequence[Json], makespan: int) -> Embedded:
    """Eight shifts, each with a break after it, and a stop for each machine where the schedule `rows` leaves it idle.

    The stop takes the middle third of the machine's longest idle time.
    """
    problem, work = deepcopy(plain), makespan // 8 + 1
    day = work + work // 2
    busy: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for row in rows:
        busy[row["machine"]].append((min(row.get("setup_start", makespan), row["start"]), row["end"]))
    for machine in problem["machines"]:
        machine["breaks"] = [{"from": work, "to": day, "every": day}]
        spans = sorted(busy[machine["name"]])
        gaps = zip([0, *(end for _, end in spans)], (start for start, _ in spans))
        begin, end = max(gaps, key=lambda idle: idle[1] - idle[0], default=(0, 0))
        if third := (end - begin) // 3:
            machine["down"] = [[time // work * day + time % work for time in (begin + third, end - third)]]
    return problem, lambda time: time // day * work + min(time % day, work)


def staggered(plain: Json, _rows: Sequence[Json], makespan: int) -> Embedded:
    """Parallel machines, each with one break of the same length at a time of its own."""
    problem, pause = deepcopy(plain), makespan // 5
    for number, machine in enumerate(problem["machines"]):
        begin = 1 + number * makespan // (2 * len(problem["machines"]))
        machine["breaks"] = [[begin, begin + pause]]
    return problem, lambda time: time - pause


def weeks(seed: int, count: int, jobs: int, machines: int, span: int = 3000) -> tuple[list[Json], Json]:
    """Shop-floor problems for the same machines, and one problem that has each in a week of `span` ticks."""
    plant = generate(f"shop-floor {seed} {jobs} {machines}")
    plant["machines"] = [{"name": it["name"], "setup": it["setup"] | {"first": [30] * 5}} for it in plant["machines"]]
    parts, orders = [], []
    for week in range(count):
        own = generate(f"shop-floor {seed + 1 + week} {jobs} {machines}")["jobs"]
        parts.append(plant | {"jobs": own})
        for job in own:
            moved = {key: job[key] + week * span for key in ("release", "due")}
            orders.append(job | moved | {"name": f"W{week + 1}{job['name']}"})
    return parts, plant | {"jobs": orders}
