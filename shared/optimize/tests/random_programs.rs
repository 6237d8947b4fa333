//! Random non-convex programs with small coefficients, so that ties, dependent constraints and
//! singular Hessians are the rule.

mod oracle;

use fastrand::Rng;
use pumpsynth_optimize::{
    AdversaryRange, Case, Cell, Grid, Landscape, Policy, Problem, Quadratic, Surd, Task,
};
use pumpsynth_qe::{Affine, Budget, Formula, Int, Rational, Share, Var, parse_number};

fn fraction(top: i32, bottom: i32) -> Rational {
    Rational::new(top.into(), bottom.into())
}

/// Every variable lies in [-2, 2] times `unit`.
fn random_problem(seed: u64, outer: usize, inner: usize, unit: &Rational) -> Problem {
    let vars: Vec<Affine> = (0..=outer + inner)
        .map(|index| Affine::from(Var(index)) * &unit.recip())
        .collect();
    problem_over(seed, outer, &vars)
}

/// Each of these terms in one variable lies in [-2, 2].
fn problem_over(seed: u64, outer: usize, vars: &[Affine]) -> Problem {
    let rng = &mut Rng::with_seed(seed);
    let inner = vars.len() - outer - 1;
    let term = |rng: &mut Rng| {
        let constant = Affine::from(rng.i32(-2..=2));
        vars.iter().fold(constant, |sum, var| {
            sum + &(var * &fraction(rng.choice([-2, -1, 0, 0, 0, 1, 1]).unwrap(), 1))
        })
    };
    let boxed = |vars: &[Affine]| {
        Formula::all(
            vars.iter()
                .flat_map(|var| [Affine::from(-2).at_most(var), var.at_most(&2.into())]),
        )
    };
    let atom = |rng: &mut Rng| {
        if rng.u8(..8) == 0 {
            term(rng).equals(&0.into())
        } else {
            term(rng).at_most(&1.into())
        }
    };
    let case = |rng: &mut Rng| {
        let clauses: Vec<Formula> = (0..rng.usize(1..4))
            .map(|_| Formula::any((0..rng.usize(1..3)).map(|_| atom(rng))))
            .collect();
        let cost = (0..rng.usize(..4)).fold(Quadratic::from(&term(rng)), |cost, _| {
            let factor = term(rng);
            cost + &Quadratic::product(
                &factor,
                &if rng.bool() {
                    factor.clone()
                } else {
                    term(rng)
                },
            )
        });
        Case {
            feasible: Formula::all(clauses.into_iter().chain([boxed(&vars[outer + 1..])])),
            cost,
        }
    };
    let cases = (0..rng.usize(1..3)).map(|_| case(rng)).collect();
    let coverage = if rng.bool() {
        AdversaryRange::Domain
    } else {
        AdversaryRange::Feasible
    };
    Problem::new(
        outer,
        inner,
        boxed(&vars[..=outer]).atoms().into_iter().collect(),
        coverage,
        cases,
    )
    .unwrap()
}

fn lattice(dimensions: usize, per_unit: i32) -> Vec<Vec<Rational>> {
    let axis = || (-2 * per_unit..=2 * per_unit).map(|index| fraction(index, per_unit));
    (0..dimensions).fold(vec![vec![]], |points, _| {
        points
            .iter()
            .flat_map(|point| axis().map(move |x| [&point[..], &[x]].concat()))
            .collect()
    })
}

/// The least cost at one move of the adversary, after checking that the reply is feasible.
fn checked_reply(problem: &Problem, policy: &Policy, v: &Rational) -> Option<Rational> {
    let mut rules = policy
        .rules
        .iter()
        .filter(|rule| rule.span.contains(&v.clone().into()));
    let rule = rules.next()?;
    assert!(rules.next().is_none(), "two rules hold {v}");
    let point: Vec<Rational> = [v.clone()]
        .into_iter()
        .chain(
            rule.optimiser
                .iter()
                .map(|[constant, slope]| constant + slope * v),
        )
        .collect();
    let case = &problem.cases()[rule.case];
    assert_eq!(case.feasible.holds_at(&point), Some(true));
    assert_eq!(
        Surd::from(v.clone()).apply(&rule.cost),
        case.cost.at(&point).into()
    );
    Some(case.cost.at(&point))
}

#[test]
fn no_lattice_point_beats_the_inner_minimum() {
    let mut compared = 0;
    for seed in 0..150 {
        let inner = 1 + seed as usize % 3;
        let problem = random_problem(seed, 0, inner, &fraction(1, 1));
        let Some(policy) = problem
            .solve_cell(&[], &Budget::unlimited())
            .unwrap()
            .policy()
        else {
            continue;
        };
        let points = lattice(inner, [12, 4, 1][inner - 1]);
        for v in [-6, -3, -1, 0, 2, 6].map(|thirds| fraction(thirds, 3)) {
            let least = checked_reply(&problem, &policy, &v);
            assert!(
                least
                    .clone()
                    .is_none_or(|least| Surd::from(least) <= policy.value),
                "seed {seed}"
            );
            for (case, x) in problem
                .cases()
                .iter()
                .flat_map(|case| points.iter().map(move |x| (case, x)))
            {
                let point = [std::slice::from_ref(&v), x].concat();
                if least
                    .as_ref()
                    .is_none_or(|least| case.cost.at(&point) < *least)
                {
                    assert_eq!(
                        case.feasible.holds_at(&point),
                        Some(false),
                        "seed {seed} at {point:?}"
                    );
                }
            }
            compared += usize::from(least.is_some());
        }
    }
    assert!(compared > 500);
}

