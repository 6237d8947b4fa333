//! `qe` against z3 and cvc5.

use std::path::Path;

use fastrand::Rng;
use pumpsynth_qe::Budget;
use pumpsynth_qe::smtlib::Script;

use crate::support::{example, in_project, run, run_on};
use crate::tools::{cvc5, z3};

/// Each of z3's complete methods goes round in circles on some small formula, so they take turns.
const DECIDE: &str = "(check-sat-using (or-else (try-for qsat 2000) (try-for (then qe smt) 2000) \
                      (try-for (then qe2 smt) 2000) qsat))";

/// A script's declarations, and the conjunction of its assertions, as text.
fn split(script: &str) -> (String, String) {
    let read = Script::read(script).unwrap();
    let declarations = read
        .symbols()
        .iter()
        .map(|symbol| format!("(declare-const {symbol} {:?})", symbol.sort))
        .collect();
    let assertions: Vec<&str> = read
        .assertions
        .iter()
        .map(|assertion| &script[assertion.span.clone()])
        .collect();
    (
        declarations,
        format!("(and true {})", assertions.join("\n")),
    )
}

/// Two questions for z3, both unsatisfiable if the terms are equivalent.
fn differences(declarations: &str, original: &str, ours: &str) -> String {
    let ask = |holds: &str, fails: &str| {
        format!("(reset){declarations}(assert {holds})(assert (not {fails})){DECIDE}\n")
    };
    ask(original, ours) + &ask(ours, original)
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn z3_proves_the_papers_formulas_equivalent_to_our_results() {
    for name in ["c8_k2", "c10_k2", "c8_k3", "c10_k3"] {
        let ours = run(&format!("qe examples/paper/{name}.smt2 --eliminate"))
            .exits(0)
            .out;
        let (declarations, original) = split(&example(&format!("paper/{name}.smt2")));
        assert_eq!(
            z3(&differences(&declarations, &original, &ours)),
            ["unsat"; 2],
            "{name}"
        );
        assert_eq!(
            cvc5(&format!(
                "(set-logic QF_LRA){declarations}(assert {ours})(check-sat)"
            )),
            ["sat"],
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_proves_our_encoding_equivalent_to_the_papers_c10() {
    for (model, name) in [("oil-pump", "c10_k2"), ("oil-pump-3", "c10_k3")] {
        let ours = run_on(
            "qe --eliminate",
            &run(&format!("encode examples/{model}.toml")).out,
        )
        .exits(0)
        .out;
        let (declarations, original) = split(&example(&format!("paper/{name}.smt2")));
        assert_eq!(
            z3(&differences(&declarations, &original, &ours)),
            ["unsat"; 2],
            "{name}"
        );
    }
}

/// The project's own scripts, and those of any folder named by `SMT_SUITE`.
#[test]
#[ignore = "needs z3"]
fn suites_of_scripts_and_their_negations() {
    check_suite(&in_project("tests/data/suite"));
    std::env::var_os("SMT_SUITE")
        .iter()
        .for_each(|folder| check_suite(folder.as_ref()));
}

/// The folder holds scripts and a `SOURCES.tsv` whose first columns are a file and its answer.
fn check_suite(folder: &Path) {
    let table = std::fs::read_to_string(folder.join("SOURCES.tsv")).unwrap();
    assert!(table.lines().count() > 1);
    for row in table
        .lines()
        .skip(1)
        .map(|line| line.split('\t').collect::<Vec<_>>())
    {
        let script = std::fs::read_to_string(folder.join(row[0])).unwrap();
        let ((declarations, original), answer) =
            (split(&script), run_on("qe", &script).exits(0).out);
        if row[1] == "get-qe" {
            let term = script
                .split_once("(get-qe")
                .unwrap()
                .1
                .rsplit_once(')')
                .unwrap()
                .0;
            assert_eq!(
                z3(&differences(&declarations, term, &answer)),
                ["unsat"; 2],
                "{}",
                row[0]
            );
            continue;
        }
        assert_eq!(answer.trim(), row[1], "{}", row[0]);
        let negation = format!("{declarations}(assert (not {original}))");
        let ours = run_on("qe", &format!("{negation}(check-sat)")).exits(0).out;
        // What is never true has a negation that always is, and z3 takes minutes to find that
        // again.
        let expected = if row[1] == "unsat" {
            vec!["sat".to_owned()]
        } else {
            z3(&format!("{negation}{DECIDE}"))
        };
        assert_eq!([ours.trim()], expected[..], "the negation of {}", row[0]);
    }
}

struct Generator {
    rng: Rng,
    reals: Vec<String>,
    booleans: Vec<String>,
}

impl Generator {
    fn number(&mut self) -> &'static str {
        self.rng
            .choice(["0", "1", "1", "2", "(- 1)", "(- 3)", "0.5", "(/ 2 3)"])
            .unwrap()
    }

    fn term(&mut self, size: u32) -> String {
        // Favour the newest variables, so that quantifiers are seldom idle.
        let count = self.reals.len();
        let variable = self.reals[self.rng.usize(..count).max(self.rng.usize(..count))].clone();
        match self.rng.u8(..if size == 0 { 3 } else { 12 }) {
            0 | 1 => variable,
            2 => self.number().to_owned(),
            3 => format!("(ite {} {} {variable})", self.formula(0), self.term(0)),
            4..8 => format!(
                "(+ (* {} {variable}) {})",
                self.number(),
                self.term(size - 1)
            ),
            _ => format!("(- {} {variable})", self.term(size - 1)),
        }
    }

    fn formula(&mut self, size: u32) -> String {
        if size > 0 {
            let operator = self
                .rng
                .choice(["and", "and", "or", "or", "=>", "xor", "="])
                .unwrap();
            let left = self.rng.u32(..size);
            return format!(
                "({operator} {} {})",
                self.formula(left),
                self.formula(size - 1 - left)
            );
        }
        match self
            .rng
            .choice(["<", "<=", ">", ">=", "=", "distinct", "boolean"])
            .unwrap()
        {
            "boolean" => self.rng.choice(&self.booleans).unwrap().clone(),
            relation => format!("({relation} {} {})", self.term(2), self.term(0)),
        }
    }

    /// Blocks of alternating quantifiers. A name is sometimes one that is already in scope.
    fn quantified(&mut self, blocks: u32, universal: bool) -> String {
        if blocks == 0 {
            let size = self.rng.u32(1..4);
            return self.formula(size);
        }
        let name = format!("x{}", self.rng.usize(1..self.reals.len() + 5));
        let boolean = self.rng.u8(..4) == 0;
        self.reals.push(name.clone());
        self.booleans.extend(boolean.then(|| "b".to_owned()));
        let guard = self.formula(0);
        let body = self.quantified(blocks - 1, !universal);
        let (quantifier, joiner) = if universal {
            ("forall", "=>")
        } else {
            ("exists", "and")
        };
        format!(
            "({quantifier} (({name} Real){}) ({joiner} {guard} {body}))",
            if boolean { " (b Bool)" } else { "" }
        )
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn z3_agrees_on_random_formulas_with_up_to_three_alternations() {
    const FORMULAS: u64 = 1200;
    let declarations = "(declare-const x0 Real)(declare-const x1 Real)(declare-const p Bool)";
    let mut questions = String::new();
    let mut results = format!("(set-logic QF_LRA){declarations}");
    let mut undecided = 0;
    for seed in 0..FORMULAS {
        let mut generator = Generator {
            rng: Rng::with_seed(seed),
            reals: vec!["x0".into(), "x1".into()],
            booleans: vec!["p".into()],
        };
        let original = generator.quantified(1 + seed as u32 % 4, seed % 8 < 4);
        let ours = Script::read(&format!("{declarations}(assert {original})"))
            .unwrap()
            .eliminated(&Budget::unlimited())
            .unwrap();
        assert!(
            !ours.contains("exists") && !ours.contains("forall"),
            "{ours}"
        );
        undecided += u64::from(ours != "true" && ours != "false");
        questions += &differences(declarations, &original, &ours);
        results += &format!("(assert (or true {ours}))");
    }
    let verdicts = z3(&questions);
    assert_eq!(
        (
            verdicts
                .iter()
                .position(|verdict| verdict != "unsat")
                .map(|index| index / 2),
            verdicts.len() as u64
        ),
        (None, 2 * FORMULAS)
    );
    assert_eq!(cvc5(&(results + "(check-sat)")), ["sat"]);
    assert!(
        undecided > FORMULAS / 4,
        "only {undecided} formulas were neither true nor false"
    );
}
