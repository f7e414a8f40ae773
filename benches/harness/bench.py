"""Finding instances, and running shoptune and its peers on them. Every result passes the independent checker."""

import csv
import gzip
import hashlib
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatch
from functools import cache
from pathlib import Path

from .check import check
from .generate import generate
from .instance import Instance, Json
from .schedule import Broken

ROOT = Path(__file__).resolve().parents[2]
NO_FEASIBLE_PLAN = 3
# A peer is stopped after twice its limit and this many seconds for building its model.
PEER_GRACE = 60


def output_of(*command: object, given: str | None = None, folder: Path = ROOT, timeout: float | None = None) -> str:
    words = [str(word) for word in command]
    return subprocess.run(
        words, input=given, cwd=folder, stdout=subprocess.PIPE, text=True, check=True, timeout=timeout
    ).stdout


@cache
def build(target: str, name: str) -> Path:
    """Builds a `bin` or an `example` for release, and returns its path."""
    log = output_of(
        "cargo", "build", "--release", "-q", "--message-format=json-render-diagnostics", f"--{target}", name
    )
    return Path([path for line in log.splitlines() if (path := json.loads(line).get("executable"))][-1])


@dataclass
class Run:
    """A checked result, its objective vectors (none if nothing feasible was found) and the process's wall time."""

    result: Json
    points: list[list[int]]
    seconds: float

    @property
    def value(self) -> int:
        """The least value of the first objective."""
        return min(point[0] for point in self.points)

    @property
    def found(self) -> int | None:
        """`value`, or None without a solution."""
        return self.value if self.points else None


def checked(instance: Instance, result: Json, seconds: float) -> Run:
    try:
        return Run(result, check(instance.problem, result) if result["solutions"] else [], seconds)
    except Broken as broken:
        raise Broken(f"{instance.name}: {broken}") from None


