//! Demand as rates: the segments of a cycle, and the highest rates known for each time.

use pumpsynth_qe::Rational;

/// A stretch of constant demand, from the end of the one before.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment {
    /// The time at which it ends.
    pub until: Rational,
    /// The nominal outflow.
    pub rate: Rational,
    /// The least outflow, in place of the one that follows from the [`crate::Uncertainty`].
    pub low: Option<Rational>,
    /// The greatest outflow, likewise.
    pub high: Option<Rational>,
}

impl Segment {
    /// The segments, with neighbours that have the same rates made one.
    pub(crate) fn joined(mut segments: Vec<Segment>) -> Vec<Segment> {
        segments.dedup_by(|next, kept| {
            let is_same = next.rate == kept.rate && next.low == kept.low && next.high == kept.high;
            if is_same {
                kept.until = next.until.clone();
            }
            is_same
        });
        segments
    }

    /// Every number that it states.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &Rational> {
        let optional = self.low.iter().chain(&self.high);
        [&self.until, &self.rate].into_iter().chain(optional)
    }
}

/// The highest rate known for a stretch of the clock, from the end of the one before.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Peak {
    pub(crate) until: Rational,
    pub(crate) rate: Rational,
    /// When the log showed it. This is a user's text.
    pub(crate) logged_at: Option<String>,
}
