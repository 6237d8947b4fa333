//! Elimination against an evaluator that tries every sign-invariant stretch of each bound variable.

use fastrand::Rng;
use num_traits::Zero;
use pumpsynth_qe::{
    Affine, Budget, Constraint, Formula, Int, Node, Rational, Row, Share, Stopped, Var, eliminate,
    for_each_branch, is_satisfiable, polyhedra, smtlib,
};

const FREE: usize = 2;

/// A formula over the first `vars` variables, binding the next ones in turn.
fn random_formula(rng: &mut Rng, vars: usize, quantifiers: usize, atoms: usize) -> Formula {
    let formula = if quantifiers > 0 && (atoms == 1 || rng.u8(..4) > 0) {
        Formula::exists(
            [Var(vars)],
            random_formula(rng, vars + 1, quantifiers - 1, atoms),
        )
    } else if atoms == 1 {
        let term = Affine::new(
            (0..=vars).map(|_| rng.i32(-2..=2).into()).collect(),
            1.into(),
        );
        if rng.u8(..5) == 0 {
            term.equals(&0.into())
        } else {
            term.at_most(&0.into())
        }
    } else {
        let left = rng.usize(1..atoms);
        Formula::all([
            random_formula(rng, vars, 0, left),
            random_formula(rng, vars, quantifiers, atoms - left),
        ])
    };
    if rng.bool() { !formula } else { formula }
}

/// One value of the next variable from each stretch on which the formula cannot change, and each
/// border between two.
fn telling_values(formula: &Formula, point: &[Rational]) -> Vec<Rational> {
    let var = Var(point.len());
    let mut rows: Vec<Row> = formula
        .atoms()
        .iter()
        .map(|atom| atom.row().clone())
        .collect();
    while let Some(last) = rows
        .iter()
        .filter_map(Row::last_var)
        .max()
        .filter(|last| *last > var)
    {
        let (with, without): (Vec<Row>, Vec<Row>) = rows
            .into_iter()
            .partition(|row| row.last_var() == Some(last));
        let meetings = with
            .iter()
            .enumerate()
            .flat_map(|(index, a)| with[..index].iter().map(move |b| a.without(last, b)));
        rows = meetings
            .chain(without)
            .map(|row| row.negated().max(row))
            .collect();
        rows.sort();
        rows.dedup();
    }
    let mut roots: Vec<Rational> = rows
        .iter()
        .filter(|row| row.last_var() == Some(var))
        .map(|row| -row.at(point) / row.coefficient(var))
        .collect();
    roots.push(Rational::zero());
    roots.sort();
    roots.dedup();
    let between: Vec<Rational> = roots
        .windows(2)
        .map(|pair| (&pair[0] + &pair[1]) / Int::from(2))
        .collect();
    let beyond = [
        &roots[0] - Int::from(1),
        &roots[roots.len() - 1] + Int::from(1),
    ];
    [roots, between, beyond.into()].concat()
}

fn holds(formula: &Formula, point: &[Rational]) -> bool {
    match formula.node() {
        Node::Atom(constraint) => constraint.holds_at(point),
        Node::All(parts) => parts.iter().all(|part| holds(part, point)),
        Node::Exists(vars, body) => {
            let body = Formula::exists(vars[1..].to_vec(), body);
            telling_values(&body, point)
                .into_iter()
                .any(|value| holds(&body, &[point, &[value]].concat()))
        }
        Node::Any(_) | Node::Forall(..) => !holds(&!formula.clone(), point),
    }
}

#[test]
fn an_eliminated_formula_agrees_with_the_original_on_and_off_its_borders() {
    let budget = Budget::unlimited();
    let mut undecided = 0;
    for seed in 0..450 {
        let mut rng = Rng::with_seed(seed);
        let original = random_formula(
            &mut rng,
            FREE,
            1 + seed as usize % 3,
            5 - seed as usize % 3 / 2,
        );
        let eliminated = eliminate(&original, &budget).unwrap();
        let short = polyhedra(&original, &budget).unwrap();
        let mut branches = Vec::new();
        for index in 0..3 {
            let keep = |polyhedron| {
                branches.push(polyhedron);
                Ok(())
            };
            for_each_branch(
                &Formula::union(&short),
                Share::new(index, 3).unwrap(),
                &budget,
                keep,
            )
            .unwrap();
        }
        undecided += usize::from(short.iter().any(|part| !part.constraints().is_empty()));
        assert_eq!(
            is_satisfiable(&original, &budget),
            Ok(!short.is_empty()),
            "seed {seed}"
        );
        for _ in 0..12 {
            let mut point = vec![];
            for _ in 0..FREE {
                let borders_of = if rng.bool() { &eliminated } else { &original };
                point.push(rng.choice(telling_values(borders_of, &point)).unwrap());
            }
            let expected = Some(holds(&original, &point));
            for answer in [
                &eliminated,
                &Formula::union(&short),
                &Formula::union(&branches),
            ] {
                assert_eq!(
                    answer.holds_at(&point),
                    expected,
                    "seed {seed} at {point:?}"
                );
            }
        }
    }
    assert!(
        undecided > 100,
        "only {undecided} formulas were neither true nor false"
    );
}

#[test]
fn a_convex_set_loses_its_seams_and_its_redundant_rows() {
    let [x, y] = [0, 1].map(|index| Affine::from(Var(index)));
    let triangle = Formula::all([
        Affine::from(0).at_most(&x),
        Affine::from(0).below(&y),
        (&x + &y).at_most(&4.into()),
    ]);
    let slices = [
        x.below(&1.into()),
        x.equals(&1.into()),
        Affine::from(1).below(&x),
    ];
    let parts = slices.map(|slice| Formula::all([slice, triangle.clone(), y.at_most(&9.into())]));
    let answer = polyhedra(&Formula::any(parts), &Budget::unlimited()).unwrap();
    assert_eq!(
        smtlib::term(&Formula::union(&answer), &smtlib::Symbol::reals(["x", "y"])),
        "(and (>= x 0) (> y 0) (<= (+ x y) 4))"
    );
}

#[test]
fn a_cancelled_budget_gives_no_answer() {
    let budget = Budget::unlimited();
    budget.cancel();
    let positive = Constraint::new(Affine::from(Var(0)).numerator(), true);
    assert_eq!(
        eliminate(&Formula::exists([Var(0)], positive.into()), &budget).err(),
        Some(Stopped)
    );
}
