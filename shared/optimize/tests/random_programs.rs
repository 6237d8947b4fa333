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
    let (parameters, inner) = vars.split_at(outer + 1);
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        vars,
    };
    let case_count = generator.rng.usize(1..3);
    let cases = (0..case_count).map(|_| generator.case(inner)).collect();
    let range = if generator.rng.bool() {
        AdversaryRange::Domain
    } else {
        AdversaryRange::Feasible
    };
    let domain = within_two(parameters).atoms().into_iter().collect();
    Problem::new(outer, inner.len(), domain, range, cases).unwrap()
}

fn within_two(vars: &[Affine]) -> Formula {
    let limits = |var: &Affine| [Affine::from(-2).at_most(var), var.at_most(&2.into())];
    Formula::all(vars.iter().flat_map(limits))
}

/// Makes the random parts of a problem.
struct Generator<'a> {
    rng: Rng,
    vars: &'a [Affine],
}

impl Generator<'_> {
    fn term(&mut self) -> Affine {
        let mut sum = Affine::from(self.rng.i32(-2..=2));
        for var in self.vars {
            let coefficient = self.rng.choice([-2, -1, 0, 0, 0, 1, 1]).unwrap();
            sum = sum + &(var * &fraction(coefficient, 1));
        }
        sum
    }

    fn atom(&mut self) -> Formula {
        if self.rng.u8(..8) == 0 {
            self.term().equals(&0.into())
        } else {
            self.term().at_most(&1.into())
        }
    }

    fn clause(&mut self) -> Formula {
        let atoms = self.rng.usize(1..3);
        Formula::any((0..atoms).map(|_| self.atom()))
    }

    /// A linear term, plus up to three squares or products.
    fn cost(&mut self) -> Quadratic {
        let products = self.rng.usize(..4);
        let mut cost = Quadratic::from(&self.term());
        for _ in 0..products {
            let left = self.term();
            let is_square = self.rng.bool();
            let right = if is_square { left.clone() } else { self.term() };
            cost = cost + &Quadratic::product(&left, &right);
        }
        cost
    }

    fn case(&mut self, inner: &[Affine]) -> Case {
        let clause_count = self.rng.usize(1..4);
        let mut clauses: Vec<Formula> = (0..clause_count).map(|_| self.clause()).collect();
        clauses.push(within_two(inner));
        Case {
            feasible: Formula::all(clauses),
            cost: self.cost(),
        }
    }
}

/// The points of [-2, 2] on each axis, with so many steps to the unit.
fn lattice(dimensions: usize, per_unit: i32) -> Vec<Vec<Rational>> {
    let axis = || (-2 * per_unit..=2 * per_unit).map(|index| fraction(index, per_unit));
    (0..dimensions).fold(vec![vec![]], |points, _| {
        points
            .iter()
            .flat_map(|point| axis().map(move |x| [&point[..], &[x]].concat()))
            .collect()
    })
}

/// The least cost at one move of the adversary, after checking that its optimiser is feasible.
fn checked_cost(problem: &Problem, policy: &Policy, v: &Rational) -> Option<Rational> {
    let place = Surd::from(v.clone());
    let mut pieces = policy
        .rules
        .iter()
        .filter(|piece| piece.span.contains(&place));
    let piece = pieces.next()?;
    assert!(pieces.next().is_none(), "two pieces hold {v}");

    let mut point = vec![v.clone()];
    for [constant, slope] in &piece.optimiser {
        point.push(constant + slope * v);
    }
    let case = &problem.cases()[piece.case];
    let cost = case.cost.at(&point);
    assert_eq!(case.feasible.holds_at(&point), Some(true));
    assert_eq!(place.apply(&piece.cost), cost.clone().into());
    Some(cost)
}

fn policy_at(problem: &Problem, point: &[Rational]) -> Option<Policy> {
    let verdict = problem.solve_cell(point, &Budget::unlimited());
    verdict.unwrap().policy()
}

#[test]
fn no_lattice_point_beats_the_inner_minimum() {
    let mut compared = 0;
    for seed in 0..150 {
        let inner = 1 + seed as usize % 3;
        let problem = random_problem(seed, 0, inner, &fraction(1, 1));
        let Some(policy) = policy_at(&problem, &[]) else {
            continue;
        };
        let points = lattice(inner, [12, 4, 1][inner - 1]);
        for v in [-6, -3, -1, 0, 2, 6].map(|thirds| fraction(thirds, 3)) {
            let least = checked_cost(&problem, &policy, &v);
            if let Some(least) = &least {
                assert!(Surd::from(least.clone()) <= policy.value, "seed {seed}");
            }
            for case in problem.cases() {
                for x in &points {
                    let point = [std::slice::from_ref(&v), x].concat();
                    let cost = case.cost.at(&point);
                    if least.as_ref().is_none_or(|least| cost < *least) {
                        let is_feasible = case.feasible.holds_at(&point);
                        assert_eq!(is_feasible, Some(false), "seed {seed} at {point:?}");
                    }
                }
            }
            compared += usize::from(least.is_some());
        }
    }
    assert!(compared > 500);
}

/// The stable cells with their values, by the fast search.
fn every_cell(problem: &Problem, step: &Rational) -> Vec<Cell> {
    let budget = Budget::unlimited();
    let stable_set = problem.stable_set(&budget).unwrap();
    let grid = Grid::new(&stable_set, problem.outer(), step).unwrap();
    let mut landscape = Landscape::new(problem, []);
    for index in 0..3 {
        let share = Share::new(index, 3).unwrap();
        landscape.extend(problem.pieces(share, &budget).unwrap());
    }
    let mut task = Task::new(0..grid.cells());
    task.list = true;
    let tally = landscape.search(&grid, &task, &budget).unwrap();
    assert_eq!(tally.evaluated, grid.cells());
    assert_eq!(tally.best.as_ref(), tally.listed.iter().min());

    let coarser = Grid::new(&stable_set, problem.outer(), &(step + step)).unwrap();
    assert_eq!(
        grid.shared_with_coarser(0..grid.cells(), 2),
        coarser.cells()
    );
    tally.listed
}

/// The stable points with their values. Solving each by itself must give the same.
fn by_brute_force(problem: &Problem, points: Vec<Vec<Rational>>) -> Vec<Cell> {
    let budget = Budget::unlimited();
    let pieces = problem.pieces(Share::WHOLE, &budget).unwrap();
    let cell = |point: Vec<Rational>| {
        let value = oracle::value(problem, &pieces, &point);
        let solved = policy_at(problem, &point).map(|policy| policy.value);
        assert_eq!(solved, value);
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
