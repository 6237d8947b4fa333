//! Half-spaces.

use std::cmp::Ordering;

use num_integer::Integer;
use num_traits::{One, Signed};

use crate::smtlib::Symbol;
use crate::{Int, Rational, Row, Var, readable};

/// `row >= 0` or `row > 0`, with the row in lowest terms, so equal half-spaces compare equal.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constraint {
    row: Row,
    strict: bool,
}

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
    /// `row > 0` if `strict`, else `row >= 0`.
    pub fn new(row: &Row, strict: bool) -> Constraint {
        Constraint {
            row: Row::reduced(row.entries().to_vec()),
            strict,
        }
    }

    /// `row >= 0`.
    pub fn non_negative(row: &Row) -> Constraint {
        Constraint::new(row, false)
    }

    /// The form that is compared with zero.
    #[inline]
    pub fn row(&self) -> &Row {
        &self.row
    }

    /// Whether the boundary is excluded.
    #[inline]
    pub fn is_strict(&self) -> bool {
        self.strict
    }

    /// The same half-space with its boundary excluded, or included.
    pub fn with_strictness(&self, strict: bool) -> Constraint {
        Constraint {
            row: self.row.clone(),
            strict,
        }
    }

    /// The complement.
    pub fn negated(&self) -> Constraint {
        Constraint {
            row: self.row.negated(),
            strict: !self.strict,
        }
    }

    /// The same constraint on the hyperplane `pivot = 0`; see [`Row::without`].
    pub fn without(&self, var: Var, pivot: &Row) -> Constraint {
        Constraint {
            row: self.row.without(var, pivot),
            strict: self.strict,
        }
    }

    /// What this and a bound on the other side of `var` say of the other variables.
    pub(crate) fn paired(&self, var: Var, other: &Constraint) -> Constraint {
        Constraint {
            row: self.row.without(var, &other.row),
            strict: self.strict || other.strict,
        }
    }

    /// Its truth value, if no variable occurs.
    pub fn as_constant(&self) -> Option<bool> {
        self.row
            .last_var()
            .is_none()
            .then(|| self.accepts(self.row.entry(0).sign()))
    }

    /// Whether it holds at a point.
    pub fn holds_at(&self, point: &[Rational]) -> bool {
        self.accepts(self.row.at(point).numer().sign())
    }

    /// Whether it holds where its row compares with zero as `sign`.
    #[inline]
    pub(crate) fn accepts(&self, sign: Ordering) -> bool {
        sign.is_gt() || (sign.is_eq() && !self.strict)
    }

    /// The variables on the left and the constant on the right.
    pub fn comparison(&self) -> Comparison {
        let divisor = self
            .row
            .terms()
            .fold(Int::ZERO, |divisor, (_, a)| divisor.gcd(a))
            .max(Int::one());
        let flipped = self
            .row
            .last_var()
            .is_some_and(|var| self.row.coefficient(var).is_negative());
        let divisor = if flipped { -divisor } else { divisor };
        Comparison {
            terms: self
                .row
                .terms()
                .map(|(var, a)| (var, a / &divisor))
                .collect(),
            relation: [[">=", ">"], ["<=", "<"]][usize::from(flipped)][usize::from(self.strict)],
            bound: Rational::new(-self.row.entry(0), divisor),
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
            if same_plane && (first.relation, second.relation) == ("<=", ">=") {
                first.relation = "=";
                return true;
            }
            first == second
        });
        list
    }

    /// The same for a disjunction, where an opposite pair says that two things are distinct.
    pub(crate) fn alternatives(constraints: &[Constraint]) -> Vec<Comparison> {
        let opposites = [(">=", "<"), (">", "<="), ("<=", ">"), ("<", ">=")];
        let mut list = Comparison::list(
            &constraints
                .iter()
                .map(Constraint::negated)
                .collect::<Vec<_>>(),
        );
        for comparison in &mut list {
            comparison.relation = opposites
                .iter()
                .find(|(relation, _)| *relation == comparison.relation)
                .map_or("distinct", |pair| pair.1);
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
        format!(
            "{} {} {}",
            if text.is_empty() { "0" } else { &text },
            self.relation,
            readable(&self.bound)
        )
    }
}
