//! The plant, as the numbers that its model states.

use num_traits::{Signed, Zero};
use pumpsynth_exact::Rational;

/// A pump, a tank, one period of demand and the errors. Its times are on the model's clock.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Plant {
    /// The least and the greatest safe volume.
    pub tank: [Rational; 2],
    /// The pump's nominal flow.
    pub pump_rate: Rational,
    /// When the reading is taken.
    pub cycle_start: Rational,
    /// By how much the pump's flow may be off.
    pub flow_error: Rational,
    /// By how much a demand other than zero may be off.
    pub demand_error: Rational,
    /// The share of a segment's rate that is added to that error.
    pub demand_share: Rational,
    /// By how much a reading may be off.
    pub volume_error: Rational,
    /// By how much a switch may be early or late.
    pub time_error: Rational,
    /// Whether the segments' ranges bound only their sums since the reading, and not the rate at
    /// each moment.
    pub is_banded: bool,
    pub(crate) segments: Vec<Segment>,
    pub(crate) limits: Vec<Limit>,
}

/// A stretch of constant demand; see [`Plant::add_segment`].
#[derive(Debug, Clone)]
pub(crate) struct Segment {
    pub(crate) until: Rational,
    rate: Rational,
    stated: [Option<Rational>; 2],
}

/// Limits by time of day; see [`Plant::add_limit`].
#[derive(Debug, Clone)]
pub(crate) struct Limit {
    pub(crate) from: Rational,
    pub(crate) until: Rational,
    pub(crate) volumes: [Option<Rational>; 2],
}

impl Plant {
    /// Appends a stretch of constant demand. `stated` has its least and greatest rate, where the
    /// model gives them in place of those that follow from the errors.
    pub fn add_segment(&mut self, until: Rational, rate: Rational, stated: [Option<Rational>; 2]) {
        self.segments.push(Segment {
            until,
            rate,
            stated,
        });
    }

    /// Adds a least and a greatest volume for a closed stretch of the clock. It passes the period's
    /// end if `until` is before `from`.
    pub fn add_limit(&mut self, from: Rational, until: Rational, volumes: [Option<Rational>; 2]) {
        self.limits.push(Limit {
            from,
            until,
            volumes,
        });
    }

    /// Whether there is a period, every time lies in it, and no error or flow is negative.
    pub(crate) fn is_valid(&self) -> bool {
        let Some(first) = self.segments.first() else {
            return false;
        };
        let segments_ascend = first.until.is_positive()
            && self
                .segments
                .is_sorted_by(|one, next| one.until < next.until);

        let is_on_clock = |time: &Rational| !time.is_negative() && time <= self.period();
        let mut limit_ends = self
            .limits
            .iter()
            .flat_map(|limit| [&limit.from, &limit.until]);
        let times_are_on_clock = is_on_clock(&self.cycle_start) && limit_ends.all(is_on_clock);

        let [least_flow, _] = self.flows();
        let amounts = [
            &least_flow,
            &self.flow_error,
            &self.volume_error,
            &self.time_error,
        ];
        let has_negative_amount = amounts.into_iter().any(Signed::is_negative);

        // A band's edges may draw together, and `Timeline` checks that they do not cross.
        let has_ordered_rates = |segment: &Segment| self.rates(segment).is_sorted();
        let rates_are_ordered = self.is_banded || self.segments.iter().all(has_ordered_rates);

        segments_ascend && times_are_on_clock && !has_negative_amount && rates_are_ordered
    }

    /// The latest time for which a switch can be commanded and still come within its cycle.
    pub(crate) fn last_without_overrun(&self) -> Rational {
        self.period() - &self.time_error
    }

    pub(crate) fn period(&self) -> &Rational {
        &self.segments[self.segments.len() - 1].until
    }

    /// The pump's least and greatest flow.
    pub(crate) fn flows(&self) -> [Rational; 2] {
        [
            &self.pump_rate - &self.flow_error,
            &self.pump_rate + &self.flow_error,
        ]
    }

    /// A segment's least and greatest rate.
    pub(crate) fn rates(&self, segment: &Segment) -> [Rational; 2] {
        let error = match segment.rate.is_zero() {
            true => Rational::zero(),
            false => &self.demand_error + &self.demand_share * &segment.rate,
        };
        let [least, most] = segment.stated.clone();
        [
            least.unwrap_or_else(|| (&segment.rate - &error).max(Rational::zero())),
            most.unwrap_or_else(|| &segment.rate + &error),
        ]
    }
}
