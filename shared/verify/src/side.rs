//! The two ways in which errors can push the volume.

use pumpsynth_exact::{Int, Range, Rational};

/// Which way every error pushes the volume.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Lowest,
    Highest,
}

impl Side {
    /// What volumes and flows are multiplied by, so that more is safer.
    pub(crate) fn sign(self) -> Int {
        Int::from(self.choose(1, -1))
    }

    pub(crate) fn choose<T>(self, for_lowest: T, for_highest: T) -> T {
        match self {
            Side::Lowest => for_lowest,
            Side::Highest => for_highest,
        }
    }

    /// The end of a range that is on this side.
    pub(crate) fn of(self, range: &Range) -> &Rational {
        self.choose(&range.least, &range.most)
    }
}
