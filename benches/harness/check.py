"""Checks a result against its problem by the rules of docs/formats.md. It shares no code with the solver."""

from collections import defaultdict

from .instance import Json

Item = tuple[str, int]
Placed = dict[Item, Json]


class Broken(Exception):
    """A result breaks a rule."""


def need(holds: object, rule: str) -> None:
    if not holds:
        raise Broken(rule)


def per_period(value: int | list[int], periods: int) -> list[int]:
    return value if isinstance(value, list) else [value] * periods


def setup_time(problem: Json, machine: Json, before: int | None, job: int) -> int:
    """Setup on `machine` for job index `job` after job index `before` (None: first)."""
    table = machine.get("setup")
    if not table:
        return 0
    names: list[str] = problem.get("families", [])

    def family(j: int) -> int:
        return names.index(problem["jobs"][j]["family"]) if names else j

    if before is None:
        return int(table["first"][family(job)]) if "first" in table else 0
    return int(table["after"][family(before)][family(job)])


def resource_need(job: Json, resource: Json, machine_name: str) -> int:
    amount: int | dict[str, int] = job.get("needs", {}).get(resource["name"], 0)
    return amount.get(machine_name, 0) if isinstance(amount, dict) else amount


def covered(windows: list[Json | list[int]], start: int, end: int) -> int:
    """The ticks of start..end that lie in some window. Intervals are half open, so an empty one covers none."""
    spans = []
    for window in windows:
        a, b, every = (window["from"], window["to"], window.get("every")) if isinstance(window, dict) else (*window, 0)
        shifts = range(max(0, start - b) // every * every, end - a, every) if every else [0]
        spans += [(a + shift, min(end, b + shift)) for shift in shifts]
    ticks, reach = 0, start
    for a, b in sorted(spans):
        ticks += max(0, b - max(a, reach))
        reach = max(reach, b)
    return ticks


def check_interval(machine: Json, start: int, end: int, work: int, what: str) -> None:
    paused = covered(machine["breaks"], start, end) if "breaks" in machine else 0
    need(end - start - paused == work, f"{what}: {start}..{end} does not hold {work} of work")
    if work and "down" in machine:
        need(not covered(machine["down"], start, end), f"{what}: {start}..{end} overlaps downtime")


def check_jobs(problem: Json, placed: Placed) -> None:
    machines = {m["name"]: m for m in problem["machines"]}
    for job in problem["jobs"]:
        before: Json | None = None
        for index, operation in enumerate(job["operations"]):
            what = f"{job['name']}/{index}"
            op = placed[job["name"], index]
            started = operation.get("started")
            if started:
                need(all(op[k] == started[k] for k in ("machine", "start", "end")), f"{what}: moved after it began")
            else:
                need(op["machine"] in operation["on"], f"{what}: may not run on {op['machine']}")
                machine = machines[op["machine"]]
                check_interval(machine, op["start"], op["end"], operation["on"][op["machine"]], what)
                earliest = max(job.get("release", 0), machine.get("ready", 0), problem.get("now", 0))
                need(op.get("setup_start", op["start"]) >= earliest, f"{what}: begins before {earliest}")
                if before:
                    need(op["start"] >= before["end"], f"{what}: starts before the previous operation ends")
                    need(problem["kind"] != "no-wait" or op["start"] == before["end"], f"{what}: waits")
            before = op


def check_machines(problem: Json, solution: Json) -> int:
    """Returns the total setup time."""
    number = {job["name"]: j for j, job in enumerate(problem["jobs"])}
    rank = {name: i for i, name in enumerate(solution.get("sequence", []))}
    in_sequence = problem["kind"] in ("flow-shop", "no-wait")
    need(not in_sequence or sorted(solution["sequence"]) == sorted(number), "sequence is no permutation of the jobs")
    queues = defaultdict(list)
    for op in solution["operations"]:
        queues[op["machine"]].append(op)
    total = 0
    for machine in problem["machines"]:
        queue = queues[machine["name"]]
        queue.sort(key=lambda op: rank[op["job"]] if in_sequence else (op["start"], op["end"]))
        before, free, planned = None, None, False
        for op in queue:
            what, j = f"{op['job']}/{op['index']} on {machine['name']}", number[op["job"]]
            if "started" in problem["jobs"][j]["operations"][op["index"]]:
                need(not planned, f"{what}: has begun, but new work comes before it")
            else:
                planned = True
                setup = setup_time(problem, machine, before, j)
                begin, ready = op.get("setup_start", op["start"]), op.get("setup_end", op["start"])
                check_interval(machine, begin, ready, setup, f"setup of {what}")
                need(ready <= op["start"], f"{what}: starts before its setup ends")
                need(free is None or begin >= free, f"{what}: the machine is still busy")
                total += setup
            before, free = j, op["end"]
    return total


def check_resources(problem: Json, placed: Placed) -> None:
    for resource in problem.get("resources", []):
        events = []
        for job in problem["jobs"]:
            for index in range(len(job["operations"])):
                op = placed[job["name"], index]
                amount = resource_need(job, resource, op["machine"])
                if amount and op["end"] > op["start"]:
                    events += [(op["start"], amount), (op["end"], -amount)]
        used = 0
        for time, change in sorted(events):
            used += change
            need(used <= resource["capacity"], f"{resource['name']}: {used} in use at {time}")


def shop_values(problem: Json, solution: Json) -> dict[str, int]:
    placed = {(op["job"], op["index"]): op for op in solution["operations"]}
    wanted = {(job["name"], i) for job in problem["jobs"] for i in range(len(job["operations"]))}
    need(set(placed) == wanted and len(placed) == len(solution["operations"]), "not every operation exactly once")
    check_jobs(problem, placed)
    setups = check_machines(problem, solution)
    check_resources(problem, placed)
    jobs = [(job, placed[job["name"], len(job["operations"]) - 1]["end"]) for job in problem["jobs"]]
    late = [(job.get("weight", 1), max(0, end - job.get("due", end))) for job, end in jobs]
    return {
        "makespan": max(end for _, end in jobs),
        "total-flowtime": sum(job.get("weight", 1) * (end - job.get("release", 0)) for job, end in jobs),
        "max-tardiness": max(t for _, t in late),
        "total-tardiness": sum(w * t for w, t in late),
        "tardy-jobs": sum(w for w, t in late if t),
        "total-setup": setups,
    }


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
