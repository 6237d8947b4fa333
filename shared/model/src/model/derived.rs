//! [`Model`]'s methods for what follows from its stated numbers: the margins, the extreme flows and
//! draws, the limits as curves, and the price of running. Times count from the reading, unless a
//! method says that they are on the clock.

use num_traits::{One, ToPrimitive, Zero};
use pumpsynth_exact::Range;
use pumpsynth_logs::Days;
use pumpsynth_optimize::default_step;
use pumpsynth_qe::{Int, Rational, approximate};

use crate::model::curve::Curve;
use crate::model::demand::{Peak, Segment};
use crate::model::guard::GuardDemand;
use crate::model::prices::Prices;
use crate::model::uncertainty::Margin;
use crate::model::{Limit, Model};

/// A model that allows no error in time is taken to be called this often in a period.
const TICKS_A_PERIOD: u32 = 1000;
const LEAST_UNITS_A_TANK: u32 = 1000;
/// The rows in a day of a table that is loaded, which are from an hour to five minutes long.
const LEAST_LOADED_ROWS: usize = 24;
const MOST_LOADED_ROWS: usize = 288;
const HOURS_A_YEAR: u32 = 365 * 24;

/// A time in which the tank falls although the pump runs. The greatest is that with the most loss.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Deficit {
    /// By how much.
    pub loss: Rational,
    pub(crate) from: Rational,
    pub(crate) until: Rational,
}

impl Model {
    /// The most that errors of reading and timing can move the volume (the paper's Lemma 1).
    pub fn error_bound(&self) -> Rational {
        let greatest_flow = self.flow_range().most;
        let switches = Int::from(2 * self.pump.activations as u64);
        &self.uncertainty.volume + greatest_flow * &self.uncertainty.time * switches
    }
}

#[doc(hidden)]
impl Model {
    /// The margin, if it is a number too small to cover the errors of reading and timing.
    pub fn thin_margin(&self) -> Option<&Rational> {
        match &self.uncertainty.margin {
            Margin::Fixed(margin) if *margin < self.error_bound() => Some(margin),
            _ => None,
        }
    }

    /// How far from the tank's limits the planned volume must stay.
    pub fn volume_margin(&self) -> Rational {
        match &self.uncertainty.margin {
            Margin::Fixed(margin) => margin.clone(),
            Margin::Bound => self.error_bound(),
            Margin::WorstCase => self.uncertainty.volume.clone(),
        }
    }

    /// How far the plan moves each switch for the worse.
    pub fn slip(&self) -> Rational {
        match self.uncertainty.margin {
            Margin::Fixed(_) | Margin::Bound => Rational::zero(),
            Margin::WorstCase => self.uncertainty.time.clone(),
        }
    }

    /// The least L and the greatest U: the tank inside its margins.
    pub(crate) fn widest_interval(&self) -> Range {
        let margin = self.volume_margin();
        Range::new(&self.tank.min + &margin, &self.tank.max - &margin)
    }

    /// The latest time for a commanded switch. A switch that could slip into the next cycle would
    /// upset its reading; only a numeric margin, the paper's, allows it.
    pub(crate) fn latest_switch(&self) -> Rational {
        match self.uncertainty.margin {
            Margin::Fixed(_) => self.period().clone(),
            Margin::Bound | Margin::WorstCase => self.period() - &self.uncertainty.time,
        }
    }

    /// The most that the time between two calls and the pump's delay may add up to.
    pub fn tick(&self) -> Rational {
        if self.uncertainty.time.is_zero() {
            self.period() / Int::from(TICKS_A_PERIOD)
        } else {
            self.uncertainty.time.clone()
        }
    }

    /// The delay that the guard's levels allow for. A table is compared only at calls, so its guard
    /// allows for them even if the model states no error in time.
    pub fn guard_delay(&self) -> Rational {
        match self.table_step {
            Some(_) => self.tick(),
            None => self.uncertainty.time.clone(),
        }
    }

