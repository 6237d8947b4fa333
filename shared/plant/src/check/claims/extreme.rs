//! The plant with every error at its worst for one side, from the model's stated numbers.
//!
//! Every trajectory that the errors allow lies between the lowest and the highest. Each of those is
//! described so that more is safer: in the highest, all volumes and flows are negated. It is within
//! its limit at a time exactly if its *supply*, the start volume plus all that was pumped, is at
//! least its *need*, the limit plus all that was drawn. The need is linear between *marks*: the
//! ends of segments and of limits.

use std::ops::Range;

use num_traits::{One, Zero};
use pumpsynth_qe::{Int, Rational};

use super::clock::Clock;
use crate::model::{Limit, Margin, Model, Segment};
use crate::scaled::{common_denominator, scaled};

/// Which way every error pushes the volume.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Lowest,
    Highest,
}

impl Side {
    /// What volumes and flows are multiplied by.
    pub(super) fn sign(self) -> Int {
        Int::from(self.choose(1, -1))
    }

    fn choose<T>(self, for_lowest: T, for_highest: T) -> T {
        match self {
            Side::Lowest => for_lowest,
            Side::Highest => for_highest,
        }
    }
}

/// How the margin allows for errors. The model has its own account of this, which the solver uses
/// and the check therefore does not.
pub(super) struct Allowance {
    /// How far it moves the start volume.
    pub(super) offset: Rational,
    /// How far it moves each switch.
    pub(super) slip: Rational,
}

impl Allowance {
    pub(super) fn of(model: &Model) -> Allowance {
        let errors = &model.uncertainty;
        match &errors.margin {
            Margin::Fixed(margin) => Allowance {
                offset: margin.clone(),
                slip: Rational::zero(),
            },
            Margin::WorstCase => Allowance {
                offset: errors.volume.clone(),
                slip: errors.time.clone(),
            },
            Margin::Bound => {
                let switches = Int::from(2 * model.pump.activations as u64);
                let each_switch = (&model.pump.rate + &errors.pump_rate) * &errors.time;
                Allowance {
                    offset: &errors.volume + each_switch * switches,
                    slip: Rational::zero(),
                }
            }
        }
    }
}

/// The plant of one extreme trajectory. Times are in ticks, flows are times `flow_scale`, and
/// volumes are flows times ticks.
pub(super) struct ExtremePlant {
    pub(super) side: Side,
    pub(super) flow_scale: Int,
    /// How much worse than the reading the start volume is.
    pub(super) offset: Int,
    /// How late each run begins, and how early it ends. It is negative on the highest side.
    pub(super) slip: Int,
    /// The pump's flow.
    pub(super) flow: Int,
    /// The end of the interval that the trajectory must return to.
    pub(super) interval_end: Int,
    pub(super) marks: Vec<Int>,
    /// The volume drawn by each mark.
    pub(super) drawn: Vec<Int>,
    /// The limit at each mark. It is at least as tight as the limits on both sides.
    pub(super) limit_at: Vec<Int>,
    /// The demand from each mark to the next.
    pub(super) outflow: Vec<Int>,
    /// The limit from each mark to the next.
    pub(super) limit_after: Vec<Int>,
    /// The marks ranked by how hard their need is to meet while the pump rests.
    rank_resting: Vec<usize>,
    /// The same while it runs.
    rank_running: Vec<usize>,
}

