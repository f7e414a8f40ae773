"""Random problems, each from a recipe. The references of generated.csv depend on the order of the draws.

due-dates  SEED JOBS MACHINES
parallel   SEED JOBS MACHINES RESOURCES MAX_SETUP RELEASE_FACTOR
lot-sizing SEED JOBS OPERATIONS MACHINES DEMAND_DATES
shop-floor SEED JOBS MACHINES
plant      SEED ORDERS SCALE
"""

import json
import math
from collections.abc import Callable
from random import Random

from .instance import Json


def names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{i + 1}" for i in range(count)]


def add_due_dates(problem: Json, rng: Random) -> Json:
    """Completion times of a random sequence, each moved by up to 100 (Ishibuchi and Murata)."""
    free = [0] * len(problem["machines"])
    for job in rng.sample(problem["jobs"], len(problem["jobs"])):
        end = 0
        for k, operation in enumerate(job["operations"]):
            end = free[k] = max(end, free[k]) + min(operation["on"].values())
        job["due"] = max(0, end + rng.randint(-100, 100))
    return problem


def due_dates(rng: Random, n: int, m: int) -> Json:
    machines = names("M", m)
    jobs = [{"name": j, "operations": [{"on": {k: rng.randint(1, 99)}} for k in machines]} for j in names("J", n)]
    return add_due_dates({"kind": "flow-shop", "machines": [{"name": k} for k in machines], "jobs": jobs}, rng)


def setup_table(rng: Random, size: int, longest: int) -> Json:
    after = [[0 if a == b else rng.randint(1, longest) for b in range(size)] for a in range(size)]
    return {"first": [rng.randint(1, longest) for _ in range(size)], "after": after}


def parallel(rng: Random, n: int, m: int, resource_count: int, max_setup: int, release_factor: float) -> Json:
    """The ranges of the parallel-machines paper, table 6."""
    machines: list[Json] = [{"name": k, "setup": setup_table(rng, n, max_setup)} for k in names("M", m)]
    resources: list[Json] = [{"name": r, "capacity": rng.randint(1, 5)} for r in names("R", resource_count)]
    jobs = [
        {
            "name": j,
            "release": rng.randint(1, max(1, int(n * 50 * release_factor / m))),
            "needs": {r["name"]: rng.randint(0, r["capacity"]) for r in resources},
            "operations": [{"on": {k["name"]: rng.randint(1, 99) for k in machines}}],
        }
        for j in names("J", n)
    ]
    return {"kind": "parallel", "machines": machines, "resources": resources, "jobs": jobs}


def lot_sizing(rng: Random, n: int, steps: int, m: int, dates: int) -> Json:
    """Time and cost ranges of the lot-sizing paper, table 1; times in tenths, costs in hundredths.

    That table's demand and period length are not legible, so these are our own: between two
    demand dates each machine can change over about twice for each of its operations.
    """
    between = math.ceil(2 * n * steps / m) + 1
    periods, machines = between * dates, names("M", m)

    def operation() -> Json:
        eligible = sorted(rng.sample(machines, rng.randint(min(2, m), max(min(2, m), math.ceil(m / 2)))))
        return {
            "on": {k: {"time": rng.randint(1, 5), "cost": rng.randint(20, 100)} for k in eligible},
            "holding": [rate for _ in range(dates) for rate in [rng.randint(100, 400)] * between],
        }

    def demand() -> list[int]:
        return [0 if (t + 1) % between else max(0, round(rng.gauss(20, 5))) for t in range(periods)]

    return {
        "kind": "lot-sizing",
        "periods": periods,
        "machines": [
            {"name": k, "capacity": 60, "idle_cost": [rng.randint(1, 5) for _ in range(periods)]} for k in machines
        ],
        "jobs": [
            {"name": j, "demand": demand(), "operations": [operation() for _ in range(steps)]} for j in names("J", n)
        ],
    }