@dataclass
class Bench:
    """What a part of a suite measures with."""

    data: Path
    binary: Path
    scratch: Path
    only: str | None = None
    time_factor: float = 1.0
    peer_cache: Path | None = None
    write: bool = False
    notes: set[str] = field(default_factory=set)

    def wanted(self, name: str) -> bool:
        """Whether --only lets an instance of this name run."""
        return not self.only or bool(re.search(self.only, name))

    def rows(self, file: str) -> list[dict[str, str]]:
        return list(csv.DictReader((self.data / file).read_text().splitlines()))

    def public(self, pattern: str, kind: str | None = None, objective: str = "makespan") -> list[Instance]:
        """The files of best.csv that match a pattern like `job-shop/la*`, for `kind` or the first one listed."""
        found: dict[str, Instance] = {}
        for row in self.rows("best.csv"):
            file = row["file"]
            asked = fnmatch(file, pattern) and row["objective"] == objective and kind in (None, row["kind"])
            if asked and self.wanted(file) and file not in found:
                path = self.data.resolve() / file
                found[file] = Instance(
                    path.stem, path, row["kind"], objective, int(row["best"]), row["proven"] == "yes"
                )
        return list(found.values())

    def files(self, pattern: str, kind: str | None = None) -> list[Instance]:
        """The public files that match a pattern, with no best value."""
        paths = sorted(self.data.resolve().glob(pattern))
        return [Instance(path.stem, path, kind) for path in paths if self.wanted(f"{path.parent.name}/{path.name}")]

    def references(self, family: str) -> list[Instance]:
        """The problems of generated.csv from one generator, each with its reference as the best value."""
        return [
            self.custom(row["generate"], generate(row["generate"]), row["objective"], int(row["reference"]))
            for row in self.rows("generated.csv")
            if row["generate"].split()[0] == family and self.wanted(row["generate"])
        ]

    def rich(self, folder: str) -> list[Instance]:
        """One of the sets in rich/, each file with the best value of rich/best.csv."""
        return [
            self.custom(
                row["file"],
                json.loads(gzip.decompress((self.data / "rich" / row["file"]).read_bytes())),
                row["objective"],
                int(row["best"]),
            )
            for row in self.rows("rich/best.csv")
            if row["file"].startswith(f"{folder}/") and self.wanted(row["file"])
        ]

    def generated(self, recipes: Sequence[str], objective: str | None = None) -> list[Instance]:
        """Random problems, each from a recipe like `due-dates 1 20 10`: see generate.py."""
        return [self.custom(recipe, generate(recipe), objective) for recipe in recipes if self.wanted(recipe)]

    def custom(self, name: str, problem: Json, objective: str | None = None, best: int | None = None) -> Instance:
        """An instance of any problem."""
        text = json.dumps(problem)
        path = self.scratch / f"{digest(text)}.json"
        path.write_text(text)
        usual = "cost" if problem["kind"] == "lot-sizing" else "makespan"
        return Instance(name, path, None, objective or usual, best)

    def command(self, instance: Instance, seconds: float | None = None, **options: object) -> list[str]:
        """The command line that solves an instance. An option `work_limit=9` becomes `--work-limit 9`."""
        limit = None if seconds is None else f"{seconds * self.time_factor:.6f}"
        flags = {"kind": instance.kind, "objectives": instance.objective, "threads": 1, "time_limit": limit} | options
        words = [str(self.binary), "solve", str(instance.path), "--json"]
        for name, value in flags.items():
            if value is not None and value is not False:
                words += [f"--{name.replace('_', '-')}"] + ([] if value is True else [str(value)])
        return words

    def solve(
        self,
        instance: Instance,
        seconds: float | None = None,
        *,
        settings: Mapping[str, object] | None = None,
        simd: str | None = None,
        flags: Sequence[str] = (),
        launcher: Sequence[Path] = (),
        **options: object,
    ) -> Run:
        """Runs shoptune, on one thread unless `threads` is given. See `command` for the options."""
        words = [*map(str, launcher), *self.command(instance, seconds, **options), *flags]
        words += [f"--set={name}={value}" for name, value in (settings or {}).items()]
        environment = os.environ | ({"SHOPTUNE_SIMD": simd} if simd else {})
        began = time.monotonic()
        done = subprocess.run(words, capture_output=True, text=True, env=environment, check=False)
        elapsed = time.monotonic() - began
        if done.returncode == NO_FEASIBLE_PLAN:
            return Run({"solutions": [], "message": done.stderr}, [], elapsed)
        if done.returncode:
            raise RuntimeError(f"{' '.join(words)} ended with {done.returncode}: {done.stderr}")
        return checked(instance, json.loads(done.stdout), elapsed)

    def peer(
        self, name: str, instance: Instance, seconds: float, objectives: str | None = None, workers: int = 1
    ) -> Run:
        """Runs one of harness/peers in a process of its own. Building the model is not counted."""
        words = [name, f"{seconds * self.time_factor:g}", objectives or instance.objective, str(workers)]
        problem = json.dumps(instance.problem, sort_keys=True)
        kept = self.peer_cache and self.peer_cache / f"{'-'.join(words)}-{digest(problem)}.json"
        began = time.monotonic()
        if kept and kept.exists():
            self.notes.add(f"Results of `{name}` were kept from an earlier run (`--peer-cache`) and checked again.")
            result, elapsed = json.loads(kept.read_text()), float("nan")
        else:
            result, elapsed = run_peer(words, problem, 2 * seconds + PEER_GRACE), time.monotonic() - began
            if kept:
                kept.parent.mkdir(parents=True, exist_ok=True)
                kept.write_text(json.dumps(result))
        if result.get("overran"):
            self.notes.add(f"`{name}` ran far past its limit on `{instance.name}`, and was stopped with no result.")
        return checked(instance, result, elapsed)

    def compiled(self, source: str) -> Path:
        """One of the harness's C++ programs, built on first use."""
        binary = self.scratch / Path(source).stem
        if not binary.exists():
            output_of("c++", "-O3", "-march=native", "-Wall", "-Werror", f"benches/harness/{source}", "-o", binary)
        return binary

    def run_greedy(self, instance: Instance, seconds: float, *mode: str) -> list[str]:
        jobs = instance.problem["jobs"]
        times = " ".join(str(time) for job in jobs for step in job["operations"] for time in step["on"].values())
        given = f"{instance.jobs} {instance.machines} {times}"
        return output_of(self.compiled("peers/greedy.cpp"), seconds * self.time_factor, *mode, given=given).split()

    def greedy(self, instance: Instance, seconds: float) -> Run:
        """Runs the scalar iterated greedy on a plain flow shop, for makespan."""
        makespan, *order = map(int, self.run_greedy(instance, seconds))
        solution = {"values": [makespan], **flow_schedule(instance.problem, order)}
        return checked(instance, {"objectives": ["makespan"], "solutions": [solution]}, seconds * self.time_factor)

    def greedy_moves(self, instance: Instance, seconds: float) -> float:
        """The insertion moves that the iterated greedy evaluates in a second."""
        return float(self.run_greedy(instance, seconds, "moves")[0])

    def compare(self, runs: Sequence[Run]) -> list[Json]:
        """The indicators of each run's front among them all, as `shoptune compare --json` gives them."""
        paths = [self.scratch / f"front-{number}.json" for number in range(len(runs))]
        for path, run in zip(paths, runs):
            solutions = [{"values": point} for point in run.points]
            path.write_text(json.dumps({"objectives": run.result["objectives"], "solutions": solutions}))
        indicators: list[Json] = json.loads(output_of(self.binary, "compare", "--json", *paths))["results"]
        return indicators

    def example(self, name: str, *arguments: object) -> str:
        """Builds and runs one of the crate's example programs, and returns what it prints."""
        return output_of(build("example", name), *arguments)


def run_peer(words: Sequence[str], problem: str, patience: float) -> Json:
    command = [sys.executable, "-m", "harness.peers", *words]
    try:
        printed = output_of(*command, given=problem, folder=ROOT / "benches", timeout=patience)
    except subprocess.TimeoutExpired:
        return {"solutions": [], "optimal": False, "overran": True}
    # HiGHS may print notes of its own before the result.
    result: Json = json.loads(printed.splitlines()[-1])
    return result


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def flow_schedule(problem: Json, order: Sequence[int]) -> Json:
    """The earliest schedule of a plain flow shop's jobs in one order."""
    jobs, free, operations = [problem["jobs"][j] for j in order], [0] * len(problem["machines"]), []
    for job in jobs:
        end = 0
        for k, operation in enumerate(job["operations"]):
            ((machine, length),) = operation["on"].items()
            end = free[k] = max(end, free[k]) + length
            operations.append({"job": job["name"], "index": k, "machine": machine, "start": end - length, "end": end})
    return {"sequence": [job["name"] for job in jobs], "operations": operations}
