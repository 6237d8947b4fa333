//! KKT elimination: from a polyhedron and a quadratic cost to explicit candidates for the minimum.
//!
//! The outer variables and the adversary are parameters. [`crate::faces`] lists the faces that can
//! hold a minimum; on each, the optimiser is affine in the parameters. Here its region is cut down
//! to where the Karush-Kuhn-Tucker multipliers are not negative. The cost is indefinite, so that is
//! necessary and not sufficient: pieces overlap, and the cheapest wins.
//!
//! On one polyhedron the minimum is continuous in the parameters. Regions are closed, so those of
//! full dimension already cover every point, and the many degenerate ones are dropped.

use num_traits::{Signed, Zero};
use pumpsynth_qe::{Affine, Budget, Constraint, Int, Polyhedron, Row, Simplex, Stopped, Var};

use crate::faces::{self, Leaf, Step};
use crate::{Problem, Quadratic, Surd};

/// A feasible choice of the inner variables, as a function of the outer ones and the adversary.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    /// The case that it satisfies.
    pub case: usize,
    /// Where it applies, within the problem's domain. It is closed.
    pub region: Polyhedron,
    /// What it costs.
    pub cost: Quadratic,
    /// The value of each inner variable.
    pub optimiser: Vec<Affine>,
}

/// Adds the pieces of the closure of a non-empty polyhedron.
pub(crate) fn eliminate_inner(
    problem: &Problem,
    case: usize,
    polyhedron: &Polyhedron,
    budget: &Budget,
    pieces: &mut Vec<Piece>,
) -> Result<(), Stopped> {
    let inner: Vec<Var> = (1..=problem.inner())
        .map(|index| Var(problem.outer() + index))
        .collect();
    let solid = Solid::new(polyhedron, &problem.cases()[case].cost);
    let free = solid.left_of(inner.iter().copied());
    let on_parameters = solid
        .equations
        .iter()
        .filter(|step| !inner.contains(&step.var));
    let equations: Vec<Row> = on_parameters
        .flat_map(|step| [step.pivot.clone(), step.pivot.negated()])
        .collect();
    faces::walk(
        &solid.interior,
        &solid.cost,
        &free,
        budget,
        &mut |mut leaf| {
            if !solid.impose_multipliers(&mut leaf, &free) {
                return Ok(());
            }
            let rows = leaf.region.iter().map(Constraint::row).chain(&equations);
            let region: Polyhedron = rows.map(Constraint::non_negative).collect();
            let optimiser = solid.optimiser(&leaf, &inner);
            let region = region.irredundant(problem.domain().constraints());
            pieces.extend(region.map(|region| Piece {
                case,
                region,
                cost: leaf.cost,
                optimiser,
            }));
            Ok(())
        },
    )
    .map(drop)
}

/// A face on which the minimum may lie.
pub(crate) struct Candidate<'a> {
    solid: &'a Solid,
    leaf: Leaf<'a>,
    inner: &'a [Var],
}

impl Candidate<'_> {
    pub(crate) fn cost(&self) -> &Quadratic {
        &self.leaf.cost
    }

    /// Each inner variable, in terms of the others.
    pub(crate) fn optimiser(&self) -> Vec<Affine> {
        self.solid.optimiser(&self.leaf, self.inner)
    }

    /// Values of those others for which the optimiser is in the polyhedron.
    pub(crate) fn interior(&self) -> Polyhedron {
        self.leaf.region.iter().cloned().collect()
    }
}

