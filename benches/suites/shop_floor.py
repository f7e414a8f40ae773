"""`auto` in the general search: other objectives and rules."""

from copy import deepcopy
from random import Random
from statistics import mean

from harness import Bench, Instance, Json, Table
from harness.generate import generate, setup_table

SEEDS = (1, 2, 3)


def mean_value(bench: Bench, instance: Instance, seconds: float) -> float:
    return mean(bench.solve(instance, seconds, seed=seed).value for seed in SEEDS)


def with_due_dates(problem: Json) -> Json:
    """Singer and Pinedo's rule: due at 1.3 times the job's work; a fifth weigh 4, a fifth 1, and the rest 2."""
    changed = deepcopy(problem)
    for number, job in enumerate(changed["jobs"]):
        fifth = 5 * number // len(changed["jobs"])
        work = sum(min(operation["on"].values()) for operation in job["operations"])
        job |= {"due": job.get("release", 0) + 13 * work // 10, "weight": (4, 2, 2, 2, 1)[fifth]}
    return changed


def with_setups(problem: Json) -> Json:
    rng = Random(1)
    tables = [machine | {"setup": setup_table(rng, len(problem["jobs"]), 49)} for machine in problem["machines"]]
    return problem | {"machines": tables}


def other_shops(bench: Bench) -> list[Instance]:
    job_shops = bench.files("job-shop/ft10") + bench.files("job-shop/orb01") + bench.files("job-shop/la21")
    parallel = with_due_dates(generate("parallel 1 60 6 0 49 0.3"))
    flow = with_setups(generate("due-dates 1 30 10"))
    shops = [(f"Job shop {shop.name}", with_due_dates(shop.problem), "total-tardiness") for shop in job_shops]
    shops += [(f"Job shop {shop.name}", shop.problem, "total-flowtime") for shop in job_shops[:1]]
    shops += [("Parallel 60×6", parallel, objective) for objective in ("total-tardiness", "total-setup")]
    shops += [("Flow shop 30×10 with setups", flow, objective) for objective in ("makespan", "total-tardiness")]
    return [bench.custom(name, problem, objective) for name, problem, objective in shops if bench.wanted(name)]


def cp_sat(bench: Bench, shop: Instance) -> int | None:
    """None where it finds nothing, or its model lacks the objective."""
    return bench.peer("cp-sat", shop, 10.0).found if shop.objective in ("makespan", "total-tardiness") else None


def objectives(bench: Bench) -> Table:
    rows = [
        [shop.name, shop.objective, round(mean_value(bench, shop, 1.0)), cp_sat(bench, shop)]
        for shop in other_shops(bench)
    ]
    caption = (
        "Other objectives and rules: the value reached on one thread, for `auto` the mean of "
        "seeds 1 to 3. Job shops get Singer and Pinedo's due dates and weights, with the factor 1.3."
    )
    return Table(caption, ["Problem", "Objective", "`auto`, 1 s", "CP-SAT, 10 s"], rows)


PARTS = {"objectives": objectives}
