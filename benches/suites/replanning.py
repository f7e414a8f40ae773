"""Replanning after a rush order: how soon, how well, and with how few changes."""

import json
from copy import deepcopy
from statistics import mean

from harness import Bench, Instance, Json, Table
from harness.bench import output_of

SHOPS = [f"shop-floor {seed} 60 12" for seed in range(1, 6)]
SEEDS = (1, 2, 3)
NOW = 100


def with_rush_order(problem: Json) -> Json:
    """A new job on the first one's route, of great weight, and due as soon as it can be done."""
    changed = deepcopy(problem)
    rush = deepcopy(problem["jobs"][0])
    work = sum(min(operation["on"].values()) for operation in rush["operations"])
    changed["jobs"].append(rush | {"name": "Rush", "release": NOW, "due": NOW + work, "weight": 10})
    return changed


class RushOrder:
    """A shop `before` and `after` the order, and the problem that is `left` by the plan in force."""

    def __init__(self, bench: Bench, before: Instance) -> None:
        self.before, self.after = before, bench.custom(before.name, with_rush_order(before.problem))
        plan = bench.scratch / "plan.json"
        plan.write_text(json.dumps(bench.solve(before, 4.0).result))
        self.warm = ["--from", str(plan)]
        left = json.loads(output_of(bench.binary, "convert", self.after.path, *self.warm, "--now", NOW))
        self.left = bench.custom(before.name, left, "total-tardiness")


def rush_order(bench: Bench) -> Table:
    rows = []
    for shop in bench.generated(SHOPS, "total-tardiness"):
        it = RushOrder(bench, shop)
        first = 1000 * float(bench.example("replanning", it.before.path, it.after.path, NOW))
        warm = mean(bench.solve(it.left, 0.2, seed=seed, flags=it.warm).value for seed in SEEDS)
        cold = mean(bench.solve(it.left, 2.0, seed=seed).value for seed in SEEDS)
        front = sorted(bench.solve(it.left, 2.0, objectives="changes,total-tardiness", flags=it.warm).points)
        ends = [f"{tardiness} ({changes})" for changes, tardiness in (front[0], front[-1])]
        rows.append([f"`{shop.name}`", f"{first:.1f}", round(warm), round(cold), len(front), *ends])
    caption = (
        f"A rush order at tick {NOW}, on 60 jobs and 12 machines with a plan of 4 s in force; one thread. The first "
        "plan's time is from `Solver::replan` to its entries. Warm and cold are the weighted tardiness, the mean of "
        "seeds 1 to 3. The front is that of `changes,total-tardiness` in 2 s; its ends have their changes in brackets."
    )
    headings = ["Shop", "First plan, ms", "Warm, 0.2 s", "Cold, 2 s", "Points", "Calmest", "Most punctual"]
    return Table(caption, headings, rows)


PARTS = {"rush_order": rush_order}
