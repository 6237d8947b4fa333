//! Simpler versions of a chain, from the coarsest up to the chain itself.
//!
//! Each resolution keeps more knots of the curves. With its walls moved outwards it is *relaxed*,
//! and its costs are lower bounds. With them moved inwards it is *restricted*: its schedules are
//! feasible, and are costed at the true prices.
//!
//! If the sides' rates differ, a pass must assume one start for the upper walls. The starts are
//! then cut into slabs, each relaxed by assuming its greatest and restricted by assuming its least.

use std::sync::OnceLock;

use num_traits::Zero;
use pumpsynth_qe::{Budget, Int, Rational, Stopped, approximate};

use super::definition::Chain;
use super::pass::{self, Request, Solved};
use super::polyline::{Chords, Keep, Polyline, line_at};
use crate::algebra::{Ends, Knot};
use crate::envelope::{Arc, CellPiece};

/// The knots of each curve at the coarsest resolution.
const FIRST_KNOTS: usize = 20;
/// How many times as many knots, or slabs, each resolution has as the one before.
const GROWTH: usize = 3;
/// A resolution can tell apart costs that differ by this many times its typical error.
const ERRORS_APART: f64 = 2.0;
/// How many resolutions follow the exact curves, with ever more slabs, if the rates differ.
const SLAB_RESOLUTIONS: usize = 2;

/// A chain at each of its resolutions, which are numbered from 0 for the coarsest.
#[derive(Debug)]
pub(super) struct Resolutions {
    pub(super) chain: Chain,
    /// One for each resolution up to the first that has the exact curves.
    curves: Vec<OnceLock<Curves>>,
}

/// The walls for switches on, and for switches off.
type Walls = [Vec<Knot>; 2];

/// Whether a resolution's walls are moved outwards or inwards.
enum Version {
    Relaxed,
    Restricted,
}

/// The curves of one resolution.
#[derive(Debug)]
struct Curves {
    relaxed: Walls,
    restricted: Walls,
    price: Vec<Knot>,
    /// No schedule's cost at these prices exceeds its true cost by more.
    price_error: Rational,
    /// Roughly how far a cost at this resolution is from the true one.
    typical_error: f64,
}

impl Resolutions {
    pub(super) fn new(chain: Chain) -> Resolutions {
        let curves = [&chain.sides[0].limit, &chain.sides[1].limit, &chain.price];
        let is_coarse = |resolution: &usize| {
            curves
                .iter()
                .any(|curve| knots_kept(curve, *resolution) < curve.len())
        };
        let first_exact = (0..).take_while(is_coarse).count();
        Resolutions {
            curves: (0..=first_exact).map(|_| OnceLock::new()).collect(),
            chain,
        }
    }

    /// The last resolution.
    pub(super) fn finest(&self) -> usize {
        let with_slabs = if !self.chain.rates_differ() {
            0
        } else if self.chain.quick_enumeration().is_some() {
            1
        } else {
            SLAB_RESOLUTIONS
        };
        self.first_exact() + with_slabs
    }

    /// The first resolution from `coarsest` on that can tell apart costs that differ this much.
    pub(super) fn fine_enough(&self, coarsest: usize, difference: f64) -> usize {
        let first_exact = self.first_exact();
        (coarsest..first_exact)
            .find(|resolution| ERRORS_APART * self.curves(*resolution).typical_error <= difference)
            .unwrap_or(first_exact.max(coarsest))
    }

    /// The exact pass for a target. The sides' rates must be equal.
    pub(super) fn solve(
        &self,
        target: [&Rational; 2],
        budget: &Budget,
    ) -> Result<Option<Solved>, Stopped> {
        self.pass(self.finest(), Version::Relaxed, target, target, budget)
    }

    /// Arcs whose lower envelope is nowhere above the least cost for a target, over some starts.
    pub(super) fn relax(
        &self,
        resolution: usize,
        target: [&Rational; 2],
        starts: [&Rational; 2],
        budget: &Budget,
    ) -> Result<Vec<Arc>, Stopped> {
        let mut arcs = Vec::new();
        for slab in self.slabs(resolution, starts) {
            let slab = slab.each_ref();
            if let Some(solved) = self.pass(resolution, Version::Relaxed, target, slab, budget)? {
                arcs.extend(solved.costs());
            }
        }
        for arc in &mut arcs {
            arc.cost[0] = &arc.cost[0] - &self.curves(resolution).price_error;
        }
        Ok(arcs)
    }

