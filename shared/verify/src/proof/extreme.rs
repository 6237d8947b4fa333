//! The plant with every flow at its worst for one side, in integers.
//!
//! Both sides are described so that more is safer: for the highest trajectory, volumes and flows
//! are negated. A trajectory keeps its limit exactly if its *supply*, the start volume plus all
//! that was pumped, is at least its *need*, the limit plus all that was drawn.

use pumpsynth_exact::{Int, Rational};

use crate::input::plant::Plant;
use crate::input::timeline::{Timeline, at_mark, in_stretch};
use crate::line::{common_denominator, scaled};

/// Which way every error pushes the volume.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Lowest,
    Highest,
}

impl Side {
    /// What volumes and flows are multiplied by.
    pub(crate) fn sign(self) -> Int {
        Int::from(if self == Side::Lowest { 1 } else { -1 })
    }

    /// Its place in a pair of a least and a greatest volume.
    pub(crate) fn index(self) -> usize {
        usize::from(self == Side::Highest)
    }
}

/// The plant of one extreme trajectory. Times are in ticks, flows are times `flow_scale`, and
/// volumes are flows times ticks.
pub(crate) struct ExtremePlant {
    pub(crate) side: Side,
    /// Ticks in a unit of time.
    pub(crate) time_scale: Int,
    pub(crate) flow_scale: Int,
    /// By how much a reading may be off.
    pub(crate) misreading: Int,
    /// How late each run begins, and how early it ends. It is negative in the highest trajectory.
    pub(crate) slip: Int,
    /// The pump's flow.
    pub(crate) flow: Int,
    /// The end of the interval that the trajectory must return to.
    pub(crate) interval_end: Int,
    pub(crate) marks: Vec<Int>,
    /// The demand in each stretch.
    pub(crate) outflow: Vec<Int>,
    /// The volume drawn over the whole cycle.
    pub(crate) drawn: Int,
    /// The need as each stretch begins, under that stretch's own limit.
    pub(crate) need_after: Vec<Int>,
    /// The need at each mark.
    pub(crate) need_at: Vec<Int>,
    /// The same, less all that the pump could have delivered by then.
    pub(crate) need_less_pumping: Vec<Int>,
}

impl ExtremePlant {
    /// `interval_end` is L for the lowest side and U for the highest.
    pub(crate) fn new(
        plant: &Plant,
        timeline: &Timeline,
        side: Side,
        interval_end: &Rational,
    ) -> ExtremePlant {
        // The lowest side has the least flow, the greatest demand and the lower limits.
        let flow = &plant.flows()[side.index()];
        let rates = || timeline.rates.iter().map(|rates| &rates[1 - side.index()]);
        let limits = &timeline.limits[side.index()];

        // Units in which all of those are whole.
        let time_scale = common_denominator(timeline.marks.iter().chain([&plant.time_error]));
        let others = [flow, interval_end, &plant.volume_error];
        let flow_scale = common_denominator(rates().chain(limits).chain(others));
        let as_flow = |rate: &Rational| scaled(rate, &flow_scale) * side.sign();
        let as_volume = |volume: &Rational| as_flow(volume) * &time_scale;

        let flow = as_flow(flow);
        let marks: Vec<Int> = timeline
            .marks
            .iter()
            .map(|mark| scaled(mark, &time_scale))
            .collect();
        let outflow: Vec<Int> = rates().map(as_flow).collect();
        let mut drawn = vec![Int::ZERO];
        for (stretch, rate) in outflow.iter().enumerate() {
            let length = &marks[stretch + 1] - &marks[stretch];
            drawn.push(length * rate + &drawn[stretch]);
        }

        let need_at = |mark: usize| as_volume(&limits[at_mark(mark)]) + &drawn[mark];
        let need_after = |mark: usize| as_volume(&limits[in_stretch(mark)]) + &drawn[mark];
        let need_at: Vec<Int> = (0..marks.len()).map(need_at).collect();
        let less_pumping = |mark: usize| &need_at[mark] - &(&flow * &marks[mark]);
        ExtremePlant {
            side,
            misreading: scaled(&plant.volume_error, &flow_scale) * &time_scale,
            slip: scaled(&plant.time_error, &time_scale) * side.sign(),
            interval_end: as_volume(interval_end),
            drawn: drawn[outflow.len()].clone(),
            need_after: (0..outflow.len()).map(need_after).collect(),
            need_less_pumping: (0..marks.len()).map(less_pumping).collect(),
            need_at,
            time_scale,
            flow_scale,
            flow,
            marks,
            outflow,
        }
    }

    /// The stretch that holds a tick. A mark belongs to the stretch that it begins, and the last to
    /// the last.
    pub(crate) fn stretch_of(&self, tick: &Int) -> usize {
        self.marks[1..self.marks.len() - 1].partition_point(|mark| mark <= tick)
    }
}
