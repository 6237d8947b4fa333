//! The plant with every flow at its worst for one side, in integers.
//!
//! Both sides are described so that more is safer: for the highest run, volumes and flows are negated.
//! A run keeps its limit exactly if its *supply*, the start volume plus all that was pumped, is at least
//! its *need*, the limit plus all that was drawn.

use pumpsynth_qe::{Int, Rational};

use crate::Plant;
use crate::line::{common_denominator, scaled};
use crate::timeline::Timeline;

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

/// Times are in ticks, flows are times `scale`, and volumes are flows times ticks.
pub(crate) struct Extreme {
    pub(crate) side: Side,
    /// Ticks in a unit of time.
    pub(crate) ticks: Int,
    pub(crate) scale: Int,
    /// By how much a reading may be off.
    pub(crate) misreading: Int,
    /// How late each run begins, and how early it ends. It is negative in the highest run.
    pub(crate) slip: Int,
    /// The pump's.
    pub(crate) flow: Int,
    /// The end of the interval that the run must return to.
    pub(crate) target: Int,
    pub(crate) marks: Vec<Int>,
    /// The demand in each stretch.
    pub(crate) outflow: Vec<Int>,
    /// Over the whole cycle.
    pub(crate) drawn: Int,
    /// The need as each stretch begins, under that stretch's own limit.
    pub(crate) need_after: Vec<Int>,
    /// The need at each mark; and the same less all that the pump could have delivered by then.
    pub(crate) need_at: [Vec<Int>; 2],
}

impl Extreme {
    pub(crate) fn new(
        plant: &Plant,
        timeline: &Timeline,
        side: Side,
        target: &Rational,
    ) -> Extreme {
        let flow = &plant.flows()[side.index()];
        let rates = || timeline.rates.iter().map(|rates| &rates[1 - side.index()]);
        let bounds = &timeline.bounds[side.index()];
        let ticks = common_denominator(timeline.marks.iter().chain([&plant.time_error]));
        let scale =
            common_denominator(
                rates()
                    .chain(bounds)
                    .chain([flow, target, &plant.volume_error]),
            );
        let as_flow = |rate: &Rational| scaled(rate, &scale) * side.sign();
        let as_volume = |volume: &Rational| as_flow(volume) * &ticks;

        let flow = as_flow(flow);
        let marks: Vec<Int> = timeline
            .marks
            .iter()
            .map(|mark| scaled(mark, &ticks))
            .collect();
        let outflow: Vec<Int> = rates().map(as_flow).collect();
        let mut drawn = vec![Int::ZERO];
        for (stretch, rate) in outflow.iter().enumerate() {
            drawn.push(&drawn[stretch] + &((&marks[stretch + 1] - &marks[stretch]) * rate));
        }
        let need = |place: usize| &drawn[place / 2] + &as_volume(&bounds[place]);
        let resting: Vec<Int> = (0..marks.len()).map(|mark| need(2 * mark)).collect();
        let running = resting
            .iter()
            .zip(&marks)
            .map(|(need, mark)| need - &(&flow * mark))
            .collect();
        Extreme {
            side,
            misreading: scaled(&plant.volume_error, &scale) * &ticks,
            slip: scaled(&plant.time_error, &ticks) * side.sign(),
            target: as_volume(target),
            drawn: drawn[outflow.len()].clone(),
            need_after: (0..outflow.len())
                .map(|stretch| need(2 * stretch + 1))
                .collect(),
            need_at: [resting, running],
            ticks,
            scale,
            flow,
            marks,
            outflow,
        }
    }

    /// The stretch that holds a tick. A mark belongs to the stretch that it begins, and the last to the last.
    pub(crate) fn stretch_of(&self, tick: &Int) -> usize {
        self.marks[1..self.marks.len() - 1].partition_point(|mark| mark <= tick)
    }
}
