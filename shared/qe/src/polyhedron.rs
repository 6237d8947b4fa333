//! Convex polyhedra: redundancy removal, and projection by Fourier-Motzkin elimination.

use num_traits::{Signed, Zero};

use crate::{Budget, Constraint, Rational, Simplex, Stopped, Var, combinations};

/// If a step that is not the last would test this many pairs of bounds, the later ones would test far more.
const MANY_PAIRS: usize = 1_500;

/// The points that satisfy every one of some constraints.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Polyhedron(Vec<Constraint>);

impl FromIterator<Constraint> for Polyhedron {
    fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Polyhedron {
        let mut constraints: Vec<_> = constraints
            .into_iter()
            .filter(|c| c.as_constant() != Some(true))
            .collect();
        constraints.sort_unstable();
        constraints.dedup();
        Polyhedron(constraints)
    }
}

impl Polyhedron {
    /// The constraints, in a fixed order and without repeats.
    pub fn constraints(&self) -> &[Constraint] {
        &self.0
    }

    /// Whether a point lies inside.
    pub fn contains(&self, point: &[Rational]) -> bool {
        self.0.iter().all(|constraint| constraint.holds_at(point))
    }

    /// The same polyhedron with its boundary included. That is its closure unless it is empty.
    pub fn closed(&self) -> Polyhedron {
        self.0
            .iter()
            .map(|constraint| constraint.with_strictness(false))
            .collect()
    }

    /// The same points within `context`, by constraints none of which follows from the others and
    /// the context. `None` if there are no such points.
    pub fn irredundant(&self, context: &[Constraint]) -> Option<Polyhedron> {
        let mut simplex: Simplex = context.iter().chain(&self.0).cloned().collect();
        if !simplex.check() {
            return None;
        }
        // The simplest constraints are tried last, so that they are the ones to survive a tie.
        let mut order: Vec<usize> = (0..self.0.len()).collect();
        order.sort_by_key(|index| std::cmp::Reverse(self.0[*index].row().terms().count()));
        order.retain(|index| simplex.keep_if_needed(context.len() + index));
        Some(
            order
                .into_iter()
                .map(|index| self.0[index].clone())
                .collect(),
        )
    }

    /// The irredundant shadow that is left when the `hidden` variables may take any value. `None`
    /// if the polyhedron is empty.
    pub fn project(
        &self,
        hidden: impl Fn(Var) -> bool,
        budget: &Budget,
    ) -> Result<Option<Polyhedron>, Stopped> {
        let mut shadow = self.clone();
        let mut before_pairing = None;
        let mut may_combine = true;
        loop {
            budget.spend()?;
            if let Some((var, equation)) = shadow.equation(&hidden) {
                shadow = shadow
                    .0
                    .iter()
                    .map(|c| c.without(var, equation.row()))
                    .collect();
                continue;
            }
            let Some(lean) = shadow.irredundant(&[]) else {
                return Ok(None);
            };
            let Some(var) = lean.cheapest_to_eliminate(&hidden) else {
                return Ok(Some(lean));
            };
            let start = before_pairing.get_or_insert_with(|| lean.clone());
            let pairs = lean.bounds(var, true).count() * lean.bounds(var, false).count();
            if pairs > MANY_PAIRS
                && lean.variables(&hidden).len() > 1
                && std::mem::take(&mut may_combine)
                && let Some(combined) =
                    combinations::project(&start.0, &start.variables(&hidden), budget)?
            {
                shadow = Polyhedron::sifted(vec![], combined.into_iter(), budget)?;
                continue;
            }
            shadow = lean.pair_bounds(var, budget)?;
        }
    }

    /// A hidden variable, and a constraint on it whose opposite is present too.
    fn equation(&self, hidden: impl Fn(Var) -> bool) -> Option<(Var, &Constraint)> {
        self.0
            .iter()
            .filter(|c| !c.is_strict())
            .find_map(|constraint| {
                let (var, _) = constraint.row().terms().find(|(var, _)| hidden(*var))?;
                self.0
                    .binary_search(&constraint.negated().with_strictness(false))
                    .ok()?;
                Some((var, constraint))
            })
    }

    /// Those that occur and are hidden, in order.
    fn variables(&self, hidden: impl Fn(Var) -> bool) -> Vec<Var> {
        let width = self
            .0
            .iter()
            .filter_map(|c| c.row().last_var())
            .max()
            .map_or(0, |last| last.0 + 1);
        let occurs = |var: &Var| self.0.iter().any(|c| !c.row().coefficient(*var).is_zero());
        (0..width)
            .map(Var)
            .filter(|var| hidden(*var))
            .filter(occurs)
            .collect()
    }

    fn cheapest_to_eliminate(&self, hidden: impl Fn(Var) -> bool) -> Option<Var> {
        let growth = |var: &Var| {
            let lower = self.bounds(*var, true).count() as i64;
            let upper = self.bounds(*var, false).count() as i64;
            lower * upper - lower - upper
        };
        self.variables(hidden).into_iter().min_by_key(growth)
    }

    fn bounds(&self, var: Var, lower: bool) -> impl Iterator<Item = &Constraint> {
        self.0.iter().filter(move |c| {
            let a = c.row().coefficient(var);
            if lower {
                a.is_positive()
            } else {
                a.is_negative()
            }
        })
    }

    /// Eliminates `var` by setting each lower bound against each upper bound.
    fn pair_bounds(&self, var: Var, budget: &Budget) -> Result<Polyhedron, Stopped> {
        let untouched = self
            .0
            .iter()
            .filter(|c| c.row().coefficient(var).is_zero())
            .cloned()
            .collect();
        let against_uppers = |lower| {
            self.bounds(var, false)
                .map(move |upper| Constraint::paired(lower, var, upper))
        };
        Polyhedron::sifted(
            untouched,
            self.bounds(var, true).flat_map(against_uppers),
            budget,
        )
    }

    /// Most derived constraints are redundant, so one that follows from those before it is dropped at once.
    fn sifted(
        mut kept: Vec<Constraint>,
        derived: impl Iterator<Item = Constraint>,
        budget: &Budget,
    ) -> Result<Polyhedron, Stopped> {
        let mut simplex: Simplex = kept.iter().cloned().collect();
        for constraint in derived {
            budget.spend()?;
            if simplex.admits(&constraint.negated()) {
                simplex.push(constraint.clone());
                kept.push(constraint);
            }
        }
        Ok(kept.into_iter().collect())
    }
}