def shop_floor(rng: Random, n: int, m: int) -> Json:
    """A flexible job shop in minutes, with product families, maintenance, releases and due dates."""
    families, span = names("F", 5), n * 6 * 50 // m
    machines: list[Json] = []
    for k in names("M", m):
        begin = rng.randint(0, span)
        machines.append(
            {
                "name": k,
                "ready": rng.choice([0, 0, 30]),
                "down": [[begin, begin + 120]],
                "setup": setup_table(rng, 5, 30),
            }
        )
    jobs = []
    for j in names("J", n):
        operations = [
            {"on": {k["name"]: rng.randint(10, 99) for k in rng.sample(machines, rng.randint(1, min(3, m)))}}
            for _ in range(rng.randint(3, 8))
        ]
        release = rng.randint(0, span // 2)
        work = sum(min(operation["on"].values()) for operation in operations)
        jobs.append(
            {
                "name": j,
                "family": rng.choice(families),
                "release": release,
                "due": release + int(work * rng.uniform(1.2, 2.5)),
                "weight": rng.choice([1, 1, 2, 4]),
                "operations": operations,
            }
        )
    return {"kind": "job-shop", "families": families, "machines": machines, "jobs": jobs}


def plant(rng: Random, orders: int, scale: int) -> Json:
    """Assemblies on 14 × `scale` machines in two shifts, with operators and setters, in minutes from Monday 06:00."""
    colours, day, week = names("F", 4), 1440, 10080
    closed = [{"from": 960, "to": day, "every": day}, {"from": 5 * day, "to": week, "every": week}]
    meals = [{"from": t, "to": t + 30, "every": day} for t in (240, 720)]
    sizes = {"Saw": 2, "Lathe": 3, "Mill": 3, "Booth": 1, "Oven": 2, "Bench": 2, "Test": 1}
    centres = {centre: names(centre + " ", count * scale) for centre, count in sizes.items()}

    def machine(centre: str, name: str) -> Json:
        calendar = {"down": closed} if centre in ("Booth", "Oven") else {"breaks": closed + meals}
        crew = {} if centre == "Booth" else {"needs": {"setters": 1}}
        setup = {"setup": setup_table(rng, 4, 40) | crew} if centre in ("Lathe", "Mill", "Booth") else {}
        return {"name": name, **calendar, **setup}

    def step(centre: str, least: int, most: int, **rest: object) -> Json:
        time, able = rng.randint(least, most), rng.sample(centres[centre], min(len(centres[centre]), rng.randint(2, 4)))
        crew = {} if centre == "Oven" else {"needs": {"operators": 1}}
        return {"name": centre, "on": {k: round(time * rng.uniform(1, 1.3)) for k in able}, **crew, **rest}

    def part(name: str, release: int) -> Json:
        route = [step("Saw", 10, 50)] + [step(rng.choice(["Lathe", "Mill"]), 20, 110) for _ in range(rng.randint(1, 3))]
        if rng.random() < 0.15:
            route.append({"name": "Plating", "modes": [{"time": day}]})
        elif rng.random() < 0.5:
            route += [step("Booth", 15, 40), step("Oven", 40, 90, after=[{"min": 10, "max": 90}])]
        return {"name": name, "family": rng.choice(colours), "release": release, "operations": route}

    jobs: list[Json] = []
    for order in names("Order ", orders):
        release = rng.randint(0, orders * 110 // scale)
        parts = [part(f"{order}{letter}", release) for letter in "abc"[: rng.randint(1, 3)]]
        cooling = [{"job": p["name"], "min": 60 if p["operations"][-1]["name"] == "Oven" else 0} for p in parts]
        route = [step("Bench", 30, 120, after=cooling), step("Test", 15, 50)]
        terms = {"due": release + rng.randint(day // 2, 2 * day), "weight": rng.choice([1, 1, 2, 4])}
        jobs += [*parts, {"name": order, "family": colours[0], "release": release, **terms, "operations": route}]
    place = {name: i for i, centre in enumerate(centres.values()) for name in centre}
    return {
        "kind": "job-shop",
        "unit": "minutes",
        "families": colours,
        "machines": [machine(centre, name) for centre, members in centres.items() for name in members],
        "resources": [
            {
                "name": "operators",
                "capacity": 9 * scale,
                "pauses": True,
                "reduced": [{"from": 480, "to": 960, "every": day, "by": 3 * scale}],
            },
            {"name": "setters", "capacity": scale, "pauses": True},
        ],
        "transport": {a: {b: 5 * abs(place[a] - place[b]) for b in place if place[a] != place[b]} for a in place},
        "jobs": jobs,
    }


MAKERS: dict[str, Callable[..., Json]] = {
    "due-dates": due_dates,
    "parallel": parallel,
    "lot-sizing": lot_sizing,
    "shop-floor": shop_floor,
    "plant": plant,
}


def generate(recipe: str) -> Json:
    name, seed, *sizes = recipe.split()
    return MAKERS[name](Random(int(seed)), *map(json.loads, sizes))