    /// Feasible schedules for a target from some starts, with their true costs.
    pub(super) fn restrict(
        &self,
        resolution: usize,
        target: [&Rational; 2],
        starts: [&Rational; 2],
        budget: &Budget,
    ) -> Result<Vec<CellPiece>, Stopped> {
        let mut pieces = Vec::new();
        for slab in self.slabs(resolution, starts) {
            let slab = slab.each_ref();
            if let Some(solved) =
                self.pass(resolution, Version::Restricted, target, slab, budget)?
            {
                pieces.extend(solved.cell_pieces(budget)?);
            }
        }
        let curves = self.curves(resolution);
        let has_true_prices = curves.price.len() == self.chain.price.len();
        if has_true_prices {
            return Ok(pieces);
        }
        let mut repriced = Vec::new();
        for piece in &pieces {
            budget.spend()?;
            repriced.extend(reprice(piece, &curves.price, &self.chain.price));
        }
        Ok(repriced)
    }

    /// One pass for a target, from a slab of starts.
    fn pass(
        &self,
        resolution: usize,
        version: Version,
        target: [&Rational; 2],
        starts: [&Rational; 2],
        budget: &Budget,
    ) -> Result<Option<Solved>, Stopped> {
        let curves = self.curves(resolution);
        let [least, greatest] = starts;
        let (walls, assumed_start) = match version {
            Version::Relaxed => (&curves.relaxed, greatest),
            Version::Restricted => (&curves.restricted, least),
        };
        let request = Request {
            walls: walls.each_ref().map(Vec::as_slice),
            price: &curves.price,
            target,
            starts,
            assumed_start,
        };
        pass::solve(&self.chain, &request, budget)
    }

    /// The first resolution that keeps every knot.
    fn first_exact(&self) -> usize {
        self.curves.len() - 1
    }

    fn curves(&self, resolution: usize) -> &Curves {
        let resolution = resolution.min(self.first_exact());
        self.curves[resolution].get_or_init(|| Curves::new(&self.chain, resolution))
    }

    /// The starts from `low` to `high`, cut into a resolution's slabs.
    fn slabs(&self, resolution: usize, [low, high]: [&Rational; 2]) -> Vec<Ends> {
        let count = if low == high {
            1
        } else {
            GROWTH.pow(resolution.saturating_sub(self.first_exact()) as u32) as u64
        };
        let cut = |index: u64| low + (high - low) * Int::from(index) / Int::from(count);
        (0..count)
            .map(|index| [cut(index), cut(index + 1)])
            .collect()
    }
}

impl Curves {
    fn new(chain: &Chain, resolution: usize) -> Curves {
        // In a pass's terms both limits are walls that an entry must not be below.
        let [lower, upper] = &chain.sides;
        let on_wall: Vec<_> = lower
            .limit
            .iter()
            .map(|[time, supply]| [time.clone(), supply / &lower.rate])
            .collect();
        let off_wall: Vec<_> = upper
            .limit
            .iter()
            .map(|[time, supply]| [time.clone(), time - supply / &upper.rate])
            .collect();
        let simplified = |curve: &Polyline| Chords::new(curve, knots_kept(curve, resolution));
        let on = simplified(&on_wall);
        let off = simplified(&off_wall);
        let price = simplified(&chain.price);

        let price_error = price.spread() * Int::from(chain.runs as u64);
        // Moving a wall moves the time that must be run, and the stock that is held.
        let wall_error = approximate(&on.spread().max(off.spread()));
        let typical_error = wall_error * typical_cost_of_time(chain) + approximate(&price_error);
        Curves {
            relaxed: [on.moved(Keep::Below), off.moved(Keep::Below)],
            restricted: [on.moved(Keep::Above), off.moved(Keep::Above)],
            price: price.points,
            price_error,
            typical_error,
        }
    }
}

/// How many knots a resolution keeps of a curve. One that is nearly whole is kept whole.
fn knots_kept(curve: &Polyline, resolution: usize) -> usize {
    let wanted = FIRST_KNOTS * GROWTH.pow(resolution as u32);
    if curve.len() <= wanted + wanted / 2 {
        curve.len()
    } else {
        wanted
    }
}

