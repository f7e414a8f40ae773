"""Flow shops with one objective, beside a scalar iterated greedy and the public beam search.

The beam search is Libralesso's dogs-pfsp. It runs if the variable DOGS_PFSP names its binary.
"""

import os
import subprocess
from functools import partial

from harness import Bench, Instance, Table, gap_table
from harness.bench import checked, flow_schedule
from harness.tables import Measure

HEADLINE_FILES = "taillard-flow/Ta[01][5801][1-5]*"


def usual_seconds(instance: Instance) -> float:
    return instance.jobs * instance.machines / 2000


def auto(bench: Bench, factor: float, instance: Instance) -> int:
    return bench.solve(instance, factor * usual_seconds(instance)).value


def hard_files(bench: Bench) -> list[Instance]:
    return [instance for instance in bench.public(HEADLINE_FILES) if instance.jobs >= 50]


def beam_search(bench: Bench, instance: Instance, *mode: str) -> int | None:
    """The peer reads a table with a row for each machine."""
    rows = zip(
        *([time for step in job["operations"] for time in step["on"].values()] for job in instance.problem["jobs"])
    )
    problem, solution = bench.scratch / "dogs.txt", bench.scratch / "dogs.sol"
    problem.write_text("\n".join(" ".join(map(str, row)) for row in [(instance.jobs, instance.machines), *rows]))
    solution.unlink(missing_ok=True)
    seconds = usual_seconds(instance) * bench.time_factor
    command = [os.environ["DOGS_PFSP"], "-i", str(problem), "-t", str(seconds), "-s", str(solution), *mode]
    subprocess.run(command, capture_output=True, check=True)
    if not solution.exists():
        return None
    schedule = flow_schedule(instance.problem, [int(word) for word in solution.read_text().split()])
    ends = [row["end"] for row in schedule["operations"] if row["index"] == instance.machines - 1]
    value = max(ends) if instance.objective == "makespan" else sum(ends)
    result = {"objectives": [instance.objective], "solutions": [{"values": [value], **schedule}]}
    return checked(instance, result, seconds).value


def beam_column(bench: Bench, *modes: list[str]) -> dict[str, Measure]:
    def better(instance: Instance) -> int | None:
        return min(filter(None, (beam_search(bench, instance, *mode) for mode in modes)), default=None)

    return {"dogs-pfsp": better} if "DOGS_PFSP" in os.environ else {}


def makespan_columns(bench: Bench) -> dict[str, Measure]:
    guides = (["fb_makespan", "-b", "bi_min", "-g", guide] for guide in ("gap", "walpha"))
    return {"`auto`, a 50th of the time": partial(auto, bench, 0.02), "`auto`": partial(auto, bench, 1)} | beam_column(
        bench, *guides
    )


def taillard(bench: Bench) -> Table:
    return gap_table(
        "Makespan on Taillard's files with 20 machines and 50 jobs or more: mean gap to the best known value in "
        "n·m/2 ms, one thread, seed 1. dogs-pfsp gets that time for each of its guides `gap` and `walpha`, and the "
        "better counts. The iterated greedy is Ruiz and Stützle's, scalar, with Taillard's speed-up.",
        hard_files(bench),
        makespan_columns(bench)
        | {"Iterated greedy": lambda instance: bench.greedy(instance, usual_seconds(instance)).value},
    )


def vrf(bench: Bench) -> Table:
    return gap_table(
        "Makespan on the files of Vallada, Ruiz and Framinan, in the same way.",
        bench.public("vrf/*"),
        makespan_columns(bench),
        lambda instance: (
            "10–60 jobs" if instance.jobs < 100 else "100–200 jobs" if instance.jobs < 300 else "300–800 jobs"
        ),
    )


def flowtime(bench: Bench) -> Table:
    return gap_table(
        "Total flowtime on Taillard's files: mean gap to the best known value in n·m/2 ms, one thread, seed 1. "
        "dogs-pfsp uses its guide `alpha`.",
        bench.public("taillard-flow/*", objective="total-flowtime"),
        {"`auto`": partial(auto, bench, 1)} | beam_column(bench, ["f_flowtime", "-g", "alpha"]),
    )


def moves(bench: Bench) -> Table:
    rows = []
    for instance in bench.public("taillard-flow/Ta081*"):
        scalar = max(bench.greedy_moves(instance, 0.3) for _ in range(3))
        rows.append(["Scalar iterated greedy", 32, round(scalar / 1e6), "1.0"])
        for line in bench.example("insertion", instance.path).splitlines():
            back_end, bits, rate = line.split()
            rows.append([f"`{back_end}`", bits, round(float(rate) / 1e6), f"{float(rate) / scalar:.1f}"])
    return Table(
        "Insertion moves valued a second at 100×20 (Ta081), in sweeps that find every job's best place: the best of "
        "three runs of 0.3 s. For 32-bit lanes the times are multiplied by 60.",
        ["Back end", "Bits", "Million moves", "Ratio"],
        rows,
    )


PARTS = {"moves": moves, "taillard": taillard, "vrf": vrf, "flowtime": flowtime}
