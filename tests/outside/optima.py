"""Sets pumpsynth against z3 on seeded random linear optimisation scripts. Usage: optima.py BINARY COUNT

z3's own optimiser is no oracle where a bound is strict, so each claim goes to its solver instead: that no point beats
the value, that the value is reached or approached, and that each printed model satisfies the script.
"""

import collections
import concurrent.futures
import json
import random
import re
import subprocess
import sys
from fractions import Fraction

import z3

BINARY, COUNT = sys.argv[1], int(sys.argv[2])


def number(value):
    value = Fraction(value)
    size = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size


class Script:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.reals = [f"x{k}" for k in range(self.random.randint(1, 12 if seed % 4 == 0 else 4))]
        self.booleans = ["p", "q"]
        self.declarations = "".join(f"(declare-const {name} Real)" for name in self.reals)
        self.declarations += "(declare-const p Bool)(declare-const q Bool)\n"
        self.text = self.declarations
        self.scopes = [[]]
        self.checks = []
        for name in self.reals:
            for relation, sign in [(">", -1), ("<", 1)]:
                if self.random.random() < 0.8:
                    weak = self.random.choice(["", "=", "="])
                    self.add(f"({relation}{weak} {name} {number(sign * self.random.randint(1, 6))})")
        shared = self.aim() if seed % 2 else None
        self.add(self.formula(2))
        for _ in range(self.random.randint(1, 3)):
            self.ask(shared)

    def add(self, formula):
        self.scopes[-1].append(formula)
        self.text += f"(assert {formula})\n"

    def aim(self):
        command, term = self.random.choice(["minimize", "maximize"]), self.term(2)
        self.text += f"({command} {term}{self.random.choice(['', ' :id goal'])})\n"
        return command, term

    def ask(self, objective):
        self.text += "(push 1)\n"
        self.scopes.append([])
        for _ in range(self.random.randint(0, 3)):
            self.add(self.formula(2))
        command, term = objective or self.aim()
        assumed = [self.random.choice([name, f"(not {name})"]) for name in self.booleans if self.random.random() < 0.3]
        self.text += f"(check-sat-assuming ({' '.join(assumed)}))" if assumed else "(check-sat)"
        self.text += "(get-objectives)(get-model)\n"
        self.checks.append(([formula for scope in self.scopes for formula in scope] + assumed, command, term))
        if not objective or self.random.random() < 0.6:
            self.text += "(pop 1)\n"
            self.scopes.pop()

    def term(self, depth):
        def addend():
            kind = self.random.random() if depth else 1
            if kind < 0.1:
                return f"(ite {self.formula(0)} {self.term(depth - 1)} {self.term(depth - 1)})"
            if kind < 0.2:
                return f"(abs {self.term(depth - 1)})"
            return f"(* {number(self.random.choice([-3, -1, -1, 1, 1, 2, '1/2']))} {self.random.choice(self.reals)})"

        return f"(+ {number(self.random.randint(-3, 3))} {' '.join(addend() for _ in range(self.random.randint(1, 3)))})"

    def formula(self, depth):
        if depth and self.random.random() < 0.6:
            operator = self.random.choice(["or", "or", "=>", "and", "xor"])
            return f"({operator} {self.formula(depth - 1)} {self.formula(depth - 1)})"
        if self.random.random() < 0.2:
            return self.random.choice(self.booleans)
        return f"({self.random.choice(['<', '<=', '<=', '>', '>=', '>=', '=', 'distinct'])} {self.term(depth > 0)} 0.0)"


def can_hold(prelude, formulas):
    solver = z3.SolverFor("LRA") if "forall" in formulas[-1] else z3.SimpleSolver()
    solver.from_string(prelude + "".join(f"(assert {formula})" for formula in formulas))
    verdict = solver.check()
    assert verdict != z3.unknown
    return verdict == z3.sat


def judge(script, check, answer):
    """Returns the kind of the answer."""
    formulas, command, term = check
    if answer["status"] == "infeasible":
        assert not can_hold(script.declarations, formulas)
        return "infeasible"
    model = answer["responses"][0].strip()[1:-1]
    assert not can_hold(model, [f"(not (and true {' '.join(formulas)}))"])
    beats, step = ("<", -1) if command == "minimize" else (">", 1)
    if answer["status"] == "unbounded":
        # No vertex of these small numbers is so far out.
        assert can_hold(script.declarations, [*formulas, f"({beats} {term} {number(step * 10**40)})"])
        return "unbounded"
    value = Fraction(answer["value"]["exact"])
    is_value = f"(= {term} {number(value)})"
    assert not can_hold(script.declarations, [*formulas, f"({beats} {term} {number(value)})"])
    if not answer["attained"]:
        assert not can_hold(script.declarations, [*formulas, is_value])
        assert can_hold(script.declarations, [*formulas, f"({beats} {term} {number(value - Fraction(step, 10**40))})"])
        return "approached"
    point = [f"(= {name} {number(found['exact'])})" for name, found in answer["point"].items()]
    point += [f"(= {name} {json.dumps(truth)})" for name, truth in answer["booleans"].items()]
    assert len(point) == len(script.reals) + len(script.booleans)
    assert not can_hold(model, [f"(not (and {is_value} {' '.join(point)}))"])
    return "attained"


def objective_in_words(answer):
    """What `qe` must print for the same check, as a pattern."""
    if answer["status"] == "unbounded":
        return r".* oo\)" if answer.get("maximize") else r".* \(\* \(- 1\) oo\)\)"
    value = Fraction(answer["value"]["exact"])
    size = str(abs(value)) if value.denominator == 1 else f"(/ {abs(value.numerator)} {value.denominator})"
    term = re.escape(f"(- {size})" if value < 0 else size)
    return rf".* {term}\)" if answer["attained"] else rf".* \(\+ {term} .*epsilon\)+"


def solve(seed):
    script = Script(seed)
    runs = [subprocess.run([BINARY, command, "--json"], input=script.text, capture_output=True, text=True, check=False) for command in ["optimize", "qe"]]
    assert all(run.returncode in (0, 1) for run in runs), (seed, script.text, runs)
    return script, *(json.loads(run.stdout) for run in runs)


kinds = collections.Counter()
with concurrent.futures.ThreadPoolExecutor(2) as pool:
    for script, document, transcript in pool.map(solve, range(COUNT)):
        answers = document.get("answers", [document])
        objectives = [text.splitlines()[1] for text in transcript.get("responses", []) if text.startswith("(objectives")]
        feasible = [answer for answer in answers if answer["status"] != "infeasible"]
        try:
            kinds.update(judge(script, check, answer) for check, answer in zip(script.checks, answers, strict=True))
            assert transcript["answers"] == ["sat" if answer in feasible else "unsat" for answer in answers]
            for answer, printed in zip(feasible, objectives, strict=True):
                assert re.fullmatch(objective_in_words(answer), printed), printed
        except AssertionError:
            print(script.text, json.dumps(answers), file=sys.stderr)
            raise
print(json.dumps(kinds))
