//! One variable of the tableau: its value, and its bound on either side.

use batsat::Lit;
use num_traits::Signed;
use pumpsynth_exact::Int;

use super::delta::DeltaRational;
use super::matrix::Place;

/// Which bound, or which way to move.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    #[inline]
    pub(super) fn opposite(self) -> Side {
        match self {
            Side::Lower => Side::Upper,
            Side::Upper => Side::Lower,
        }
    }

    /// The way that one variable moves, if another moves this way and a coefficient links them.
    #[inline]
    pub(super) fn through(self, coefficient: &Int) -> Side {
        if coefficient.is_positive() {
            self
        } else {
            self.opposite()
        }
    }

    /// Whether `value` lies strictly further to this side than `threshold`.
    #[inline]
    pub(super) fn passes<T: PartialOrd>(self, value: &T, threshold: &T) -> bool {
        match self {
            Side::Lower => value < threshold,
            Side::Upper => value > threshold,
        }
    }
}

/// How far a variable may go to one side, and the true literal that says so.
#[derive(Debug, Clone)]
pub(super) struct Bound {
    pub(super) threshold: DeltaRational,
    pub(super) reason: Lit,
}

/// One of the formula's variables, or a sum of them.
#[derive(Debug)]
pub(super) struct Variable {
    pub(super) value: DeltaRational,
    /// Indexed by [`Side`].
    pub(super) bounds: [Option<Bound>; 2],
    pub(super) place: Place,
    /// Whether it is in the tableau's queue of variables to check.
    pub(super) is_queued: bool,
}

impl Variable {
    #[inline]
    pub(super) fn bound(&self, side: Side) -> Option<&Bound> {
        self.bounds[side as usize].as_ref()
    }

    /// The side on which its value is past its bound, if there is one.
    #[inline]
    pub(super) fn broken_side(&self) -> Option<Side> {
        let is_broken = |side: &Side| {
            self.bound(*side)
                .is_some_and(|bound| side.passes(&self.value, &bound.threshold))
        };
        [Side::Lower, Side::Upper].into_iter().find(is_broken)
    }

    /// Whether its value is short of its bound on a side.
    #[inline]
    pub(super) fn can_move(&self, side: Side) -> bool {
        self.bound(side)
            .is_none_or(|bound| side.passes(&bound.threshold, &self.value))
    }
}