    /// The longest that the guard may have to wait for a pump that has just stopped.
    pub(crate) fn wait_after_stop(&self) -> Rational {
        &self.pump.min_off + self.guard_delay()
    }

    /// How many units of time make an hour, if the period is whole days. With no unit of time, a
    /// period of up to 31 times 24 is taken to be in hours, which leaves out a day in minutes.
    pub fn hour_of_day(&self) -> Option<Rational> {
        let hour = self.units.hour().unwrap_or_else(Rational::one);
        let days = self.period() / &hour / Int::from(24);
        (days.is_integer() && days.to_integer() <= Int::from(31)).then_some(hour)
    }

    /// Whether the tariff differs from one cycle to the next.
    pub fn has_calendar(&self) -> bool {
        self.table_laps() > 1 || self.cost.prices().is_some_and(Prices::has_months)
    }

    /// Whether the prices come from a file, so that `cost.tariff` is only a fee on top of them.
    pub fn follows_market(&self) -> bool {
        self.cost.prices().is_some_and(Prices::has_file)
    }

    /// How many periods a table of levels covers: seven days, if the tariff tells them apart.
    pub fn table_laps(&self) -> usize {
        let has_days = self.cost.prices().is_some_and(Prices::has_days);
        if has_days && self.whole_days() == Some(1) {
            7
        } else {
            1
        }
    }

    /// The time that a table of levels covers: a period, or a week of them.
    pub fn table_span(&self) -> Rational {
        self.period() * Int::from(self.table_laps() as u64)
    }

    /// A table's levels are whole multiples of this above the tank's minimum, and at most 10,000.
    pub fn level_unit(&self) -> Rational {
        default_step(&self.tank.height(), LEAST_UNITS_A_TANK)
    }

    /// How many rows a table that is loaded has in each period.
    pub fn loaded_rows(&self) -> usize {
        let days = self.whole_days().unwrap_or(1);
        (self.table_rows() / days).clamp(LEAST_LOADED_ROWS, MOST_LOADED_ROWS) * days
    }

    /// How many days make the period, if they are whole.
    pub fn whole_days(&self) -> Option<usize> {
        let days = self.period() / self.hour_of_day()? / Int::from(24);
        days.to_integer().to_usize()
    }

    /// The length of a day, or else of the period.
    pub fn day_length(&self) -> f64 {
        approximate(self.period()) / self.whole_days().unwrap_or(1) as f64
    }

    /// How many rows a table of levels has in each period. A plan has none.
    pub fn table_rows(&self) -> usize {
        let rows = self.table_step.as_ref().map(|step| self.period() / step);
        rows.and_then(|rows| rows.to_integer().to_usize())
            .unwrap_or(0)
    }

    /// The factor and the days, if the guard's demand is a surge on a log. On segments a surge is
    /// the same as a factor.
    pub fn surge(&self) -> Option<(&Rational, &Days)> {
        match &self.guard {
            Some(GuardDemand::Surge(factor)) => Some((factor, self.days.as_deref()?)),
            _ => None,
        }
    }

    /// How far the clock may be wrong, or jump.
    pub fn clock_error(&self) -> Rational {
        self.uncertainty.clock.clone().unwrap_or_default()
    }

    /// The least and the greatest true flow of so many pumps, at any volume.
    pub fn flows_of(&self, running: usize) -> Range {
        let error = &self.uncertainty.pump_rate * Int::from(running as u64);
        let Range { least, most } = self.pump.station.stage(running).rate.range();
        Range::new(least - &error, most + error)
    }

    /// The least true flow of the pumps on duty, and the greatest of all. A spare one may start
    /// while another is still stopping.
    pub fn flow_range(&self) -> Range {
        let station = &self.pump.station;
        let least = self.flows_of(station.duty()).least;
        Range::new(least, self.flows_of(station.count).most)
    }

