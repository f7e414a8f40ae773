"""Time and memory at the usual size, and at ten times that."""

from harness import Bench, Instance, Table
from harness.bench import output_of
from harness.trace import Trace

LIMIT, ALLOWED = 2.0, 3.0
# Each shop's arguments for `shoptune generate`, its objectives, and its jobs at the usual size.
SHOPS = {
    "Flow shop": ("taillard-flow --machines 20", "makespan", 500),
    "Flow shop, tardiness": ("flow-shop --machines 20", "total-tardiness", 500),
    "Flow shop, front": ("flow-shop --machines 20", "makespan,total-flowtime,max-tardiness", 500),
    "No-wait shop": ("no-wait --machines 20", "makespan", 500),
    "Job shop": ("job-shop --machines 20", "makespan", 100),
    "Shop floor, tardiness": ("shop-floor --machines 20", "total-tardiness", 200),
    "Parallel, resources": ("parallel --machines 100 --max-setup 0 --resources 1", "makespan", 200),
    "Parallel, setups": ("parallel --machines 20 --max-setup 99 --resources 0 --release-factor 0", "makespan", 50),
    "Lot sizing": ("lot-sizing --machines 7 --operations 9 --demand-dates 6", "cost", 4),
}


def measure(bench: Bench, instance: Instance, objectives: str) -> list[object]:
    trace, peak = bench.scratch / "trace.csv", bench.scratch / "peak.txt"
    run = bench.solve(instance, LIMIT, launcher=[bench.compiled("peak.cpp"), peak], trace=trace, objectives=objectives)
    first = Trace.read(trace, instance.objective).samples[0][0] if run.points else None
    return [
        instance.size,
        f"{instance.path.stat().st_size / 1e6:.2f} MB",
        "none found" if first is None else f"{1000 * first:.1f} ms",
        len(run.points),
        f"{run.seconds:.2f} s" + (" (over)" if run.seconds > ALLOWED else ""),
        f"{int(peak.read_text()) / 1024:.0f} MiB",
    ]


def sizes(bench: Bench) -> Table:
    rows = []
    for name, (recipe, objectives, usual) in SHOPS.items():
        for jobs in [usual, 10 * usual] if bench.wanted(name) else []:
            path = bench.scratch / "large.json"
            output_of(bench.binary, "generate", *recipe.split(), "--jobs", jobs, "-o", path)
            instance = Instance(name, path, objective=objectives.split(",")[0])
            rows.append([name, *measure(bench, instance, objectives)])
    caption = (
        f"Problems from `shoptune generate`, at a usual size and with ten times the jobs, each solved with a limit of "
        f"{LIMIT:g} s on one thread. The first schedule is timed from the start of the search. The whole run includes "
        f"reading the JSON, checking the result and writing it, and should end within {ALLOWED:g} s. Memory is the "
        "peak of the whole process."
    )
    return Table(caption, ["Shop", "Size", "File", "First schedule", "Points", "Whole run", "Peak memory"], rows)


PARTS = {"sizes": sizes}