impl ExtremePlant {
    /// `interval_end` is L for the lowest side and U for the highest.
    pub(super) fn new(
        model: &Model,
        clock: &Clock,
        side: Side,
        interval_end: &Rational,
    ) -> ExtremePlant {
        // The stated numbers that concern this side.
        let Allowance { offset, slip } = Allowance::of(model);
        let flow = &model.pump.rate - &model.uncertainty.pump_rate * side.sign();
        let tank_limit = side.choose(&model.tank.min, &model.tank.max);
        let limits = limits_by_time(model, side);

        // The stretches, and the demand in each.
        let segment_ends = model.demand.iter().map(|segment| &segment.until);
        let limit_ends = limits
            .iter()
            .flat_map(|(limit, _)| [&limit.from, &limit.until]);
        let marks = clock.marks(segment_ends.chain(limit_ends));
        let stretch_starts = &marks[..marks.len() - 1];
        let rate_after = |mark: &Int| {
            let segment = clock.row_after(mark, &model.demand, |segment| &segment.until);
            worst_rate(model, segment, side)
        };
        let rates: Vec<Rational> = stretch_starts.iter().map(rate_after).collect();

        // Units in which all of those are whole.
        let mut amounts = vec![&offset, &flow, tank_limit, interval_end];
        amounts.extend(&rates);
        amounts.extend(limits.iter().map(|(_, volume)| *volume));
        let flow_scale = common_denominator(amounts);
        let as_flow = |rate: &Rational| scaled(rate, &flow_scale) * side.sign();
        let as_volume = |volume: &Rational| as_flow(volume) * &clock.time_scale;

        let outflow: Vec<Int> = rates.iter().map(as_flow).collect();
        let mut drawn = vec![Int::ZERO];
        for (stretch, rate) in outflow.iter().enumerate() {
            let length = &marks[stretch + 1] - &marks[stretch];
            drawn.push(length * rate + &drawn[stretch]);
        }

        // More is safer, so the tightest limit is the greatest.
        let tank_limit = as_volume(tank_limit);
        let limits: Vec<_> = limits
            .iter()
            .map(|(limit, volume)| (clock.window(limit), as_volume(volume)))
            .collect();
        let tightest_at = |time: &Int| {
            let shown = clock.shows(time);
            let mut tightest = &tank_limit;
            for (window, volume) in &limits {
                if window.contains(&shown) {
                    tightest = tightest.max(volume);
                }
            }
            tightest.clone()
        };
        // Marks are at least two ticks apart, so the tick after one is inside its stretch.
        let tightest_after = |mark: &Int| tightest_at(&(mark + &Int::one()));

        let mut plant = ExtremePlant {
            side,
            offset: scaled(&offset, &flow_scale) * &clock.time_scale,
            slip: clock.ticks(&slip) * side.sign(),
            flow: as_flow(&flow),
            interval_end: as_volume(interval_end),
            limit_at: marks.iter().map(tightest_at).collect(),
            limit_after: stretch_starts.iter().map(tightest_after).collect(),
            rank_resting: Vec::new(),
            rank_running: Vec::new(),
            flow_scale,
            marks,
            drawn,
            outflow,
        };
        plant.rank_resting = plant.rank_marks(&Int::ZERO);
        plant.rank_running = plant.rank_marks(&plant.flow);
        plant
    }

    /// The least supply at a mark.
    pub(super) fn need(&self, mark: usize) -> Int {
        &self.drawn[mark] + &self.limit_at[mark]
    }

    /// Of some marks between two switches, the one at which the volume is nearest its limit.
    pub(super) fn nearest_to_limit(&self, marks: Range<usize>, is_running: bool) -> Option<usize> {
        let ranks = if is_running {
            &self.rank_running
        } else {
            &self.rank_resting
        };
        marks.max_by_key(|mark| ranks[*mark])
    }

    /// Ranks the marks by how far their need is ahead of a steady inflow. Between two switches the
    /// supply is that inflow plus a constant, so one ranking serves every start and every piece.
    fn rank_marks(&self, inflow: &Int) -> Vec<usize> {
        let lead = |mark: usize| self.need(mark) - inflow * &self.marks[mark];
        let leads: Vec<Int> = (0..self.marks.len()).map(lead).collect();
        ranks(&leads)
    }
}

/// The limits by time of day that bound a side, each with its volume there.
fn limits_by_time(model: &Model, side: Side) -> Vec<(&Limit, &Rational)> {
    let mut limits = Vec::new();
    for limit in &model.tank.limits {
        if let Some(volume) = side.choose(&limit.min, &limit.max) {
            limits.push((limit, volume));
        }
    }
    limits
}

/// The most that a segment can draw for the lowest side, and the least for the highest.
fn worst_rate(model: &Model, segment: &Segment, side: Side) -> Rational {
    if let Some(stated) = side.choose(&segment.high, &segment.low) {
        return stated.clone();
    }
    if segment.rate.is_zero() {
        return Rational::zero();
    }
    let errors = &model.uncertainty;
    let error = &errors.demand_rate + &errors.demand_share * &segment.rate;
    (&segment.rate + error * side.sign()).max(Rational::zero())
}

/// Each value's position among them all in ascending order.
fn ranks(values: &[Int]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by_key(|index| &values[*index]);
    let mut ranks = vec![0; values.len()];
    for (rank, index) in order.into_iter().enumerate() {
        ranks[index] = rank;
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::Source;

    #[test]
    fn the_mark_nearest_the_limit_depends_on_the_pump() {
        let text = "
            tank = { min = 0, max = 20 }
            pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
            demand.segments = [{ until = 2, rate = 3 }, { until = 6, rate = 1 }]";
        let model = Model::read(&Source::new(text)).unwrap();
        let clock = Clock::new(&model);
        let lowest = ExtremePlant::new(&model, &clock, Side::Lowest, &Rational::zero());
        let highest = ExtremePlant::new(&model, &clock, Side::Highest, &Rational::zero());

        // At the three marks, a rest moves the volume by 0, -6 and -10, and a run by 0, -2 and 2.
        assert_eq!(lowest.nearest_to_limit(0..3, false), Some(2));
        assert_eq!(lowest.nearest_to_limit(0..3, true), Some(1));
        assert_eq!(highest.nearest_to_limit(0..3, false), Some(0));
        assert_eq!(highest.nearest_to_limit(0..3, true), Some(2));
    }
}
