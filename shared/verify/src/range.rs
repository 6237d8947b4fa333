//! A range of numbers, and its two sides.

use pumpsynth_exact::{Int, Rational};

/// The numbers from one to another, with both.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Range {
    pub(crate) least: Rational,
    pub(crate) most: Rational,
}

impl Range {
    pub(crate) fn new(least: Rational, most: Rational) -> Range {
        Range { least, most }
    }

    pub(crate) fn ends(&self) -> [&Rational; 2] {
        [&self.least, &self.most]
    }

    pub(crate) fn is_in_order(&self) -> bool {
        self.least <= self.most
    }

    pub(crate) fn width(&self) -> Rational {
        &self.most - &self.least
    }

    /// The number that is a share of the way from the least to the most.
    pub(crate) fn at(&self, share: &Rational) -> Rational {
        &self.least + self.width() * share
    }

    /// Its number that is nearest to this one.
    pub(crate) fn nearest(&self, number: &Rational) -> Rational {
        number.clamp(&self.least, &self.most).clone()
    }

    pub(crate) fn intersection(&self, other: &Range) -> Option<Range> {
        let least = (&self.least).max(&other.least);
        let most = (&self.most).min(&other.most);
        (least <= most).then(|| Range::new(least.clone(), most.clone()))
    }
}

/// Public fields hold a range as a pair.
impl From<&[Rational; 2]> for Range {
    fn from([least, most]: &[Rational; 2]) -> Range {
        Range::new(least.clone(), most.clone())
    }
}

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
