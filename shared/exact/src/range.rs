//! A closed range of fractions.

use crate::rational::Rational;

/// The numbers from one to another, with both.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Range {
    /// The lower end.
    pub least: Rational,
    /// The upper end.
    pub most: Rational,
}

impl Range {
    /// Its ends are not checked; see [`Range::is_in_order`].
    pub fn new(least: Rational, most: Rational) -> Range {
        Range { least, most }
    }

    /// Both, the least first.
    pub fn ends(&self) -> [&Rational; 2] {
        [&self.least, &self.most]
    }

    /// Whether it holds any number.
    pub fn is_in_order(&self) -> bool {
        self.least <= self.most
    }

    /// The most less the least.
    pub fn width(&self) -> Rational {
        &self.most - &self.least
    }

    /// The number that is a share of the way from the least to the most.
    pub fn at(&self, share: &Rational) -> Rational {
        &self.least + self.width() * share
    }

    /// Its number that is nearest to this one.
    pub fn nearest(&self, number: &Rational) -> Rational {
        number.clamp(&self.least, &self.most).clone()
    }

    /// The numbers that both hold, if there are any.
    pub fn intersection(&self, other: &Range) -> Option<Range> {
        let least = (&self.least).max(&other.least);
        let most = (&self.most).min(&other.most);
        (least <= most).then(|| Range::new(least.clone(), most.clone()))
    }
}

/// Released fields hold a range as a pair.
impl From<&[Rational; 2]> for Range {
    fn from([least, most]: &[Rational; 2]) -> Range {
        Range::new(least.clone(), most.clone())
    }
}
