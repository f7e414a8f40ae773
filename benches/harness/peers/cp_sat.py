"""Any shop kind as a model for CP-SAT, of OR-Tools. Breaks and replanning are not modelled."""

import itertools
from collections import defaultdict
from typing import Any

from ortools.sat.python import cp_model

from ..instance import Json
from ..rules import family_of, modes_of, setup_time

Operation = tuple[int, int]


class Model:
    """An interval for each operation and machine, and a circuit through each machine that has setups."""

    def __init__(self, problem: Json) -> None:
        if "now" in problem or any("breaks" in machine for machine in problem["machines"]):
            raise ValueError("breaks and replanning are not modelled")
        self.problem, self.jobs, self.model = problem, problem["jobs"], cp_model.CpModel()
        self.machines = {machine["name"]: machine for machine in problem["machines"]}
        tables = [machine["setup"] for machine in problem["machines"] if "setup" in machine]
        self.longest_setup = max((max(row) for t in tables for row in [t.get("first", [0]), *t["after"]]), default=0)
        work = sum(max(step["on"].values()) + self.longest_setup for job in self.jobs for step in job["operations"])
        self.horizon = work + max(
            [job.get("release", 0) for job in self.jobs]
            + [end for machine in problem["machines"] for _, end in machine.get("down", [])]
            + [machine.get("ready", 0) for machine in problem["machines"]]
        )
        self.setup_start: dict[Operation, Any] = {}
        self.start: dict[Operation, Any] = {}
        self.end: dict[Operation, Any] = {}
        self.spans: dict[Operation, Any] = {}
        self.on: dict[tuple[Operation, str], Any] = {}
        self.queue: dict[str, list[Operation]] = defaultdict(list)
        self.intervals: dict[str, list[Any]] = defaultdict(list)
        for j, job in enumerate(self.jobs):
            for i, operation in enumerate(job["operations"]):
                self.add_operation((j, i), operation["on"], job.get("release", 0))
        for name, machine in self.machines.items():
            down = [self.model.new_fixed_size_interval_var(a, b - a, "") for a, b in machine.get("down", [])]
            self.model.add_no_overlap(self.intervals[name] + down)
            if self.longest_setup:
                self.add_setups(name)
        if problem["kind"] == "flow-shop":
            self.add_one_sequence()
        for resource in problem.get("resources", []):
            self.add_resource(resource)

    def add_operation(self, o: Operation, times: dict[str, int], release: int) -> None:
        model = self.model
        start = self.start[o] = model.new_int_var(release, self.horizon, "")
        end = self.end[o] = model.new_int_var(release, self.horizon, "")
        begin = self.setup_start[o] = model.new_int_var(release, self.horizon, "") if self.longest_setup else start
        length = model.new_int_var_from_domain(cp_model.Domain.from_values(sorted(set(times.values()))), "")
        self.spans[o] = model.new_interval_var(start, length, end, "")
        for name, time in times.items():
            chosen = self.on[o, name] = model.new_bool_var("") if len(times) > 1 else model.new_constant(1)
            model.add(length == time).only_enforce_if(chosen)
            model.add(begin >= self.machines[name].get("ready", 0)).only_enforce_if(chosen)
            if self.longest_setup and "down" in self.machines[name]:
                block = model.new_int_var(time, time + self.longest_setup, "")
                self.intervals[name].append(model.new_optional_interval_var(begin, block, end, chosen, ""))
            else:
                self.intervals[name].append(model.new_optional_fixed_size_interval_var(start, time, chosen, ""))
            self.queue[name].append(o)
        model.add_exactly_one(self.on[o, name] for name in times)
        job, index = o
        if index:
            previous = self.end[job, index - 1]
            model.add(start == previous if self.problem["kind"] == "no-wait" else start >= previous)

    def add_setups(self, name: str) -> None:
        model, queue = self.model, self.queue[name]
        arcs = [(0, 0, model.new_bool_var(""))]
        for b, o in enumerate(queue, 1):
            arcs += [(b, b, ~self.on[o, name]), (b, 0, model.new_bool_var(""))]
            for a, before in enumerate([None, *queue]):
                if a != b:
                    arcs.append((a, b, follows := model.new_bool_var("")))
                    previous = family_of(self.problem, *before) if before else None
                    setup = setup_time(self.machines[name], previous, family_of(self.problem, *o))
                    model.add(self.start[o] == self.setup_start[o] + setup).only_enforce_if(follows)
                    if before:
                        model.add(self.setup_start[o] >= self.end[before]).only_enforce_if(follows)
        model.add_circuit(arcs)

    def add_one_sequence(self) -> None:
        for a, b in itertools.combinations(range(len(self.jobs)), 2):
            first = self.model.new_bool_var("")
            for i in range(len(self.machines)):
                self.model.add(self.end[a, i] <= self.start[b, i]).only_enforce_if(first)
                self.model.add(self.end[b, i] <= self.start[a, i]).only_enforce_if(~first)

    def add_resource(self, resource: Json) -> None:
        needs = []
        for j, i in self.spans:
            job = self.jobs[j]
            modes = modes_of(job, job["operations"][i])
            amounts = {mode["machine"]: mode["needs"].get(resource["name"], 0) for mode in modes}
            needs.append(self.model.new_int_var(min(amounts.values()), max(amounts.values()), ""))
            self.model.add(needs[-1] == sum(amount * self.on[(j, i), name] for name, amount in amounts.items()))
        self.model.add_cumulative(self.spans.values(), needs, resource["capacity"])

    def goal(self, objective: str, done: list[Any]) -> Any:
        if objective == "makespan":
            self.model.add_max_equality(makespan := self.model.new_int_var(0, self.horizon, ""), done)
            return makespan
        if objective != "total-tardiness":
            raise ValueError(f"{objective} is not modelled")
        late = [self.model.new_int_var(0, self.horizon, "") for _ in self.jobs]
        for job, tardiness, end in zip(self.jobs, late, done):
            self.model.add_max_equality(tardiness, [0, end - job.get("due", self.horizon)])
        return sum(job.get("weight", 1) * tardiness for job, tardiness in zip(self.jobs, late))

    def solve(self, seconds: float, objective: str, workers: int) -> Json:
        done = [self.end[j, len(job["operations"]) - 1] for j, job in enumerate(self.jobs)]
        self.model.minimize(goal := self.goal(objective, done))
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
        status = solver.solve(self.model)
        result = {"objectives": [objective], "optimal": status == cp_model.OPTIMAL, "solutions": []}
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return result
        at = solver.value
        operations = [
            {"job": self.jobs[o[0]]["name"], "index": o[1], "machine": name}
            | {"setup_start": at(self.setup_start[o]), "start": at(self.start[o]), "end": at(self.end[o])}
            for (o, name), chosen in self.on.items()
            if at(chosen)
        ]
        order = sorted(range(len(self.jobs)), key=lambda j: (at(done[j]), at(self.start[j, 0])))
        sequence = [self.jobs[j]["name"] for j in order]
        return result | {"solutions": [{"values": [at(goal)], "sequence": sequence, "operations": operations}]}
