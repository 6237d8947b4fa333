//! A guard, as its levels and its demand.

use num_traits::{Signed, Zero};
use pumpsynth_exact::Rational;

use crate::curve::{Curve, Step};

/// A guard's levels, and the demand that they are claimed to withstand.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Guard {
    /// Points `[time, reading]` over one period of the clock, joined by straight lines.
    pub low: Vec<[Rational; 2]>,
    /// A reading.
    pub high: Rational,
    /// How long the pump must rest after it stops.
    pub min_off: Rational,
    /// Rows `[until, rate]` that cover the clock. With none, the greatest rates of the plant's
    /// segments are meant.
    pub rates: Vec<[Rational; 2]>,
    /// Demand is anything from zero to this many times those rates.
    pub factor: Rational,
    /// How far the clock may be wrong, or jump. Demand may then be that of any time so near.
    pub clock_error: Rational,
    /// For how long after a good reading the guard may have to reckon the volume instead.
    pub bridge: Rational,
    /// Points like those of `low`. A pump that has rested need only start below this. With none,
    /// `low` is meant.
    pub rested_low: Vec<[Rational; 2]>,
    /// Those of the plant's limits whose least volume is claimed too, by their places.
    pub limits: Vec<usize>,
    /// If this is given, demand also draws in no stretch more than `factor` times the most that
    /// these days drew in that stretch of the clock, lengthened at each end by `clock_error`.
    #[doc(hidden)]
    pub days: Option<LoggedDays>,
    /// If this is given, it stands for the plant's one pump, and `flow_error` is for each.
    #[doc(hidden)]
    pub station: Option<Station>,
}

/// Equal pumps in parallel. Their nominal flows are at evenly spaced volumes across the tank, and
/// joined by straight lines.
#[derive(Debug, Clone)]
pub struct Station {
    /// How many there are.
    pub count: u32,
    /// How many of those may be out.
    pub standby: u32,
    /// The flow of all but those.
    pub duty_flows: Vec<Rational>,
    /// The flow of all.
    pub all_flows: Vec<Rational>,
}

/// What a log drew in each of some equal cells of the clock, period after period.
#[derive(Debug, Clone)]
pub struct LoggedDays {
    /// How many cells a period has.
    pub cells: usize,
    /// In units, spread evenly over each cell.
    pub drawn: Vec<u32>,
    /// The units by which any stretch may truly have drawn more.
    pub unevenness: u32,
    /// The volume in a unit.
    pub unit: Rational,
}

impl Guard {
    /// Whether the low level is one period of a continuous curve, and the rates cover that period.
    pub(crate) fn is_valid(&self, period: &Rational) -> bool {
        let is_level = |level: Curve| match &level.0[..] {
            [first, .., last] => {
                let ascends = level.times().is_sorted_by(|one, next| one < next);
                first.time.is_zero()
                    && last.time == *period
                    && first.volume == last.volume
                    && ascends
            }
            _ => false,
        };
        let is_log = |days: &LoggedDays| days.cells > 0 && days.unit.is_positive();
        let is_station = |station: &Station| {
            let has_flows = !station.duty_flows.is_empty() && !station.all_flows.is_empty();
            has_flows && station.standby < station.count
        };
        let steps = self.steps();
        let is_step = |step: &Step| step.until.is_positive() && !step.rate.is_negative();
        let rates_cover_period = steps.last().is_none_or(|step| step.until == *period);
        is_level(Curve::through(&self.low))
            && is_level(self.rested())
            && self.days.iter().all(is_log)
            && self.station.iter().all(is_station)
            && steps.iter().all(is_step)
            && steps.is_sorted_by(|one, next| one.until < next.until)
            && rates_cover_period
            && !self.factor.is_negative()
            && !self.min_off.is_negative()
            && !self.bridge.is_negative()
            && (Rational::zero()..=period.clone()).contains(&self.clock_error)
    }

    /// The level below which a rested pump starts.
    pub(crate) fn rested(&self) -> Curve {
        match self.rested_low.is_empty() {
            true => Curve::through(&self.low),
            false => Curve::through(&self.rested_low),
        }
    }

    /// The rows of `rates`.
    pub(crate) fn steps(&self) -> Vec<Step> {
        let rows = self.rates.iter().cloned();
        rows.map(|[until, rate]| Step { until, rate }).collect()
    }
}
