"""The benchmark's section on optimisation scripts, beside z3 and Gurobi."""

import json
import os
import pathlib
import random
import sys
import tempfile
from fractions import Fraction

from measure import BINARY, ours, peer, run, table

EXAMPLES = pathlib.Path("examples/scripts")
Z3 = str(pathlib.Path(sys.executable).with_name("z3"))
GIVE_UP_SECONDS = 30


def number(value: int) -> str:
    return f"(- {-value})" if value < 0 else str(value)


def form(coefficients: list[int]) -> str:
    return f"(+ 0 {' '.join(f'(* {number(a)} x{k})' for k, a in enumerate(coefficients) if a)})"


def random_problem(kind: str, size: int) -> tuple[str, dict[str, object]]:
    """A box cut by half as many dense constraints as it has variables, as a script and as numbers."""
    noise = random.Random(size)

    def dense(count: int) -> list[list[int]]:
        return [[noise.randint(-9, 9) for _ in range(size)] for _ in range(count)]

    rows, limits = dense(size // 2), [noise.randint(10, 60) for _ in range(size // 2)]
    linear = [20 * a for a in dense(1)[0]]
    factors = dense(size if kind != "singular" else size // 5)
    products = [[sum(row[i] * row[j] for row in factors) for j in range(size)] for i in range(size)]
    products = {"linear": [], "indefinite": factors}.get(kind, products)
    terms = [f"(* {number(q)} x{i} x{j})" for i, row in enumerate(products) for j, q in enumerate(row) if q]
    text = "".join(f"(declare-const x{k} Real)(assert (<= (- 5) x{k} 5))\n" for k in range(size))
    text += "".join(f"(assert (<= {form(row)} {limit}))\n" for row, limit in zip(rows, limits))
    text += f"(minimize (+ {form(linear)} {' '.join(terms)}))(check-sat)(get-objectives)\n"
    return text, {"rows": rows, "limits": limits, "linear": linear, "products": products, "reach": 5}


def beside_z3(name: str, path: pathlib.Path) -> list[object]:
    """Both are timed as whole processes, and must print the same optimum."""
    mine = ours(f"optimize {path} --json")
    theirs = min((run(Z3, str(path)) for _ in range(3)), key=lambda each: each.seconds)
    printed = theirs.out.replace(".0", "").replace("(", " ").replace(")", " ").split()
    document = json.loads(mine.out)
    if document["attained"]:
        value = abs(Fraction(document["value"]["exact"]))
        words = [str(value.numerator), *([str(value.denominator)] if value.denominator > 1 else [])]
        assert printed[-len(words) :] == words, f"{name}: {value} against {theirs.out}"
    return [name, mine.seconds, theirs.seconds, mine.seconds / theirs.seconds]


def linear_scripts() -> None:
    """`OMT_FOLDER` names a folder of further scripts."""
    paths = [EXAMPLES / f"{name}.smt2" for name in ["linear", "absolute", "packing"]]
    if folder := os.environ.get("OMT_FOLDER"):
        paths += sorted(pathlib.Path(folder).glob("*.smt2"))
    rows = [beside_z3(f"`{path.stem}`", path) for path in paths]
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "dense.smt2")
        path.write_text(random_problem("linear", 50)[0])
        rows.append(beside_z3("Dense, 50 variables", path))
    table("Linear costs", ["Script", "s", "z3 s", "Share of z3"], rows)

    point = ours(f"optimize {EXAMPLES / 'predictive.smt2'} --at p0=2,v0=-1")
    shadow = ours(f"qe {EXAMPLES / 'projection.smt2'} --eliminate")
    rows = [["`predictive`, at one point", point.seconds], ["`projection`, eliminated", shadow.seconds]]
    table("Scripts with no peer", ["Script", "s"], rows)


def quadratic_scripts() -> None:
    rows: list[list[object]] = []
    problems = [("convex", 50), ("convex", 100), ("singular", 50), *(("indefinite", size) for size in [10, 12, 14])]
    with tempfile.TemporaryDirectory() as folder:
        for kind, size in problems:
            text, numbers = random_problem(kind, size)
            path = pathlib.Path(folder, f"{kind}-{size}.smt2")
            path.write_text(text)
            path.with_suffix(".json").write_text(json.dumps(numbers))
            mine = run(BINARY, "optimize", str(path), "--json", "--timeout", str(GIVE_UP_SECONDS), codes=(0, 3))
            theirs = peer("quadratic", str(path.with_suffix(".json")))
            document = json.loads(mine.out)
            if document["status"] != "optimal":
                rows.append([kind.capitalize(), size, f"over {GIVE_UP_SECONDS}", theirs["seconds"], ""])
                continue
            assert abs(document["value"]["approx"] / theirs["value"] - 1) < 1e-4, f"{kind} {size}: {theirs}"
            rows.append([kind.capitalize(), size, mine.seconds, theirs["seconds"], mine.seconds / theirs["seconds"]])
    table("Quadratic costs", ["Cost", "Variables", "s", "Gurobi s", "Ratio"], rows)


SECTIONS = [linear_scripts, quadratic_scripts]
