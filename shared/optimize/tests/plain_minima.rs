//! The search for a plain minimum against the enumeration, which shares no method with it.

use fastrand::Rng;
use pumpsynth_optimize::{Program, Surd, minimize};
use pumpsynth_qe::Budget;
use pumpsynth_qe::smtlib::Dialogue;

/// Writes random scripts.
struct Writer {
    random: Rng,
    variables: usize,
}

impl Writer {
    fn form(&mut self) -> String {
        let terms: String = (0..self.variables)
            .map(|k| format!(" (* {} x{k})", self.random.i32(-2..3)))
            .collect();
        format!("(+ {}{terms})", self.random.i32(-3..4))
    }

    fn atom(&mut self) -> String {
        format!(
            "({} {} 0)",
            self.random.choice(["<=", "<=", ">=", ">=", "="]).unwrap(),
            self.form()
        )
    }

    fn cost(&mut self) -> String {
        let [a, b, c, d] = [(); 4].map(|()| self.form());
        match self.random.u8(..4) {
            0 => format!("(+ {a} (abs {b}) (abs {c}))"),
            1 => format!("(+ {a} (abs {b}) (^ (abs {c}) 2))"),
            2 => format!("(+ {a} (^ {b} 2) (^ {c} 2) (ite on 1 0))"),
            _ => format!("(+ {a} (* {b} {c}) (^ {d} 2) (ite on 1 0))"),
        }
    }

    fn script(&mut self) -> String {
        let declare = |k| format!("(declare-const x{k} Real)(assert (<= -3 x{k} 3))");
        let mut script: String = (0..self.variables).map(declare).collect();
        script += "(declare-const on Bool)";
        for _ in 0..self.random.u8(..5) {
            let operator = self.random.choice(["or", "or", "ite on"]).unwrap();
            script += &format!("(assert ({operator} {} {}))", self.atom(), self.atom());
        }
        format!("{script}(minimize {})", self.cost())
    }
}

#[test]
fn both_find_the_same_value_and_the_point_has_it() {
    let budget = Budget::unlimited();
    let mut feasible = 0;
    for seed in 0..300 {
        let text = Writer {
            random: Rng::with_seed(seed),
            variables: 1 + seed as usize % 3,
        }
        .script();
        let problem = Program::read(&text).unwrap().problem(&budget).unwrap();
        let enumerated = problem
            .solve_cell(&[], &budget)
            .unwrap()
            .policy()
            .map(|policy| policy.value);

        let for_search = Dialogue::read_for_search(&text, &budget).unwrap();
        let mut best = None;
        minimize(&for_search.context(&for_search.end), &budget, &mut best).unwrap();
        let found = best.as_ref().map(|best| best.value.clone().unwrap());
        assert_eq!(found.map(Surd::from), enumerated, "{text}");

        let Some(best) = best else { continue };
        let as_written = Dialogue::read(&text, &budget).unwrap();
        let context = as_written.context(&as_written.end);
        let cases = &context.objectives[0].value.cost;
        let (_, cost) = cases
            .iter()
            .find(|(condition, _)| condition.holds_at(&best.point) == Some(true))
            .unwrap();
        assert_eq!(context.asserted().holds_at(&best.point), Some(true));
        assert_eq!(Some(cost.at(&best.point)), best.value);
        feasible += 1;
    }
    assert!(feasible > 200);
}