/// Roughly what running for one unit of time costs: the mean price, and holding for a whole cycle.
fn typical_cost_of_time(chain: &Chain) -> f64 {
    let rise = |[[_, before], [_, after]]: &[Knot; 2]| approximate(&(after - before)).abs();
    let mean_price =
        chain.price.array_windows().map(rise).sum::<f64>() / approximate(&chain.period);
    mean_price + approximate(&(&chain.holding * &chain.period))
}

/// A piece that was costed at `coarse` prices, at the `exact` ones. It is cut wherever a switch
/// passes one of their knots, which include those of the coarse prices.
pub(super) fn reprice(piece: &CellPiece, coarse: &Polyline, exact: &Polyline) -> Vec<CellPiece> {
    let mut parts = Vec::new();
    for [from, to] in cuts(piece, exact).array_windows() {
        let middle = (from + to) / Int::from(2);
        let mut cost = piece.arc.cost.clone();
        for (switch, [constant, slope]) in piece.optimiser.iter().enumerate() {
            // On this part both price curves are lines in the switch's time.
            let time = constant + slope * &middle;
            let [right_offset, right_slope] = line_at(exact, &time);
            let [wrong_offset, wrong_slope] = line_at(coarse, &time);
            // A run costs the curve at its switch off, less the curve at its switch on.
            let sign = Int::from(if switch % 2 == 0 { -1 } else { 1 });
            let offset = (right_offset - wrong_offset) * &sign;
            let per_time = (right_slope - wrong_slope) * &sign;
            cost[0] = &cost[0] + offset + &per_time * constant;
            cost[1] = &cost[1] + per_time * slope;
        }
        let arc = Arc {
            from: from.clone(),
            to: to.clone(),
            cost,
        };
        parts.push(CellPiece::new(piece.case, piece.optimiser.clone(), arc));
    }
    parts
}

/// A piece's two ends, and between them the starts at which some switch is at a knot, in order.
fn cuts(piece: &CellPiece, curve: &Polyline) -> Vec<Rational> {
    let Arc { from, to, .. } = &piece.arc;
    let mut cuts = vec![from.clone()];
    for [constant, slope] in &piece.optimiser {
        if slope.is_zero() {
            continue;
        }
        let mut times = [from, to].map(|start| constant + slope * start);
        times.sort();
        let [earliest, latest] = &times;
        let first = curve.partition_point(|[time, _]| time <= earliest);
        let passed = curve[first..].iter().take_while(|[time, _]| time < latest);
        cuts.extend(passed.map(|[time, _]| (time - constant) / slope));
    }
    cuts.sort();
    cuts.dedup();
    cuts.push(to.clone());
    cuts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fraction, whole};

    #[test]
    fn knots_triple_until_a_curve_is_nearly_whole_and_then_slabs_do() {
        let mut chain = Chain {
            price: vec![[whole(0), whole(0)]; 200],
            ..Chain::default()
        };
        let knots = [0, 1, 2].map(|resolution| knots_kept(&chain.price, resolution));
        assert_eq!(knots, [20, 60, 200]);
        assert_eq!(Resolutions::new(chain.clone()).finest(), 2);

        chain.sides[1].rate = whole(1);
        let resolutions = Resolutions::new(chain);
        assert_eq!(resolutions.finest(), 4);
        let slabs = |resolution| resolutions.slabs(resolution, [&whole(0), &whole(1)]);
        assert_eq!(slabs(2), [[whole(0), whole(1)]]);
        assert_eq!(slabs(3)[1], [fraction(1, 3), fraction(2, 3)]);
        assert_eq!(slabs(4).len(), 9);
    }

    #[test]
    fn a_piece_is_cut_where_its_switch_passes_a_change_of_price() {
        // Running is free until time 2 and then costs 2, so it costs 1 on average.
        let exact = [[0, 0], [2, 0], [4, 4]].map(|point| point.map(whole));
        let coarse = [exact[0].clone(), exact[2].clone()];
        // From the start v, run from time 0 to 3 - v.
        let laws = vec![[0, 0].map(whole), [3, -1].map(whole)];
        let arc = Arc {
            from: whole(0),
            to: whole(2),
            cost: [3, -1, 0].map(whole),
        };
        let parts = reprice(&CellPiece::new(1, laws, arc), &coarse, &exact);
        let found: Vec<_> = parts.into_iter().map(|p| (p.arc.to, p.arc.cost)).collect();
        let dear = (whole(1), [2, -2, 0].map(whole));
        let free = (whole(2), [0, 0, 0].map(whole));
        assert_eq!(found, [dear, free]);
    }
}