    /// How many periods make a mean month, if the period's length is known.
    pub fn cycles_a_month(&self) -> Option<Rational> {
        let hour = self.units.hour().or_else(|| self.hour_of_day())?;
        Some(hour * Int::from(HOURS_A_YEAR) / Int::from(12) / self.period())
    }

    /// The least and the greatest true rate of a segment.
    pub fn demand_range(&self, segment: &Segment) -> Range {
        let rate = &segment.rate;
        let error = if rate.is_zero() {
            Rational::zero()
        } else {
            &self.uncertainty.demand_rate + &self.uncertainty.demand_share * rate
        };
        let least = match &segment.low {
            Some(low) => low.clone(),
            None => (rate - &error).max(Rational::zero()),
        };
        let most = match &segment.high {
            Some(high) => high.clone(),
            None => rate + &error,
        };
        Range::new(least, most)
    }

    /// The least, the nominal and the most drawn from the reading until each of some times, from
    /// time zero. Between those times they are linear.
    pub fn draw(&self) -> Vec<(Rational, [Rational; 3])> {
        let [least, most] = self.drawn_bounds();
        let nominal = self.drawn_nominally();
        // All three have their knots at the ends of the segments.
        let knots = least.0.into_iter().zip(nominal.0).zip(most.0);
        knots
            .map(|((least, nominal), most)| (least.time, [least.value, nominal.value, most.value]))
            .collect()
    }

    /// The least, the nominal and the most drawn in a whole cycle.
    pub fn drawn_in_cycle(&self) -> [Rational; 3] {
        let (_period, drawn) = self.draw().pop().unwrap_or_default();
        drawn
    }

    /// The volume drawn since the reading, without errors.
    pub fn drawn_nominally(&self) -> Curve {
        self.drawn_at_rates(|segment| segment.rate.clone())
    }

    /// The least and the most that can have been drawn (the paper's C1).
    pub fn drawn_bounds(&self) -> [Curve; 2] {
        let least = self.drawn_at_rates(|segment| self.demand_range(segment).least);
        let most = self.drawn_at_rates(|segment| self.demand_range(segment).most);
        [least, most]
    }

    fn drawn_at_rates(&self, true_rate: impl Fn(&Segment) -> Rational) -> Curve {
        let segments = self.demand_from_reading();
        let rates = segments
            .iter()
            .map(|segment| (&segment.until, true_rate(segment)));
        Curve::integral(rates)
    }

    /// The most by which demand outruns a pump that is always on, over so many cycles.
    pub fn worst_deficit(&self, cycles: u32) -> Deficit {
        let [_, most] = self.drawn_bounds();
        let least_flow = self.flow_range().least;
        let mut worst = Deficit::default();
        // The deficit is what was drawn less what was pumped. Its steepest rise until a time is
        // from its least value before then, when the tank was fullest.
        let mut least_deficit = Rational::zero();
        let mut fullest_at = Rational::zero();
        for cycle in 0..cycles {
            let time_before = self.period() * Int::from(cycle);
            let drawn_before = most.total() * Int::from(cycle);
            for knot in &most.0 {
                let time = &knot.time + &time_before;
                let deficit = &knot.value + &drawn_before - &least_flow * &time;
                worst = worst.max(Deficit {
                    loss: &deficit - &least_deficit,
                    from: fullest_at.clone(),
                    until: time.clone(),
                });
                if deficit < least_deficit {
                    least_deficit = deficit;
                    fullest_at = time;
                }
            }
        }
        worst
    }

    /// The highest rate known for each time of the clock: from the log, or else from the segments'
    /// errors.
    pub fn highest_rates(&self) -> Vec<Peak> {
        if !self.peaks.is_empty() {
            return self.peaks.clone();
        }
        let of_segment =
            |segment: &Segment| Peak::new(&segment.until, self.demand_range(segment).most);
        self.demand.iter().map(of_segment).collect()
    }

    /// The greatest distance between the least and the most drawn by any one time.
    pub fn widest_spread(&self) -> Rational {
        let draw = self.draw();
        let spreads = draw.iter().map(|(_, [least, _, most])| most - least);
        spreads.max().unwrap_or_default()
    }

