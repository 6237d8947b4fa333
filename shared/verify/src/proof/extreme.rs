//! The plant with every flow at its worst for one side, in integers.
//!
//! Both sides are described so that more is safer: for the highest trajectory, volumes and flows
//! are negated. A trajectory keeps its limit exactly if its *supply*, the start volume plus all
//! that was pumped, is at least its *need*, the limit plus all that was drawn.

use pumpsynth_exact::{Int, Range, Rational, common_denominator, scaled};

use crate::input::controller::Law;
use crate::input::plant::Plant;
use crate::input::timeline::{Timeline, at_mark};
use crate::line::Line;
use crate::side::Side;

/// The plant of one extreme trajectory. Times are in ticks, flows are times `flow_scale`, and
/// volumes are flows times ticks.
pub(crate) struct ExtremePlant {
    pub(crate) side: Side,
    /// Ticks in a unit of time.
    pub(crate) time_scale: Int,
    flow_scale: Int,
    /// By how much a reading may be off.
    misreading: Int,
    /// How late each run begins, and how early it ends. It is negative in the highest trajectory.
    slip: Int,
    /// The pump's flow.
    pub(crate) flow: Int,
    /// The end of the interval that the trajectory must return to.
    pub(crate) interval_end: Int,
    pub(crate) marks: Vec<Int>,
    /// The demand in each stretch.
    pub(crate) outflow: Vec<Int>,
    /// The volume drawn by each mark.
    pub(crate) drawn: Vec<Int>,
    /// The limit at each place of the timeline.
    pub(crate) limits: Vec<Int>,
    /// The marks ranked by how hard their need is to meet while the pump rests.
    rank_resting: Vec<usize>,
    /// The same while it runs.
    rank_running: Vec<usize>,
}

impl ExtremePlant {
    pub(crate) fn new(
        plant: &Plant,
        timeline: &Timeline,
        side: Side,
        interval: &Range,
    ) -> ExtremePlant {
        // The lowest side has the least flow, the greatest demand and the lower limits.
        let flows = plant.flows();
        let flow = side.of(&flows);
        let rates = || (timeline.rates.iter()).map(|rates| side.choose(&rates.most, &rates.least));
        let limits = || timeline.limits.iter().map(|limits| side.of(limits));
        let interval_end = side.of(interval);

        // Units in which all of those are whole.
        let time_scale = common_denominator(timeline.marks.iter().chain([&plant.time_error]));
        let others = [flow, interval_end, &plant.volume_error];
        let flow_scale = common_denominator(rates().chain(limits()).chain(others));
        let as_flow = |rate: &Rational| scaled(rate, &flow_scale) * side.sign();
        let as_volume = |volume: &Rational| as_flow(volume) * &time_scale;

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

        let mut extreme = ExtremePlant {
            side,
            misreading: scaled(&plant.volume_error, &flow_scale) * &time_scale,
            slip: scaled(&plant.time_error, &time_scale) * side.sign(),
            flow: as_flow(flow),
            interval_end: as_volume(interval_end),
            limits: limits().map(as_volume).collect(),
            rank_resting: Vec::new(),
            rank_running: Vec::new(),
            time_scale,
            flow_scale,
            marks,
            outflow,
            drawn,
        };
        extreme.rank_resting = extreme.rank_marks(&Int::ZERO);
        extreme.rank_running = extreme.rank_marks(&extreme.flow);
        extreme
    }

    /// The period, in ticks.
    pub(crate) fn period(&self) -> &Int {
        &self.marks[self.marks.len() - 1]
    }

    /// What a line counts for a true volume of one, if it counts this plant's units times
    /// `denominator`.
    pub(crate) fn volume_unit(&self, denominator: &Int) -> Int {
        &self.time_scale * &self.flow_scale * self.side.sign() * denominator
    }

    /// The start volume that is as far from the reading as its error allows, as such a line.
    pub(crate) fn misread(&self, denominator: &Int) -> Line {
        Line {
            constant: -(&self.misreading * denominator),
            slope: self.volume_unit(denominator),
        }
    }

    /// A law's switches, each early or late for the worse, as such lines. `denominator` is a
    /// multiple of the law's.
    pub(crate) fn slipped(&self, law: &Law, denominator: &Int) -> Vec<Line> {
        let unit = denominator / &law.denominator * &self.time_scale;
        let slip = &self.slip * denominator;
        let slips = [Line::fixed(slip.clone()), Line::fixed(-slip)];
        let commands = law.commands.iter().zip(slips.iter().cycle());
        Vec::from_iter(commands.map(|(command, slip)| &(command * &unit) + slip))
    }

    /// The least supply at a mark.
    pub(super) fn need(&self, mark: usize) -> Int {
        &self.drawn[mark] + &self.limits[at_mark(mark)]
    }

    /// Of some marks between two switches, the one at which the volume is nearest its limit.
    pub(super) fn nearest_to_limit(
        &self,
        marks: std::ops::Range<usize>,
        is_running: bool,
    ) -> Option<usize> {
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

    #[test]
    fn the_mark_nearest_the_limit_depends_on_the_pump() {
        let whole = |number: i32| Rational::from(Int::from(number));
        let mut plant = Plant {
            tank: [0, 20].map(whole),
            pump_rate: whole(2),
            ..Plant::default()
        };
        plant.add_segment(whole(2), whole(3), [None, None]);
        plant.add_segment(whole(6), whole(1), [None, None]);
        let extreme =
            |side| ExtremePlant::new(&plant, &Timeline::new(&plant), side, &plant.volumes());
        let [lowest, highest] = [Side::Lowest, Side::Highest].map(extreme);

        // At the three marks, a rest moves the volume by 0, -6 and -10, and a run by 0, -2 and 2.
        assert_eq!(lowest.nearest_to_limit(0..3, false), Some(2));
        assert_eq!(lowest.nearest_to_limit(0..3, true), Some(1));
        assert_eq!(highest.nearest_to_limit(0..3, false), Some(0));
        assert_eq!(highest.nearest_to_limit(0..3, true), Some(2));
    }
}
