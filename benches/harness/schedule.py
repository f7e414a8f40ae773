"""Holds a shop's schedule to its rules, and finds its objectives."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from .instance import Json
from .rules import family_of, links_of, modes_of, needs_of, occurrences, outside, set_up_for, setup_time

# From when to when, and how many.
Use = tuple[int, int, int]


class Broken(Exception):
    """A result breaks a rule."""


def need(holds: object, rule: str) -> None:
    if not holds:
        raise Broken(rule)


def check_work(machine: Json, start: int, end: int, work: int, what: str) -> None:
    worked = sum(b - a for a, b in outside(machine.get("breaks", []), start, end))
    need(start <= end and worked == work, f"{what}: {start}..{end} does not hold {work} of work")
    is_clear = not work or outside(machine.get("down", []), start, end) == [(start, end)]
    need(is_clear, f"{what}: {start}..{end} overlaps downtime")


def check_level(capacity: int, new: Sequence[Use], given: Sequence[Use], what: str) -> None:
    """What is `given` may pass the capacity, but only while there is no `new` use."""
    changes: dict[int, list[int]] = defaultdict(lambda: [0, 0])
    for side, uses in enumerate((new, given)):
        for start, end, amount in uses:
            changes[start][side] += amount
            changes[end][side] -= amount
    levels = [0, 0]
    for time in sorted(changes):
        levels = [level + change for level, change in zip(levels, changes[time])]
        need(not levels[0] or sum(levels) <= capacity, f"{what}: {sum(levels)} of {capacity} in use at {time}")


def longest_in_order(values: Sequence[int]) -> int:
    """The length of the longest subsequence that never falls."""
    least_ends: list[int] = []
    for value in values:
        place = bisect_right(least_ends, value)
        least_ends[place : place + 1] = [value]
    return len(least_ends)


class Schedule:
    """Each row gains its operation (`own`), its job (`owner`), its family and its chosen mode."""

    def __init__(self, problem: Json, solution: Json) -> None:
        self.problem = problem
        self.machines: dict[str | None, Json] = {machine["name"]: machine for machine in problem["machines"]}
        self.rows = {(row["job"], row["index"]): dict(row) for row in solution["operations"]}
        wanted = {(job["name"], i): j for j, job in enumerate(problem["jobs"]) for i in range(len(job["operations"]))}
        is_whole = self.rows.keys() == wanted.keys() and len(wanted) == len(solution["operations"])
        need(is_whole, "not every operation exactly once")
        self.queues: dict[str | None, list[Json]] = defaultdict(list)
        for (name, index), row in self.rows.items():
            job = problem["jobs"][wanted[name, index]]
            row |= {"owner": job, "own": job["operations"][index], "what": f"{name}/{index}"}
            row |= {"begun": "started" in row["own"], "family": family_of(problem, wanted[name, index], index)}
            row |= {"setup_start": row["start"], "setup_end": row["start"], "leave": row["end"]} | row
            row["chosen"] = self.chosen(row)
            self.queues[row["machine"]].append(row)
        rank = {name: place for place, name in enumerate(solution.get("sequence", []))}
        is_sequence = problem["kind"] in ("flow-shop", "no-wait")
        names = sorted(job["name"] for job in problem["jobs"])
        need(not is_sequence or sorted(solution["sequence"]) == names, "sequence is no permutation of the jobs")
        for queue in self.queues.values():
            queue.sort(key=lambda row: (rank[row["job"]], 0) if is_sequence else (row["start"], row["end"]))

    @staticmethod
    def chosen(row: Json) -> Json:
        modes = modes_of(row["owner"], row["own"])
        if "modes" in row["own"]:
            need(row.get("mode") in range(len(modes)), f"{row['what']}: has no such mode")
            modes = [modes[row["mode"]]]
        modes = [mode for mode in modes if mode["machine"] == row["machine"]]
        need(modes or row["begun"], f"{row['what']}: may not run on {row['machine']}")
        return modes[0] if modes else {"cost": 0, "needs": needs_of(row["owner"], row["own"], row)}

    def check_operations(self) -> None:
        for row in self.rows.values():
            own, job, what, machine = row["own"], row["owner"], row["what"], self.machines.get(row["machine"], {})
            fixed = own.get("started") or own.get("pinned", {})
            need(all(row.get(key) == value for key, value in fixed.items()), f"{what}: has moved")
            if not row["begun"]:
                check_work(machine, row["start"], row["end"], row["chosen"]["time"], what)
                earliest = max(job.get("release", 0), machine.get("ready", 0), self.problem.get("now", 0))
                need(row["setup_start"] >= earliest and row["start"] >= own.get("release", 0), f"{what}: is too early")
                need(all(row["end"] <= it.get("deadline", row["end"]) for it in (own, job)), f"{what}: is too late")

    def check_links(self) -> None:
        for link in links_of(self.problem):
            a, b, least = self.rows[link.before], self.rows[link.after], link.least
            if b["begun"]:
                continue
            (first, second), what = link.relation.split("-"), f"{b['what']} after {a['what']}"
            if link.relation == "end-start":
                least = max(least, self.problem.get("transport", {}).get(a["machine"], {}).get(b["machine"], 0))
                is_attached = self.machines.get(b["machine"], {}).get("setup", {}).get("attached")
                need(not is_attached or b["setup_start"] >= a["end"] + least, f"{what}: its setup is too early")
            gap = b[second] - a[first]
            need(least <= gap and (link.most is None or gap <= link.most), f"{what}: the gap is {gap}")

    def check_machines(self) -> int:
        """Returns the total setup time."""
        total = 0
        for name, machine in self.machines.items():
            before, free, is_planned = None, 0, False
            for row in self.queues[name]:
                what = f"{row['what']} on {name}"
                need(not (row["begun"] and is_planned), f"{what}: has begun, but new work comes before it")
                if not row["begun"]:
                    state = None if is_planned else set_up_for(self.problem, machine)
                    before = before if state is None else state
                    setup = 0 if state == row["family"] else setup_time(machine, before, row["family"])
                    if setup is None:
                        raise Broken(f"{what}: this changeover is forbidden")
                    check_work(machine, row["setup_start"], row["setup_end"], setup, f"setup of {what}")
                    need(free <= row["setup_start"] and row["setup_end"] <= row["start"], f"{what}: it is still busy")
                    total, is_planned = total + setup, True
                before, free = row["family"], row["leave"]
        return total

    def check_buffers(self) -> None:
        now = self.problem.get("now", 0)
        waiting: dict[str, tuple[list[Use], list[Use]]] = defaultdict(lambda: ([], []))
        pushed = {row["what"] for queue in self.queues.values() for row, behind in pairwise(queue) if behind["begun"]}
        for (name, index), row in self.rows.items():
            after = self.rows.get((name, index + 1))
            if after and "buffer" in self.machines.get(after["machine"], {}):
                need(row["end"] <= row["leave"] <= after["start"], f"{row['what']}: leaves at {row['leave']}")
                stay = (max(now, row["leave"]), max(now, after["start"]), 1)
                waiting[after["machine"]][row["what"] in pushed].append(stay)
            else:
                need(row["leave"] == row["end"], f"{row['what']}: stays on its machine")
        for name, (new, past) in waiting.items():
            check_level(self.machines[name]["buffer"], new, past, f"the buffer before {name}")

    def changes(self) -> int:
        count = 0
        for name, queue in self.queues.items():
            plans = [row["own"]["planned"] for row in queue if "planned" in row["own"] and not row["begun"]]
            starts = [plan["start"] for plan in plans if plan["machine"] == name]
            count += len(plans) - (len(starts) if name is None else longest_in_order(starts))
        return count

    def check_resource(self, resource: Json) -> None:
        name, capacity = resource["name"], resource["capacity"]
        uses: tuple[list[Use], list[Use]] = ([], [])
        for row in self.rows.values():
            machine = self.machines.get(row["machine"], {})
            breaks = machine.get("breaks", []) if resource.get("pauses") else []
            for needs, start, end in (
                (row["chosen"]["needs"], row["start"], row["end"]),
                (machine.get("setup", {}).get("needs", {}), row["setup_start"], row["setup_end"]),
            ):
                if needs.get(name):
                    uses[row["begun"]].extend((a, b, needs[name]) for a, b in outside(breaks, start, end))
        horizon = max(row["end"] for row in self.rows.values())
        for window in resource.get("reduced", []):
            missing = int(window["by"] if isinstance(window, dict) and "by" in window else capacity)
            uses[1].extend((a, b, missing) for a, b in occurrences(window, 0, horizon))
        check_level(capacity, *uses, name)


def shop_values(problem: Json, solution: Json) -> dict[str, int]:
    schedule = Schedule(problem, solution)
    schedule.check_operations()
    schedule.check_links()
    setups = schedule.check_machines()
    schedule.check_buffers()
    for resource in problem.get("resources", []):
        schedule.check_resource(resource)
    jobs = [
        (job, max(schedule.rows[job["name"], index]["end"] for index in range(len(job["operations"]))))
        for job in problem["jobs"]
    ]
    late = [(job.get("weight", 1), max(0, end - job.get("due", end))) for job, end in jobs]
    earliness = sum(job.get("earliness_weight", 1) * max(0, job.get("due", end) - end) for job, end in jobs)
    return {
        "makespan": max(end for _, end in jobs),
        "total-flowtime": sum(job.get("weight", 1) * (end - job.get("release", 0)) for job, end in jobs),
        "max-tardiness": max(t for _, t in late),
        "total-tardiness": sum(w * t for w, t in late),
        "tardy-jobs": sum(w for w, t in late if t),
        "total-setup": setups,
        "cost": sum(row["chosen"]["cost"] for row in schedule.rows.values()),
        "earliness-tardiness": earliness + sum(w * t for w, t in late),
        "changes": schedule.changes(),
    }
