//! The result of minimising a cost on a set, which need not be closed or bounded.

use pumpsynth_exact::Rational;

/// The least value of a cost on a set, or the greatest number that the cost stays above.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Infimum {
    /// `None` if the cost falls without end.
    pub value: Option<Rational>,
    /// Whether `point` costs exactly that.
    pub is_attained: bool,
    /// A point of the set.
    pub point: Vec<Rational>,
    /// The point itself if the value is attained. Otherwise a point of the set's border where the
    /// value is approached.
    pub limit_point: Vec<Rational>,
}

impl Infimum {
    /// A value that a point has.
    pub fn attained(value: Rational, point: Vec<Rational>) -> Infimum {
        Infimum {
            value: Some(value),
            is_attained: true,
            limit_point: point.clone(),
            point,
        }
    }

    /// A value that is approached on the way from a point of the set to a limit outside it.
    pub fn approached(
        value: Rational,
        point: Vec<Rational>,
        limit_point: Vec<Rational>,
    ) -> Infimum {
        Infimum {
            value: Some(value),
            is_attained: false,
            point,
            limit_point,
        }
    }

    /// No value, on a set that has this point.
    pub fn unbounded(point: Vec<Rational>) -> Infimum {
        Infimum {
            value: None,
            is_attained: false,
            limit_point: point.clone(),
            point,
        }
    }

    /// Whether it is lower than another, or as low and attained where the other is not.
    pub fn beats(&self, other: &Infimum) -> bool {
        // `None`, the cost that falls without end, comes before every `Some`.
        (&self.value, !self.is_attained) < (&other.value, !other.is_attained)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use pumpsynth_exact::Int;

    #[test]
    fn a_lower_value_wins_and_being_attained_breaks_a_tie() {
        let number = |value: i32| Rational::from(Int::from(value));
        let best_first = [
            Infimum::unbounded(vec![]),
            Infimum::attained(number(1), vec![]),
            Infimum::approached(number(1), vec![], vec![]),
            Infimum::attained(number(2), vec![]),
        ];
        for pair in best_first.windows(2) {
            assert!(pair[0].beats(&pair[1]));
            assert!(!pair[1].beats(&pair[0]));
        }
    }
}
