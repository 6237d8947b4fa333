//! A guard, as its levels and its demand.

use std::collections::BTreeSet;

use num_traits::{Signed, Zero};
use pumpsynth_exact::Rational;

use super::plant::Plant;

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

/// The value of straight lines through some points, at a time within them.
pub(crate) fn interpolated(points: &[[Rational; 2]], time: &Rational) -> Rational {
    let next = points
        .partition_point(|[at, _]| at < time)
        .clamp(1, points.len() - 1);
    let [from, first] = &points[next - 1];
    let [to, last] = &points[next];
    first + (last - first) * (time - from) / (to - from)
}

impl Guard {
    /// Whether the low level is one period of a continuous curve, and the rates cover that period.
    pub(crate) fn is_valid(&self, period: &Rational) -> bool {
        let ascends = |rows: &[[Rational; 2]]| rows.is_sorted_by(|one, next| one[0] < next[0]);
        let is_level = |points: &[[Rational; 2]]| match points {
            [first, .., last] => {
                first[0].is_zero() && last[0] == *period && first[1] == last[1] && ascends(points)
            }
            _ => false,
        };
        let is_log = |days: &LoggedDays| days.cells > 0 && days.unit.is_positive();
        let is_station = |station: &Station| {
            let has_flows = !station.duty_flows.is_empty() && !station.all_flows.is_empty();
            has_flows && station.standby < station.count
        };
        let is_row = |[until, rate]: &[Rational; 2]| until.is_positive() && !rate.is_negative();
        let rates_cover_period = self.rates.last().is_none_or(|[until, _]| until == period);
        is_level(&self.low)
            && is_level(self.rested())
            && self.days.iter().all(is_log)
            && self.station.iter().all(is_station)
            && self.rates.iter().all(is_row)
            && ascends(&self.rates)
            && rates_cover_period
            && !self.factor.is_negative()
            && !self.min_off.is_negative()
            && !self.bridge.is_negative()
            && (Rational::zero()..=period.clone()).contains(&self.clock_error)
    }

    /// The level below which a rested pump starts.
    pub(crate) fn rested(&self) -> &[[Rational; 2]] {
        match self.rested_low.is_empty() {
            true => &self.low,
            false => &self.rested_low,
        }
    }

    /// Rows `[until, rate]` of the greatest demand on a true clock.
    pub(crate) fn stated_rates(&self, plant: &Plant) -> Vec<[Rational; 2]> {
        let mut rates = self.rates.clone();
        if rates.is_empty() {
            for segment in &plant.segments {
                let [_, greatest] = plant.rates(segment);
                rates.push([segment.until.clone(), greatest]);
            }
        }
        let scaled = |[until, rate]: [Rational; 2]| [until, rate * &self.factor];
        rates.into_iter().map(scaled).collect()
    }

    /// The same on a clock that may be wrong or jump: at each time, the greatest rate that is near.
    fn possible_rates(&self, plant: &Plant) -> Vec<[Rational; 2]> {
        let stated = self.stated_rates(plant);
        let period = plant.period();
        let error = &self.clock_error;
        let mut three_periods = Vec::new();
        for lap in [-period, Rational::zero(), period.clone()] {
            three_periods.extend(stated.iter().map(|[until, rate]| (&lap + until, rate)));
        }

        // The rows that are near change only where the end of one comes into reach, or leaves it.
        let ends = three_periods.iter().map(|(until, _)| until);
        let mut cuts: Vec<Rational> = ends.flat_map(|end| [end - error, end + error]).collect();
        cuts.retain(|cut| cut.is_positive() && cut < period);
        cuts.extend([Rational::zero(), period.clone()]);
        cuts.sort();
        cuts.dedup();

        let row = |[from, until]: &[Rational; 2]| {
            let [earliest, latest] = [from - error, until + error];
            let first = three_periods.partition_point(|(end, _)| *end <= earliest);
            let last = three_periods.partition_point(|(end, _)| *end < latest);
            let near = three_periods[first..=last].iter().map(|(_, rate)| *rate);
            [until.clone(), near.max().cloned().unwrap_or_default()]
        };
        cuts.array_windows().map(row).collect()
    }

    /// Points `[time, volume]` of the most that can be drawn from time zero, over two periods. What
    /// the pumps fall short, in rows `[until, rate]` if there are any, counts as drawn too.
    pub(crate) fn most_drawn(
        &self,
        plant: &Plant,
        shortfalls: &[[Rational; 2]],
    ) -> Vec<[Rational; 2]> {
        let rates = self.possible_rates(plant);
        let ends = BTreeSet::from_iter(rates.iter().chain(shortfalls).map(|[until, _]| until));
        let rate_until = |rows: &[[Rational; 2]], until: &Rational| {
            let row = rows.get(rows.partition_point(|[end, _]| end < until));
            row.map(|[_, rate]| rate.clone()).unwrap_or_default()
        };
        let mut points = vec![[Rational::zero(), Rational::zero()]];
        for lap in [&Rational::zero(), plant.period()] {
            for &until in &ends {
                let rate = rate_until(&rates, until) + rate_until(shortfalls, until);
                let [from, drawn] = &points[points.len() - 1];
                let until = lap + until;
                let drawn = drawn + (&until - from) * rate;
                points.push([until, drawn]);
            }
        }
        points
    }
}
