//! Simpler versions of a chain, from the coarsest up to the chain itself.
//!
//! Each level keeps more knots of the curves. With its walls moved outwards it is *relaxed*, and its
//! costs are lower bounds. With them moved inwards it is *restricted*: its schedules are feasible, and
//! are costed at the true prices.
//!
//! If the sides' rates differ, a pass must assume one start for the upper walls. The starts are then
//! cut into slabs, each relaxed by assuming its greatest and restricted by assuming its least.

use std::sync::OnceLock;

use num_traits::Zero;
use pumpsynth_qe::{Budget, Int, Rational, Stopped, approximate};

use super::Chain;
use super::pass::{self, Request, Solved};
use super::polyline::{Chords, Keep, Polyline, line_at};
use crate::cell::Reply;
use crate::envelope::Arc;

/// The knots of each curve at the coarsest level.
const FIRST_KNOTS: usize = 20;
/// How many times as many knots, or slabs, each level has as the one before.
const GROWTH: usize = 3;
/// A level is of use for costs that differ by this many times its blur.
const SHARPNESS: f64 = 2.0;
/// How many levels follow the exact curves, with ever more slabs, if the rates differ.
const SLAB_LEVELS: usize = 2;

/// A chain and its levels.
#[derive(Debug)]
pub(super) struct Ladder {
    pub(super) chain: Chain,
    /// One for each level up to that of the exact curves.
    curves: Vec<OnceLock<Curves>>,
}

/// The curves of one level.
#[derive(Debug)]
struct Curves {
    relaxed: [Vec<[Rational; 2]>; 2],
    restricted: [Vec<[Rational; 2]>; 2],
    price: Vec<[Rational; 2]>,
    /// No schedule's cost at these prices exceeds its true cost by more.
    price_error: Rational,
    /// Roughly how far a cost at this level is from the true one.
    blur: f64,
}

/// How many knots a level keeps of a curve. One that is nearly whole is kept whole.
fn knots_kept(curve: &Polyline, level: usize) -> usize {
    let wanted = FIRST_KNOTS * GROWTH.pow(level as u32);
    if curve.len() <= wanted + wanted / 2 {
        curve.len()
    } else {
        wanted
    }
}

impl Ladder {
    pub(super) fn new(chain: Chain) -> Ladder {
        let curves = [&chain.sides[0].limit, &chain.sides[1].limit, &chain.price];
        let is_coarse = |level: &usize| {
            curves
                .iter()
                .any(|curve| knots_kept(curve, *level) < curve.len())
        };
        let coarse_levels = (0..).take_while(is_coarse).count();
        Ladder {
            curves: (0..=coarse_levels).map(|_| OnceLock::new()).collect(),
            chain,
        }
    }

    /// Whether passes only bound the cost, even with the exact curves.
    pub(super) fn is_skewed(&self) -> bool {
        self.chain.sides[0].rate != self.chain.sides[1].rate
    }

    pub(super) fn last_level(&self) -> usize {
        let slab_levels = match (self.is_skewed(), &self.chain.enumerated) {
            (false, _) => 0,
            (true, Some(_)) => 1,
            (true, None) => SLAB_LEVELS,
        };
        self.curves.len() - 1 + slab_levels
    }

    /// The first level from `level` on that is sharp enough to tell apart costs that differ this much.
    pub(super) fn level_for(&self, level: usize, difference: f64) -> usize {
        let exact = self.curves.len() - 1;
        (level..exact)
            .find(|level| SHARPNESS * self.curves(*level).blur <= difference)
            .unwrap_or(exact.max(level))
    }

    fn curves(&self, level: usize) -> &Curves {
        let level = level.min(self.curves.len() - 1);
        self.curves[level].get_or_init(|| Curves::new(&self.chain, level))
    }

    /// The starts from `low` to `high`, cut into the level's slabs.
    fn slabs(&self, level: usize, [low, high]: [&Rational; 2]) -> Vec<[Rational; 2]> {
        let count = if low == high {
            1
        } else {
            GROWTH.pow(level.saturating_sub(self.curves.len() - 1) as u32)
        };
        let cut =
            |index: usize| low + (high - low) * Int::from(index as u64) / Int::from(count as u64);
        (0..count)
            .map(|index| [cut(index), cut(index + 1)])
            .collect()
    }

    /// The exact pass for a target, if the chain is not skewed.
    pub(super) fn solve(
        &self,
        target: [&Rational; 2],
        budget: &Budget,
    ) -> Result<Option<Solved>, Stopped> {
        let curves = self.curves(self.last_level());
        pass::solve(
            &self.chain,
            &curves.request(&curves.relaxed, target, target, target[0]),
            budget,
        )
    }

    /// Arcs whose lower envelope is nowhere above the least cost for a target, over some starts.
    pub(super) fn relax(
        &self,
        level: usize,
        target: [&Rational; 2],
        starts: [&Rational; 2],
        budget: &Budget,
    ) -> Result<Vec<Arc>, Stopped> {
        let curves = self.curves(level);
        let mut arcs = Vec::new();
        for [first, last] in self.slabs(level, starts) {
            let request = curves.request(&curves.relaxed, target, [&first, &last], &last);
            arcs.extend(
                pass::solve(&self.chain, &request, budget)?
                    .iter()
                    .flat_map(Solved::costs),
            );
        }
        for arc in &mut arcs {
            arc.cost[0] = &arc.cost[0] - &curves.price_error;
        }
        Ok(arcs)
    }

