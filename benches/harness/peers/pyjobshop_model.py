"""A shop with links, modes, resources or no buffers in PyJobShop, which solves it with CP-SAT, for the makespan."""

from pyjobshop import Model, SolveStatus

from ..instance import Json
from ..rules import links_of, modes_of


def solve(problem: Json, seconds: float, workers: int) -> Json:
    """It reads only those rules. The checker would refuse a result that breaks another."""
    model, is_blocking = Model(), any(machine.get("buffer") == 0 for machine in problem["machines"])
    machines = {machine["name"]: model.add_machine() for machine in problem["machines"]}
    resources = {it["name"]: model.add_renewable(it["capacity"]) for it in problem.get("resources", [])}
    tasks, modes = {}, []
    for job in problem["jobs"]:
        owner = model.add_job()
        for index, operation in enumerate(job["operations"]):
            may_block = is_blocking and index + 1 < len(job["operations"])
            task = tasks[job["name"], index] = model.add_task(owner, allow_idle=may_block)
            for place, mode in enumerate(modes_of(job, operation)):
                held = [(resources[name], units) for name, units in mode["needs"].items()]
                held += [(machines[mode["machine"]], 0)] if mode["machine"] else []
                model.add_mode(task, [it for it, _ in held], mode["time"], [units for _, units in held])
                modes.append((place, mode))
    for link in links_of(problem):
        before, after = tasks[link.before], tasks[link.after]
        if is_blocking or link.least == link.most:
            model.add_end_at_start(before, after, link.least)
            continue
        model.add_end_before_start(before, after, link.least)
        if link.most is not None:
            model.add_start_before_end(after, before, -link.most)
    found = model.solve("ortools", seconds, display=False, num_workers=workers)
    result = {"objectives": ["makespan"], "optimal": found.status == SolveStatus.OPTIMAL, "solutions": []}
    if found.status not in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE):
        return result
    rows = []
    for (name, index), placed in zip(tasks, found.best.tasks):
        place, mode = modes[placed.mode]
        times = {"start": placed.start, "end": placed.start + mode["time"], "leave": placed.end}
        rows.append({"job": name, "index": index, "machine": mode["machine"], "mode": place} | times)
    sequence = [row["job"] for row in sorted(rows, key=lambda row: row["start"]) if row["index"] == 0]
    makespan = max(row["end"] for row in rows)
    return result | {"solutions": [{"values": [makespan], "sequence": sequence, "operations": rows}]}
