//! The lowest and the highest run that the errors allow, from the model's stated numbers.
//!
//! Every allowed run lies between these two. Each is described so that more is safer: in the
//! highest run all volumes and flows are negated. The run is within its limit at a time exactly if
//! its *supply*, the start volume plus all that was pumped, is at least its *need*, the limit plus
//! all that was drawn. The need is linear between *marks*: the ends of segments and of limits.

use std::ops::Range;

use num_traits::Zero;
use pumpsynth_qe::{Int, Rational};

use super::clock::Clock;
use crate::scaled::{common_denominator, scaled};
use crate::{Margin, Model, Segment};

/// Which way every error pushes the volume.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Lowest,
    Highest,
}

impl Side {
    /// What volumes and flows are multiplied by.
    pub(super) fn sign(self) -> Int {
        Int::from(if self == Side::Lowest { 1 } else { -1 })
    }
}

/// One extreme run. Times are in ticks, flows are times `scale`, and volumes are flows times ticks.
pub(super) struct Extreme {
    pub(super) side: Side,
    pub(super) scale: Int,
    /// How much worse than the reading the start volume is.
    pub(super) offset: Int,
    /// How late each run begins, and how early it ends. It is negative in the highest run.
    pub(super) slip: Int,
    /// The pump's.
    pub(super) flow: Int,
    /// The end of the interval that the run must return to.
    pub(super) target: Int,
    pub(super) marks: Vec<Int>,
    /// By each mark.
    pub(super) drawn: Vec<Int>,
    /// At each mark. It is at least as tight as the limits on both sides.
    pub(super) limit_at: Vec<Int>,
    /// From each mark to the next.
    pub(super) outflow: Vec<Int>,
    pub(super) limit_after: Vec<Int>,
    /// The marks ranked by how hard they are to meet while resting, and while running.
    ranks: [Vec<usize>; 2],
}

/// How far the margin moves the start volume, and each switch.
pub(super) fn allowed_for(model: &Model) -> (Rational, Rational) {
    let errors = &model.uncertainty;
    match &errors.margin {
        Margin::Fixed(margin) => (margin.clone(), Rational::zero()),
        Margin::WorstCase => (errors.volume.clone(), errors.time.clone()),
        Margin::Bound => {
            let switches = Int::from(2 * model.pump.activations as u64);
            let each_switch = (&model.pump.rate + &errors.pump_rate) * &errors.time;
            (&errors.volume + each_switch * switches, Rational::zero())
        }
    }
}

/// The most that a segment can draw for the lowest run, and the least for the highest.
fn outflow(model: &Model, segment: &Segment, side: Side) -> Rational {
    let stated = if side == Side::Lowest {
        &segment.high
    } else {
        &segment.low
    };
    match stated {
        Some(rate) => rate.clone(),
        None if segment.rate.is_zero() => Rational::zero(),
        None => {
            let error =
                &model.uncertainty.demand_rate + &model.uncertainty.demand_share * &segment.rate;
            (&segment.rate + error * side.sign()).max(Rational::zero())
        }
    }
}

/// Each value's position among them all in ascending order.
fn ranked(values: &[Int]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by_key(|index| &values[*index]);
    let mut ranks = vec![0; values.len()];
    for (rank, index) in order.into_iter().enumerate() {
        ranks[index] = rank;
    }
    ranks
}

impl Extreme {
    /// `target` is L for the lowest run and U for the highest.
    pub(super) fn new(model: &Model, clock: &Clock, side: Side, target: &Rational) -> Extreme {
        let tank = &model.tank;
        let (offset, slip) = allowed_for(model);
        let flow = &model.pump.rate - &model.uncertainty.pump_rate * side.sign();
        let always = if side == Side::Lowest {
            &tank.min
        } else {
            &tank.max
        };
        let limits: Vec<_> = (tank.limits.iter())
            .filter_map(|limit| {
                Some((
                    limit,
                    if side == Side::Lowest {
                        &limit.min
                    } else {
                        &limit.max
                    }
                    .as_ref()?,
                ))
            })
            .collect();

        let segment_ends = model.demand.iter().map(|segment| &segment.until);
        let limit_ends = limits
            .iter()
            .flat_map(|(limit, _)| [&limit.from, &limit.until]);
        let marks = clock.marks(segment_ends.chain(limit_ends));
        let stretches = &marks[..marks.len() - 1];
        let segment_after = |mark| clock.row_after(mark, &model.demand, |segment| &segment.until);
        let rates: Vec<Rational> = stretches
            .iter()
            .map(|mark| outflow(model, segment_after(mark), side))
            .collect();

        let levels = limits.iter().map(|(_, level)| *level);
        let scale = common_denominator(
            rates
                .iter()
                .chain(levels)
                .chain([&offset, &flow, always, target]),
        );
        let as_flow = |rate: &Rational| scaled(rate, &scale) * side.sign();
        let as_volume = |volume: &Rational| as_flow(volume) * &clock.rate;

        let outflow: Vec<Int> = rates.iter().map(as_flow).collect();
        let mut drawn = vec![Int::ZERO];
        for (index, rate) in outflow.iter().enumerate() {
            drawn.push(&drawn[index] + &((&marks[index + 1] - &marks[index]) * rate));
        }

        let limits: Vec<_> = limits
            .iter()
            .map(|(limit, level)| (clock.during(limit), as_volume(level)))
            .collect();
        let always = as_volume(always);
        let tightest = |time: &Int| {
            let shown = clock.shows(time);
            let in_force = limits
                .iter()
                .filter(|(holds, _)| holds(&shown))
                .map(|(_, level)| level);
            in_force.fold(&always, Ord::max).clone()
        };
        let mut extreme = Extreme {
            side,
            offset: scaled(&offset, &scale) * &clock.rate,
            slip: clock.ticks(&slip) * side.sign(),
            flow: as_flow(&flow),
            target: as_volume(target),
            limit_at: marks.iter().map(tightest).collect(),
            limit_after: stretches
                .iter()
                .map(|mark| tightest(&(mark + &Int::from(1))))
                .collect(),
            ranks: Default::default(),
            scale,
            marks,
            drawn,
            outflow,
        };
        extreme.ranks = [&Int::ZERO, &extreme.flow].map(|inflow| {
            let excess = |mark: usize| extreme.need(mark) - inflow * &extreme.marks[mark];
            ranked(&(0..extreme.marks.len()).map(excess).collect::<Vec<_>>())
        });
        extreme
    }

    /// The least supply at a mark.
    pub(super) fn need(&self, mark: usize) -> Int {
        &self.drawn[mark] + &self.limit_at[mark]
    }

    /// Of some marks between two switches, the one at which the volume is nearest its limit.
    pub(super) fn hardest(&self, marks: Range<usize>, is_running: bool) -> Option<usize> {
        let ranks = &self.ranks[usize::from(is_running)];
        marks.max_by_key(|mark| ranks[*mark])
    }
}