    /// Feasible schedules for a target, with their true costs.
    pub(super) fn restrict(
        &self,
        level: usize,
        target: [&Rational; 2],
        budget: &Budget,
    ) -> Result<Vec<Reply>, Stopped> {
        self.restrict_from(level, target, target, budget)
    }

    /// The same, from starts that need not be those of the target.
    pub(super) fn restrict_from(
        &self,
        level: usize,
        target: [&Rational; 2],
        starts: [&Rational; 2],
        budget: &Budget,
    ) -> Result<Vec<Reply>, Stopped> {
        let curves = self.curves(level);
        let mut replies = Vec::new();
        for [first, last] in self.slabs(level, starts) {
            let request = curves.request(&curves.restricted, target, [&first, &last], &first);
            if let Some(solved) = pass::solve(&self.chain, &request, budget)? {
                replies.extend(solved.replies(budget)?);
            }
        }
        if curves.price.len() == self.chain.price.len() {
            return Ok(replies);
        }
        let mut repriced = Vec::new();
        for reply in &replies {
            budget.spend()?;
            repriced.extend(reprice(reply, &curves.price, &self.chain.price));
        }
        Ok(repriced)
    }
}

impl Curves {
    fn new(chain: &Chain, level: usize) -> Curves {
        let [lower, upper] = &chain.sides;
        // In a pass's terms both limits are walls that an entry must not be below.
        let on: Vec<_> = lower
            .limit
            .iter()
            .map(|[time, supply]| [time.clone(), supply / &lower.rate])
            .collect();
        let off: Vec<_> = upper
            .limit
            .iter()
            .map(|[time, supply]| [time.clone(), time - supply / &upper.rate])
            .collect();
        let [on, off, price] =
            [&on, &off, &chain.price].map(|curve| Chords::new(curve, knots_kept(curve, level)));
        let price_error = price.spread() * Int::from(chain.runs as u64);

        // Moving a wall moves the time that must be run, and the stock that is held.
        let rise = |pair: &[[Rational; 2]]| approximate(&(&pair[1][1] - &pair[0][1])).abs();
        let usual_price =
            chain.price.windows(2).map(rise).sum::<f64>() / approximate(&chain.period);
        let holding_price = approximate(&(&chain.holding * &chain.period));
        let blur = approximate(&on.spread().max(off.spread())) * (usual_price + holding_price)
            + approximate(&price_error);
        Curves {
            relaxed: [&on, &off].map(|chords| chords.moved(Keep::Below)),
            restricted: [&on, &off].map(|chords| chords.moved(Keep::Above)),
            price: price.points,
            price_error,
            blur,
        }
    }

    fn request<'a>(
        &'a self,
        walls: &'a [Vec<[Rational; 2]>; 2],
        target: [&'a Rational; 2],
        starts: [&'a Rational; 2],
        assumed_start: &'a Rational,
    ) -> Request<'a> {
        Request {
            walls: [&walls[0], &walls[1]],
            price: &self.price,
            target,
            starts,
            assumed_start,
        }
    }
}

/// A reply that was costed at coarse prices, cut wherever a switch passes a knot of the true ones.
fn reprice(reply: &Reply, coarse: &Polyline, truth: &Polyline) -> Vec<Reply> {
    let Arc { from, to, cost } = &reply.arc;
    let mut cuts = vec![from.clone()];
    for [constant, slope] in reply.optimiser.iter().filter(|[_, slope]| !slope.is_zero()) {
        let [one, other] = [from, to].map(|start| constant + slope * start);
        let first = truth.partition_point(|[time, _]| time <= (&one).min(&other));
        let passed = truth[first..]
            .iter()
            .take_while(|[time, _]| time < (&one).max(&other));
        cuts.extend(passed.map(|[time, _]| (time - constant) / slope));
    }
    cuts.sort();
    cuts.dedup();
    cuts.push(to.clone());

    let part = |ends: &[Rational]| {
        let middle = (&ends[0] + &ends[1]) / Int::from(2);
        let mut cost = cost.clone();
        for (switch, [constant, slope]) in reply.optimiser.iter().enumerate() {
            let time = constant + slope * &middle;
            let [right, wrong] = [truth, coarse].map(|curve| line_at(curve, &time));
            let sign = Int::from(if switch % 2 == 0 { -1 } else { 1 });
            let [level, tilt] = [0, 1].map(|power| (&right[power] - &wrong[power]) * &sign);
            cost[0] = &cost[0] + level + &tilt * constant;
            cost[1] = &cost[1] + tilt * slope;
        }
        Reply::new(
            reply.case,
            reply.optimiser.clone(),
            Arc {
                from: ends[0].clone(),
                to: ends[1].clone(),
                cost,
            },
        )
    };
    cuts.windows(2).map(part).collect()
}
