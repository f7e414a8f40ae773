"""What a problem's JSON says of modes, links, setups and windows, by docs/formats.md."""

from collections.abc import Iterator
from typing import NamedTuple

from .instance import Json

# An operation, as its job's name and its index.
Item = tuple[str, int]
Span = tuple[int, int]
Window = Json | list[int]


class Link(NamedTuple):
    before: Item
    after: Item
    relation: str = "end-start"
    least: int = 0
    most: int | None = None


def needs_of(job: Json, operation: Json, mode: Json) -> dict[str, int]:
    """The nearest of the mode's, the operation's and the job's."""
    needs: Json = next((owner["needs"] for owner in (mode, operation, job) if "needs" in owner), {})
    return {name: it.get(mode.get("machine"), 0) if isinstance(it, dict) else it for name, it in needs.items()}


def modes_of(job: Json, operation: Json) -> list[Json]:
    """Each with its machine, time, cost and needs."""
    modes = operation.get("modes") or [{"machine": name, "time": time} for name, time in operation["on"].items()]
    return [{"machine": None, "cost": 0} | mode | {"needs": needs_of(job, operation, mode)} for mode in modes]


def links_of(problem: Json) -> Iterator[Link]:
    """Stated and implied."""
    last = {job["name"]: len(job["operations"]) - 1 for job in problem["jobs"]}
    for job in problem["jobs"]:
        name = job["name"]
        yield from (Link((other, last[other]), (name, 0)) for other in job.get("after", []))
        for index, operation in enumerate(job["operations"]):
            is_implied = index > 0 and job.get("ordered", True)
            for link in operation.get("after", []):
                other = link.get("job", name)
                before = (other, link.get("index", index - 1 if other == name else last[other]))
                is_implied = is_implied and before != (name, index - 1)
                yield Link(before, (name, index), link.get("type", "end-start"), link.get("min", 0), link.get("max"))
            if is_implied:
                yield Link((name, index - 1), (name, index), most=0 if problem["kind"] == "no-wait" else None)


def family_of(problem: Json, job: int, index: int) -> int:
    """The operation's row and column in the setup tables."""
    own = problem["jobs"][job]
    names: list[str] = problem.get("families", [])
    return names.index(own["operations"][index].get("family", own.get("family"))) if names else job


def set_up_for(problem: Json, machine: Json) -> int | None:
    """The family that the machine is said to be set up for."""
    names: list[str] = problem.get("families") or [job["name"] for job in problem["jobs"]]
    return names.index(machine["set_up_for"]) if "set_up_for" in machine else None


def setup_time(machine: Json, before: int | None, family: int) -> int | None:
    """The setup after the family `before`, which is None at first. None if that changeover is forbidden."""
    table = machine.get("setup", {})
    row: list[int | None] | None = table.get("first") if before is None or not table else table["after"][before]
    return row[family] if row else 0


def occurrences(window: Window, start: int, end: int) -> list[Span]:
    """The parts of start..end that a window covers."""
    a, b, every = (window["from"], window["to"], window.get("every")) if isinstance(window, dict) else (*window, 0)
    shifts = range(max(0, start - b) // every * every, end - a, every) if every else [0]
    parts = [(max(start, a + shift), min(end, b + shift)) for shift in shifts]
    return [(a, b) for a, b in parts if a < b]


def outside(windows: list[Window], start: int, end: int) -> list[Span]:
    """The parts of start..end that no window covers."""
    parts = []
    for a, b in [*sorted(part for window in windows for part in occurrences(window, start, end)), (end, end)]:
        if start < a:
            parts.append((start, a))
        start = max(start, b)
    return parts