    /// The greatest rate that the running controller reckons with at each time of its clock: the
    /// guard's, or else the highest known, and never less than the plan's own.
    pub fn greatest_rates(&self) -> Vec<Peak> {
        let as_known = GuardDemand::Factor(Rational::one());
        let guarded = self.guard_rates(self.guard().unwrap_or(&as_known));
        let planned = |segment: &Segment| {
            // A band's least edge may be the steeper one.
            let Range { least, most } = self.demand_range(segment);
            Peak::new(&segment.until, least.max(most))
        };
        Peak::higher(&guarded, &Vec::from_iter(self.demand.iter().map(planned)))
    }

    /// The greatest of those.
    pub fn greatest_demand(&self) -> Rational {
        let rates = self.greatest_rates().into_iter().map(|peak| peak.rate);
        rates.max().unwrap_or_default()
    }

    /// The greatest rate that a guard must survive at each time of its clock. That clock may be
    /// wrong or jump, so it is the greatest stated for any time within `uncertainty.clock`.
    pub fn guard_rates(&self, demand: &GuardDemand) -> Vec<Peak> {
        Peak::widened(&self.stated_guard_rates(demand), &self.clock_error())
    }

    /// The greatest rate of a guard's demand, in rows that cover the clock.
    pub fn stated_guard_rates(&self, demand: &GuardDemand) -> Vec<Peak> {
        match demand {
            GuardDemand::Rate(rate) => vec![Peak::new(self.period(), rate.clone())],
            GuardDemand::Factor(factor) | GuardDemand::Surge(factor) => {
                let scaled = |peak: Peak| Peak {
                    rate: peak.rate * factor,
                    ..peak
                };
                self.highest_rates().into_iter().map(scaled).collect()
            }
        }
    }

    /// The same model with other limits by time of day, which must be no stricter than its own.
    pub fn with_limits(&self, limits: Vec<Limit>) -> Model {
        let mut model = self.clone();
        model.tank.limits = limits;
        model
    }

    /// The least and the greatest volume allowed at each time. Where a limit begins or ends they
    /// have three knots: for just before, for that instant, and for just after.
    pub(crate) fn limit_curves(&self) -> [Curve; 2] {
        let limits = self.limits_from_reading();
        self.tank.limit_curves(&limits, self.period())
    }

    /// What it would cost in energy to run the pump from the reading until each time. A run costs
    /// the rise of this curve from its start to its end. Without a tariff it is flat.
    pub(crate) fn price_curve(&self) -> Curve {
        self.price_curve_for(self.pump.power.as_ref())
    }

    /// The same for a unit of power.
    pub fn energy_price_curve(&self) -> Curve {
        self.price_curve_for(Some(&Rational::one()))
    }

    fn price_curve_for(&self, power: Option<&Rational>) -> Curve {
        let steps = self.tariff_from_reading();
        match power {
            Some(power) if !steps.is_empty() => {
                Curve::integral(steps.iter().map(|step| (&step.until, power * &step.price)))
            }
            _ => Curve::integral([(self.period(), Rational::zero())]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Deficit;
    use crate::model::Model;
    use crate::read::Source;

    #[test]
    fn the_worst_deficit_may_span_two_cycles() {
        // Against a pump of 2, the tank loses 1 until time 1, gains 8 until 5, and loses 3 until 6.
        let text = "
            tank = { min = 0, max = 10 }
            pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
            demand.segments = [
                { until = 1, rate = 3 }, { until = 5, rate = 0 }, { until = 6, rate = 5 },
            ]";
        let model = Model::read(&Source::new(text)).unwrap();
        let peak = |cycles: u32| {
            let Deficit { loss, from, until } = model.worst_deficit(cycles);
            format!("{loss} from {from} until {until}")
        };
        assert_eq!(peak(1), "3 from 5 until 6");
        assert_eq!(peak(2), "4 from 5 until 7");
    }
}