/// Visits the candidates of the closure of a non-empty polyhedron, whose inner variables come last. Returns whether
/// the cost is bounded below for all values of the others.
pub(crate) fn for_each_candidate(
    polyhedron: &Polyhedron,
    cost: &Quadratic,
    inner: &[Var],
    budget: &Budget,
    mut visit: impl FnMut(Candidate<'_>),
) -> Result<bool, Stopped> {
    let solid = Solid::new(polyhedron, cost);
    faces::walk(
        &solid.interior,
        &solid.cost,
        &solid.left_of(inner.iter().copied()),
        budget,
        &mut |leaf| {
            visit(Candidate {
                solid: &solid,
                leaf,
                inner,
            });
            Ok(())
        },
    )
}

/// Whether the cost is at most `ceiling` somewhere on the closure of a non-empty, bounded polyhedron
/// over the first `vars` variables.
pub(crate) fn gets_down_to(
    polyhedron: &Polyhedron,
    cost: &Quadratic,
    vars: usize,
    ceiling: &Surd,
    budget: &Budget,
) -> Result<bool, Stopped> {
    let solid = Solid::new(polyhedron, cost);
    let free = solid.left_of((0..vars).map(Var));
    let mut found = false;
    let walked = faces::walk(&solid.interior, &solid.cost, &free, budget, &mut |leaf| {
        found = Surd::from(leaf.cost.at(&[])) <= *ceiling;
        if found { Err(Stopped) } else { Ok(()) }
    });
    if found {
        Ok(true)
    } else {
        walked.map(|_| false)
    }
}

/// A polyhedron in coordinates where it has an interior.
struct Solid {
    /// The equations, stated or implied, that were substituted.
    equations: Vec<Step>,
    interior: Vec<Constraint>,
    cost: Quadratic,
}

impl Solid {
    fn new(polyhedron: &Polyhedron, cost: &Quadratic) -> Solid {
        let interior = polyhedron
            .constraints()
            .iter()
            .map(|c| c.with_strictness(true))
            .collect();
        let mut solid = Solid {
            equations: vec![],
            interior,
            cost: cost.clone(),
        };
        loop {
            solid
                .interior
                .retain(|constraint| constraint.as_constant().is_none());
            let mut simplex: Simplex = solid.interior.iter().cloned().collect();
            if simplex.check() {
                let mut positions = 0..;
                solid.interior.retain(|_| {
                    positions
                        .next()
                        .is_some_and(|index| simplex.keep_if_needed(index))
                });
                return solid;
            }
            // Constraints that can hold together, but not strictly, are all tight everywhere.
            let tight = simplex.conflict().map(|index| solid.interior[index].row());
            let (var, pivot) = tight
                .filter_map(|row| Some((row.last_var()?, row.clone())))
                .max()
                .expect("a conflict is not empty");
            solid
                .interior
                .iter_mut()
                .for_each(|constraint| *constraint = constraint.without(var, &pivot));
            solid.cost = solid.cost.without(var, &pivot);
            solid.equations.push(Step {
                var,
                pivot,
                constraint: None,
            });
        }
    }

    /// Those of some variables that no equation has removed.
    fn left_of(&self, vars: impl Iterator<Item = Var>) -> Vec<Var> {
        vars.filter(|var| self.equations.iter().all(|step| step.var != *var))
            .collect()
    }

    fn optimiser(&self, leaf: &Leaf<'_>, inner: &[Var]) -> Vec<Affine> {
        let value_of = |var: &Var| {
            let steps = self.equations.iter().chain(leaf.steps);
            steps.fold(Affine::from(*var), |value, step| {
                value.without(step.var, &step.pivot)
            })
        };
        inner.iter().map(value_of).collect()
    }

    /// Cuts the leaf's region down to where leaving an active constraint does not lower the cost,
    /// and tells whether any interior is left. Where more constraints are active than the face
    /// needs, an edge that one of them blocks proves nothing and is passed over.
    fn impose_multipliers(&self, leaf: &mut Leaf<'_>, free: &[Var]) -> bool {
        let steps = leaf.steps;
        let on_face = |row: &Row| {
            steps
                .iter()
                .fold(row.clone(), |row, step| row.without(step.var, &step.pivot))
        };
        let mut active: Vec<Option<bool>> = vec![None; self.interior.len()];
        for edge in self.edges(steps, free) {
            let multiplier = Constraint::new(&on_face(&self.cost.slope_along(&edge)), true);
            if multiplier.row().entries().is_empty() || !leaf.interior.admits(&multiplier.negated())
            {
                continue;
            }
            let blocked = self
                .interior
                .iter()
                .zip(&mut active)
                .any(|(constraint, active)| {
                    Int::dot(constraint.row().entries(), &edge).is_negative()
                        && *active
                            .get_or_insert_with(|| on_face(constraint.row()).entries().is_empty())
                });
            if !blocked {
                leaf.interior.push(multiplier.clone());
                leaf.region.push(multiplier);
                if !leaf.interior.check() {
                    return false;
                }
            }
        }
        true
    }

    /// For each active constraint, an inner direction that leaves it and keeps the others tight.
    fn edges(&self, steps: &[Step], free: &[Var]) -> Vec<Vec<Int>> {
        let width = free.last().map_or(0, |var| var.0 + 2);
        let axis = |var: &Var| {
            (0..width)
                .map(|index| Int::from(i32::from(index == var.0 + 1)))
                .collect()
        };
        let mut along_face: Vec<Vec<Int>> = free.iter().map(axis).collect();
        let mut edges: Vec<Vec<Int>> = Vec::new();
        for row in steps
            .iter()
            .filter_map(|step| Some(self.interior[step.constraint?].row().entries()))
        {
            let leaving = along_face
                .iter()
                .position(|direction| !Int::dot(row, direction).is_zero());
            let mut edge = along_face.swap_remove(
                leaving.expect("each step's constraint is independent of those before"),
            );
            if Int::dot(row, &edge).is_negative() {
                edge.iter_mut().for_each(|entry| *entry = -&*entry);
            }
            let slope = Int::dot(row, &edge);
            for direction in along_face.iter_mut().chain(&mut edges) {
                let excess = Int::dot(row, direction);
                if !excess.is_zero() {
                    direction.iter_mut().zip(&edge).for_each(|(entry, step)| {
                        *entry = Int::cross(&slope, entry, &excess, step)
                    });
                    Int::reduce(direction);
                }
            }
            edges.push(edge);
        }
        edges
    }
}
