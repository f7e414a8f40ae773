"""Lot sizing: the references, and the paper's 18 sizes beside HiGHS."""

from harness import Bench, Instance, Run, Table, gap

# Jobs, operations of each job, machines and demand dates.
SIZES = (
    "2 2 2 2, 2 3 2 3, 3 2 2 4, 3 3 2 3, 2 3 2 4, 2 2 2 5, 2 4 2 4, 3 4 2 3, 3 3 2 4, "
    "3 4 2 4, 4 4 3 4, 4 4 3 6, 4 5 3 5, 4 6 4 5, 4 7 4 5, 5 8 5 6, 8 9 6 6, 9 9 7 6"
)
NAMING = "A size is (jobs, operations of each job, machines, demand dates)."


def paper_sizes(bench: Bench) -> list[Instance]:
    return bench.generated([f"lot-sizing {seed} {size}" for seed, size in enumerate(SIZES.split(", "), 1)])


def size_of(instance: Instance) -> str:
    return f"({','.join(instance.name.split()[2:])})"


def bound_of(run: Run) -> int | None:
    bounds: list[int] = run.result.get("bounds", [])
    return bounds[0] if bounds else None


def references(bench: Bench) -> Table:
    def row(instance: Instance) -> list[object]:
        cost = bench.solve(instance, 2).value
        return [size_of(instance), instance.best, cost, f"{gap(cost, instance.best):.2f}%"]

    caption = f"Cost of `auto` in 2 s, one thread, seed 1, against the reference values. {NAMING}"
    return Table(caption, ["Size", "Reference", "`auto`", "Gap"], [row(it) for it in bench.references("lot-sizing")])


def methods(bench: Bench) -> Table:
    def row(instance: Instance) -> list[object]:
        hs, mhs, auto = (bench.solve(instance, 2, method=method) for method in ("hs", "lot-mhs", "auto"))
        return [size_of(instance), hs.found, mhs.found, bench.solve(instance, 0.1).found, auto.found, bound_of(auto)]

    caption = f"Cost on one random problem of each of the paper's sizes, one thread, seed 1. {NAMING}"
    header = ["Size", "`hs`, 2 s", "`lot-mhs`, 2 s", "`auto`, 0.1 s", "`auto`, 2 s", "Its lower bound"]
    return Table(caption, header, [row(instance) for instance in paper_sizes(bench)])


def highs(bench: Bench) -> Table:
    def row(instance: Instance) -> list[object]:
        peer, cost = bench.peer("highs", instance, 60), bench.solve(instance, 2).value
        status = "proven" if peer.result.get("optimal") else "not proven" if peer.points else "no plan"
        difference = f"{gap(cost, peer.value):.2f}%" if peer.points else None
        return [size_of(instance), peer.found, status, bound_of(peer), cost, difference]

    caption = f"Cost of `auto`, one thread, seed 1, against HiGHS on the paper's mixed integer program. {NAMING}"
    header = ["Size", "HiGHS, 60 s", "Status", "Its lower bound", "`auto`, 2 s", "Gap"]
    return Table(caption, header, [row(instance) for instance in paper_sizes(bench)])


PARTS = {"references": references, "methods": methods}
LONG_PARTS = {"highs": highs}