fn every_cell(problem: &Problem, step: &Rational) -> Vec<Cell> {
    let budget = Budget::unlimited();
    let grid = Grid::new(&problem.stable_set(&budget).unwrap(), problem.outer(), step).unwrap();
    let pieces = (0..3).flat_map(|index| {
        problem
            .pieces(Share::new(index, 3).unwrap(), &budget)
            .unwrap()
    });
    let mut task = Task::new(0..grid.cells());
    task.list = true;
    let tally = Landscape::new(problem, pieces)
        .search(&grid, &task, &budget)
        .unwrap();
    assert_eq!(
        (tally.evaluated, tally.best.as_ref()),
        (grid.cells(), tally.listed.iter().min())
    );
    assert_eq!(
        grid.shared_with_coarser(0..grid.cells(), 2),
        Grid::new(
            &problem.stable_set(&budget).unwrap(),
            problem.outer(),
            &(step + step)
        )
        .unwrap()
        .cells()
    );
    tally.listed
}

/// The stable points with their values. Solving each by itself must give the same.
fn by_brute_force(problem: &Problem, points: Vec<Vec<Rational>>) -> Vec<Cell> {
    let budget = Budget::unlimited();
    let pieces = problem.pieces(Share::WHOLE, &budget).unwrap();
    let cell = |point: Vec<Rational>| {
        let value = oracle::value(problem, &pieces, &point);
        assert_eq!(
            problem
                .solve_cell(&point, &budget)
                .unwrap()
                .policy()
                .map(|policy| policy.value),
            value
        );
        Some(Cell {
            value: value?,
            point,
        })
    };
    points.into_iter().filter_map(cell).collect()
}

#[test]
fn the_fast_search_gives_each_cell_the_value_of_its_exact_envelope() {
    let mut irrational = 0;
    for seed in 0..90 {
        let (outer, per_unit) = [(1, 6), (2, 1)][seed as usize % 2];
        let problem = random_problem(seed, outer, 2, &fraction(1, 1));
        let expected = by_brute_force(&problem, lattice(outer, per_unit));
        assert_eq!(
            every_cell(&problem, &fraction(1, per_unit)),
            expected,
            "seed {seed}"
        );
        irrational += expected
            .iter()
            .filter(|cell| cell.value.as_rational().is_none())
            .count();
    }
    assert!(
        irrational > 0,
        "no case had costs that cross at an irrational point"
    );
}

/// Changing the unit changes no value. The first of these overflows machine words, and the others
/// also leave the range in which floats are used.
#[test]
fn values_survive_forced_overflow() {
    for unit in [
        "1000000000000000000000000000057/999999999999999999999999999989",
        "7e60",
        "3e-70",
    ] {
        let unit = parse_number(unit).unwrap();
        for seed in 0..12 {
            let values = |unit: &Rational| {
                let cells = every_cell(&random_problem(seed, 1, 2, unit), &(unit / Int::from(4)));
                cells
                    .into_iter()
                    .map(|cell| (cell.value, &cell.point[0] / unit))
                    .collect::<Vec<_>>()
            };
            assert_eq!(values(&unit), values(&fraction(1, 1)), "seed {seed}");
        }
    }
}

/// A large offset leaves floats so few digits that the costs, or the ends of the pieces, differ by
/// about the filter's error bound: some by a little more, and some by a little less.
#[test]
fn near_ties_at_the_filters_error_bound_are_decided_exactly() {
    for seed in 0..70 {
        let offset = parse_number(&format!("1e{}/3", 12 + seed % 7)).unwrap();
        let plain = random_problem(seed, 1, 2, &fraction(1, 1));
        let expected = by_brute_force(&plain, lattice(1, 3));

        let dearer = |case: &Case| Case {
            cost: Quadratic::from(&Affine::from(&offset)) + &case.cost,
            ..case.clone()
        };
        let cases = plain.cases().iter().map(dearer).collect();
        let raised = Problem::new(1, 2, plain.domain().clone(), plain.coverage(), cases).unwrap();
        let lowered = |cell: Cell| Cell {
            value: cell.value.plus(&-&offset),
            ..cell
        };
        let found: Vec<Cell> = every_cell(&raised, &fraction(1, 3))
            .into_iter()
            .map(lowered)
            .collect();
        assert_eq!(found, expected, "seed {seed}, with dear costs");

        // Costs are quadratic, so the square root of the offset does as much to them.
        for offset in [
            offset.clone(),
            parse_number(&format!("1e{}/3", 6 + seed % 3)).unwrap(),
        ] {
            let mut vars = [0, 1, 2, 3].map(|index| Affine::from(Var(index)));
            vars[1] = &vars[1] - &offset;
            let far = problem_over(seed, 1, &vars);
            assert_eq!(
                every_cell(&far, &fraction(1, 3)),
                expected,
                "seed {seed}, with a far adversary"
            );
        }
    }
}
