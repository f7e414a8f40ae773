"""What a host needs to know: step latency, threads, workspace sizes, and the firmware's figures."""

import json
import subprocess

from harness import ROOT, Bench, Instance, Table

PARALLEL = "parallel 1 50 8 3 99 1"
LOTS = "lot-sizing 1 4 5 3 5"


def one_of_each_kind(bench: Bench) -> list[tuple[str, Instance]]:
    named = {
        "Flow shop, 100×20": bench.public("taillard-flow/Ta081.txt"),
        "No-wait shop, 100×20": bench.public("taillard-flow/Ta081.txt", "no-wait"),
        "Job shop, 100×20": bench.public("job-shop/ta71"),
        "Parallel, 50×8, 3 resources": bench.generated([PARALLEL]),
        "Lot sizing, (4,5,3,5)": bench.generated([LOTS]),
    }
    return [(name, instance) for name, found in named.items() for instance in found]


def timing(bench: Bench, measure: str, instance: Instance, seconds: float) -> list[float]:
    line = bench.example("embedding", measure, instance.path, instance.problem["kind"], seconds * bench.time_factor)
    return [float(number) for number in line.split()]


def steps(bench: Bench) -> Table:
    return Table(
        "The time of the smallest step, `step(1)`, in µs: `auto` with default options, over its first 2 s or until "
        "it proves its result. The longest includes whatever the operating system interrupted it for.",
        ["Problem", "Median", "99.9th percentile", "Longest"],
        [[name, *(1e6 * time for time in timing(bench, "steps", it, 2))] for name, it in one_of_each_kind(bench)],
    )


def threads(bench: Bench) -> Table:
    def row(name: str, instance: Instance) -> list[object]:
        one, two = timing(bench, "threads", instance, 2)
        return [name, two / one, *(1e3 * timing(bench, late, instance, 2)[0] for late in ("overrun", "cancel"))]

    # The no-wait shop and the large job shop are proven too soon to measure.
    named = [pair for pair in one_of_each_kind(bench) if pair[1].kind not in ("no-wait", "job-shop")]
    named += [("Job shop, 30×20", instance) for instance in bench.public("job-shop/ta41")]
    return Table(
        "The blocking call. Speed-up is the work a second of two threads over that of one, in 2 s. Overrun of a time "
        "limit, and the delay from a cancel to the return, are the worst of 20 runs of 10 to 200 ms on two threads.",
        ["Problem", "Speed-up", "Overrun, ms", "Cancel, ms"],
        [row(name, instance) for name, instance in named],
    )


def workspace(bench: Bench) -> Table:
    def size(instance: Instance, *flags: str) -> int:
        command = [str(bench.binary), "size", str(instance.path), "--kind", instance.problem["kind"], "--json", *flags]
        command += ["--objectives", instance.objective]
        return int(json.loads(subprocess.check_output(command))["workspace_bytes"])

    small = [("Flow shop, 20×5", "taillard-flow/Ta001.txt"), ("Job shop, 10×10", "job-shop/ft10")]
    named = [(name, instance) for name, file in small for instance in bench.public(file)] + one_of_each_kind(bench)
    large = bench.generated(["shop-floor 1 2000 20"], "total-tardiness")
    named += [("Shop floor, 2000×20, tardiness", instance) for instance in large]
    return Table(
        "The workspace of `auto` in bytes, on a 64-bit processor, from `shoptune size`.",
        ["Problem", "`compact`", "Default"],
        [[name, size(it, "--compact"), size(it)] for name, it in sorted(named, key=lambda pair: pair[0])],
    )


def firmware(_bench: Bench) -> Table:
    lines = subprocess.check_output([ROOT / "ffi-examples/cortex-m/run"], text=True).splitlines()
    return Table(
        "The whole firmware of `ffi-examples/cortex-m/run` on a Cortex-M4 under QEMU, with `compact`. Sizes are in "
        "bytes, and the worst of the smallest steps is in instructions. The flow shop has 20 jobs and 5 machines.",
        ["Features", "Problem", "Flash", "Workspace", "Stack", "Worst step"],
        [[f"`{features}`", *figures] for features, *figures in map(str.split, lines[1:-1])],
    )


PARTS = {"steps": steps, "threads": threads, "workspace": workspace, "firmware": firmware}
