//! Convex polyhedra: redundancy removal, and projection by Fourier-Motzkin elimination.

use num_traits::{Signed, Zero};

use crate::{Budget, Constraint, Rational, Simplex, Stopped, Var};

/// The points that satisfy every one of some constraints.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Polyhedron(Vec<Constraint>);

impl FromIterator<Constraint> for Polyhedron {
    fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Polyhedron {
        let mut constraints: Vec<_> = constraints.into_iter().filter(|c| c.as_constant() != Some(true)).collect();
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
        self.0.iter().map(|constraint| constraint.with_strictness(false)).collect()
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
        Some(order.into_iter().map(|index| self.0[index].clone()).collect())
    }

    /// The irredundant shadow that is left when the `hidden` variables may take any value. `None`
    /// if the polyhedron is empty.
    pub fn project(&self, hidden: impl Fn(Var) -> bool, budget: &Budget) -> Result<Option<Polyhedron>, Stopped> {
        let mut shadow = self.clone();
        loop {
            budget.spend()?;
            if let Some((var, equation)) = shadow.equation(&hidden) {
                shadow = shadow.0.iter().map(|c| c.without(var, equation.row())).collect();
                continue;
            }
            let Some(lean) = shadow.irredundant(&[]) else { return Ok(None) };
            let Some(var) = lean.cheapest_to_eliminate(&hidden) else { return Ok(Some(lean)) };
            shadow = lean.pair_bounds(var, budget)?;
        }
    }

    /// A hidden variable, and a constraint on it whose opposite is present too.
    fn equation(&self, hidden: impl Fn(Var) -> bool) -> Option<(Var, &Constraint)> {
        self.0.iter().filter(|c| !c.is_strict()).find_map(|constraint| {
            let (var, _) = constraint.row().terms().find(|(var, _)| hidden(*var))?;
            self.0.binary_search(&constraint.negated().with_strictness(false)).ok()?;
            Some((var, constraint))
        })
    }

    fn cheapest_to_eliminate(&self, hidden: impl Fn(Var) -> bool) -> Option<Var> {
        let last = self.0.iter().filter_map(|c| c.row().last_var()).max()?;
        let growth = (0..=last.0).map(Var).filter(|var| hidden(*var)).filter_map(|var| {
            let (lower, upper) = (self.bounds(var, true).count() as i64, self.bounds(var, false).count() as i64);
            (lower + upper > 0).then_some((lower * upper - lower - upper, var))
        });
        growth.min().map(|(_, var)| var)
    }

    fn bounds(&self, var: Var, lower: bool) -> impl Iterator<Item = &Constraint> {
        self.0.iter().filter(move |c| {
            let a = c.row().coefficient(var);
            if lower { a.is_positive() } else { a.is_negative() }
        })
    }

    /// Eliminates `var` by setting each lower bound against each upper bound. Most pairs are
    /// redundant, so one that follows from those before it is dropped at once.
    fn pair_bounds(&self, var: Var, budget: &Budget) -> Result<Polyhedron, Stopped> {
        let mut kept: Vec<Constraint> = self.0.iter().filter(|c| c.row().coefficient(var).is_zero()).cloned().collect();
        let mut simplex: Simplex = kept.iter().cloned().collect();
        for lower in self.bounds(var, true) {
            for upper in self.bounds(var, false) {
                budget.spend()?;
                let pair = lower.without(var, upper.row()).with_strictness(lower.is_strict() || upper.is_strict());
                if simplex.admits(&pair.negated()) {
                    simplex.push(pair.clone());
                    kept.push(pair);
                }
            }
        }
        Ok(kept.into_iter().collect())
    }
}
