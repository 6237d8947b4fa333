//! The plant, as the numbers that its model states.

use num_traits::{Signed, Zero};
use pumpsynth_exact::{Range, Rational};

use crate::side::Side;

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
    pub(crate) rate: Rational,
    low: Option<Rational>,
    high: Option<Rational>,
}

/// Limits by time of day; see [`Plant::add_limit`].
#[derive(Debug, Clone)]
pub(crate) struct Limit {
    pub(crate) from: Rational,
    pub(crate) until: Rational,
    min: Option<Rational>,
    max: Option<Rational>,
}

impl Limit {
    /// Its volume on a side, if it bounds that side.
    pub(crate) fn on(&self, side: Side) -> Option<&Rational> {
        side.choose(&self.min, &self.max).as_ref()
    }
}

impl Plant {
    /// Appends a stretch of constant demand. `stated` has its least and greatest rate, where the
    /// model gives them in place of those that follow from the errors.
    pub fn add_segment(&mut self, until: Rational, rate: Rational, stated: [Option<Rational>; 2]) {
        let [low, high] = stated;
        self.segments.push(Segment {
            until,
            rate,
            low,
            high,
        });
    }

    /// Adds a least and a greatest volume for a closed stretch of the clock. It passes the period's
    /// end if `until` is before `from`.
    pub fn add_limit(&mut self, from: Rational, until: Rational, volumes: [Option<Rational>; 2]) {
        let [min, max] = volumes;
        self.limits.push(Limit {
            from,
            until,
            min,
            max,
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

        let amounts = [
            &self.flows().least,
            &self.flow_error,
            &self.volume_error,
            &self.time_error,
        ];
        let has_negative_amount = amounts.into_iter().any(Signed::is_negative);

        // A band's edges may draw together, and `Timeline` checks that they do not cross.
        let has_ordered_rates = |segment: &Segment| self.rates(segment).is_in_order();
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

    /// What the clock shows at a time. It never shows the period.
    pub(crate) fn on_clock(&self, time: Rational) -> Rational {
        let period = self.period();
        if !time.is_negative() && time < *period {
            return time;
        }
        &time - (&time / period).floor() * period
    }

    /// Both ends of the cycle and some times of the clock, in order, counted from the reading.
    pub(crate) fn marks<'a>(&self, times: impl Iterator<Item = &'a Rational>) -> Vec<Rational> {
        let mut marks = vec![Rational::zero(), self.period().clone()];
        marks.extend(times.map(|time| self.on_clock(time - &self.cycle_start)));
        marks.sort();
        marks.dedup();
        marks
    }

    /// Of some rows that cover the clock, the one in force just after a mark.
    pub(crate) fn row_after<'a, Row>(
        &self,
        mark: &Rational,
        rows: &'a [Row],
        until: fn(&Row) -> &Rational,
    ) -> &'a Row {
        let shown = self.on_clock(mark + &self.cycle_start);
        &rows[rows.partition_point(|row| *until(row) <= shown)]
    }

    /// The safe volumes.
    pub(crate) fn volumes(&self) -> Range {
        Range::from(&self.tank)
    }

    /// The pump's true flows.
    pub(crate) fn flows(&self) -> Range {
        Range {
            least: &self.pump_rate - &self.flow_error,
            most: &self.pump_rate + &self.flow_error,
        }
    }

    /// A segment's true rates. Where a band's edges draw together, the least is above the most.
    pub(crate) fn rates(&self, segment: &Segment) -> Range {
        let error = match segment.rate.is_zero() {
            true => Rational::zero(),
            false => &self.demand_error + &self.demand_share * &segment.rate,
        };
        let least = || (&segment.rate - &error).max(Rational::zero());
        let most = || &segment.rate + &error;
        Range {
            least: segment.low.clone().unwrap_or_else(least),
            most: segment.high.clone().unwrap_or_else(most),
        }
    }
}
