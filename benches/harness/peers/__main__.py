"""usage: python -m harness.peers cp-sat|pyjobshop|highs|nsga2 SECONDS OBJECTIVES WORKERS < PROBLEM.json"""

import json
import sys

from ..instance import Json


def solve(name: str, problem: Json, seconds: float, objectives: str, workers: int) -> Json:
    """Imports only the peer asked for, so that the others need not be installed."""
    if name == "cp-sat":
        from .cp_sat import Model

        return Model(problem).solve(seconds, objectives, workers)
    if name == "pyjobshop":
        from . import pyjobshop_model

        return pyjobshop_model.solve(problem, seconds, workers)
    if name == "highs":
        from .highs import Program

        return Program(problem).solve(seconds)
    if name == "nsga2":
        from .nsga2 import search

        return search(problem, seconds, objectives.split(","))
    sys.exit(__doc__)


if len(sys.argv) != 5:
    sys.exit(__doc__)
print(json.dumps(solve(sys.argv[1], json.load(sys.stdin), float(sys.argv[2]), sys.argv[3], int(sys.argv[4]))))
