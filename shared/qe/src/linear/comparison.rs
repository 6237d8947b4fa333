//! Constraints arranged for a person to read.

use num_integer::Integer;
use num_traits::{One, Signed};
use pumpsynth_exact::{Int, Rational, readable};

use super::constraint::Constraint;
use super::row::Var;
use super::symbol::Symbol;

/// A constraint arranged for reading: `terms`, then a relation, then `bound`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Comparison {
    /// Coprime coefficients, of which the last is positive.
    pub terms: Vec<(Var, Int)>,
    /// One of `>=`, `>`, `<=`, `<` and `=`.
    pub relation: &'static str,
    /// The right-hand side.
    pub bound: Rational,
}

impl Constraint {
    /// The variables on the left and the constant on the right.
    pub fn comparison(&self) -> Comparison {
        let row = self.row();
        let common = row.terms().fold(Int::ZERO, |common, (_, a)| common.gcd(a));
        let common = common.max(Int::one());
        let is_flipped = row
            .last_var()
            .is_some_and(|var| row.coefficient(var).is_negative());
        let divisor = if is_flipped { -common } else { common };
        let relation = match (is_flipped, self.is_strict()) {
            (false, false) => ">=",
            (false, true) => ">",
            (true, false) => "<=",
            (true, true) => "<",
        };
        Comparison {
            terms: row.terms().map(|(var, a)| (var, a / &divisor)).collect(),
            relation,
            bound: Rational::new(-row.entry(0), divisor),
        }
    }
}

impl Comparison {
    /// Constraints in reading order, simplest first, with opposite pairs joined as equations.
    pub fn list<'a>(constraints: impl IntoIterator<Item = &'a Constraint>) -> Vec<Comparison> {
        let mut list: Vec<Comparison> = constraints
            .into_iter()
            .map(Constraint::comparison)
            .collect();
        list.sort_by_cached_key(|c| (c.terms.len(), c.terms.clone(), c.bound.clone(), c.relation));
        list.dedup_by(|second, first| {
            let same_plane = first.terms == second.terms && first.bound == second.bound;
            if same_plane && first.relation == "<=" && second.relation == ">=" {
                first.relation = "=";
                return true;
            }
            first == second
        });
        list
    }

    /// Like [`Comparison::list`] for a disjunction, where an opposite pair says that two things are
    /// distinct.
    pub(crate) fn alternatives(constraints: &[Constraint]) -> Vec<Comparison> {
        let negations: Vec<Constraint> = constraints.iter().map(Constraint::negated).collect();
        let mut list = Comparison::list(&negations);
        for comparison in &mut list {
            comparison.relation = match comparison.relation {
                ">=" => "<",
                ">" => "<=",
                "<=" => ">",
                "<" => ">=",
                _ => "distinct",
            };
        }
        list
    }

    /// In ordinary notation, such as `U - L >= 2.4`.
    ///
    /// # Panics
    /// If a variable has no symbol.
    pub fn infix(&self, symbols: &[Symbol]) -> String {
        let (added, subtracted): (Vec<_>, Vec<_>) =
            self.terms.iter().partition(|(_, a)| a.is_positive());
        let mut text = String::new();
        for (var, a) in added.into_iter().chain(subtracted) {
            if !text.is_empty() {
                text += if a.is_negative() { " - " } else { " + " };
            }
            if !a.abs().is_one() {
                text += &format!("{} ", a.abs());
            }
            text += &symbols[var.0].to_string();
        }
        let left = if text.is_empty() { "0" } else { &text };
        format!("{left} {} {}", self.relation, readable(&self.bound))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(list: &[Comparison]) -> Vec<String> {
        let symbols = Symbol::reals(["L", "U"]);
        list.iter().map(|each| each.infix(&symbols)).collect()
    }

    #[test]
    fn opposite_bounds_are_joined_and_the_simplest_comes_first() {
        let constraints = [
            Constraint::of(&[-12, -5, 5]),
            Constraint::of(&[-1, 2]),
            Constraint::of(&[1, -2]),
        ];
        assert_eq!(
            shown(&Comparison::list(&constraints)),
            ["L = 0.5", "U - L >= 2.4"]
        );

        let negations = constraints.map(|constraint| constraint.negated());
        assert_eq!(
            shown(&Comparison::alternatives(&negations)),
            ["L distinct 0.5", "U - L < 2.4"]
        );
    }
}
