"""Checks a result against its problem by the rules of docs/formats.md. It shares no code with the solver."""

from collections import defaultdict

from .instance import Json
from .rules import Item
from .schedule import need, shop_values


def per_period(value: int | list[int], periods: int) -> list[int]:
    return value if isinstance(value, list) else [value] * periods


def lot_values(problem: Json, solution: Json) -> dict[str, int]:
    periods, lead = problem["periods"], problem.get("lead", 0)
    jobs = {job["name"]: job for job in problem["jobs"]}
    states = {name: [s and (s["job"], s["index"]) for s in row] for name, row in solution["setups"].items()}
    for t in range(periods):
        held = [row[t] for row in states.values() if row[t]]
        need(len(held) == len(set(held)), f"period {t}: two machines set up for one operation")
    for name, row in states.items():
        need(all(name in jobs[j]["operations"][i]["on"] for j, i in filter(None, row)), f"{name}: ineligible setup")
    made: dict[tuple[Item, int], int] = defaultdict(int)
    busy: dict[tuple[str, int], int] = defaultdict(int)
    cost = 0
    for lot in solution["lots"]:
        item, name, t, quantity = (lot["job"], lot["index"]), lot["machine"], lot["period"], lot["quantity"]
        need(isinstance(quantity, int) and quantity > 0 and 0 <= t < periods, f"bad lot {lot}")
        need(item in states[name][max(0, t - 1) : t + 1], f"{name} is not set up for {item} in period {t}")
        mode = jobs[item[0]]["operations"][item[1]]["on"][name]
        made[item, t] += quantity
        busy[name, t] += quantity * mode["time"]
        cost += quantity * mode.get("cost", 0)
    for machine in problem["machines"]:
        rates = per_period(machine.get("idle_cost", 0), periods)
        for t, capacity in enumerate(per_period(machine["capacity"], periods)):
            need(busy[machine["name"], t] <= capacity, f"{machine['name']}: over capacity in period {t}")
            cost += rates[t] * (capacity - busy[machine["name"], t])
    for name, job in jobs.items():
        for index, operation in enumerate(job["operations"]):
            last, stock = index + 1 == len(job["operations"]), operation.get("stock", 0)
            for t, rate in enumerate(per_period(operation.get("holding", 0), periods)):
                taken = job["demand"][t] if last else operation.get("ratio", 1) * made[(name, index + 1), t]
                need(last or not lead or taken <= stock, f"{name}/{index}: used in period {t} before it is in stock")
                stock += made[(name, index), t] - taken
                need(stock >= 0, f"{name}/{index}: short by {-stock} in period {t}")
                cost += rate * stock
    return {"cost": cost}


def check(problem: Json, result: Json) -> list[list[int]]:
    """The objective vectors of a valid result; raises Broken otherwise."""
    need(result["solutions"], "no solution")
    evaluate = lot_values if problem["kind"] == "lot-sizing" else shop_values
    points = []
    for solution in result["solutions"]:
        values = evaluate(problem, solution)
        point = [values[name] for name in result["objectives"]]
        need(point == solution["values"], f"values are {point}, not {solution['values']}")
        need(all(b <= v for b, v in zip(result.get("bounds", []), point)), f"{point} beats the lower bounds")
        points.append(point)
    for i, a in enumerate(points):
        for j, b in enumerate(points):
            need(i == j or any(x > y for x, y in zip(a, b)), f"{b} is dominated or repeated")
    return points
