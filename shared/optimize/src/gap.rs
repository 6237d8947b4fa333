//! A lower bound on the value of all real outer points, on or off any grid.
//!
//! The box around the stable set is halved again and again, always where the floor is lowest. The
//! boxes cover the stable set at every moment, so the lowest floor is always a proven bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_traits::Signed;
use pumpsynth_qe::{Budget, Constraint, Int, Polyhedron, Rational, Stopped};

use crate::extent::bounding_box;
use crate::floor::{Floor, Surveyor};
use crate::prune::Block;
use crate::{Landscape, Surd};

/// Bounds the memory. With more boxes than this, the bound so far is returned.
const MAX_BOXES: usize = 200_000;
/// An irrational bound is rounded down to this many decimals.
const PLACES: usize = 40;

impl Landscape {
    /// A number that the value of no point of the stable set is below. It stops rising once it is
    /// within `gap` of `best`, the value of some point, or once the boxes are as small as
    /// `resolution`. `None` if no bound was found, as for a problem that is not monotone.
    pub fn lower_bound(
        &self,
        stable_set: &[Polyhedron],
        best: &Surd,
        gap: &Rational,
        resolution: &Rational,
        budget: &Budget,
    ) -> Result<Option<Rational>, Stopped> {
        let Some((mut surveyor, (low, high))) = Surveyor::new(self).zip(bounding_box(stable_set, self.outer)) else {
            return Ok(None);
        };
        let enough = Floor::AtLeast(best.plus(&-gap));
        // The lowest floor of the boxes that need no more halving.
        let mut settled = Floor::AtLeast(best.clone());
        let mut open = BinaryHeap::from([Reverse(Block { floor: Floor::Unknown, low, high, live: self.everything() })]);
        while let Some(Reverse(block)) = open.pop() {
            budget.spend()?;
            let width = |axis: &usize| &block.high[*axis] - &block.low[*axis];
            let axis = (0..block.low.len()).max_by_key(width).unwrap_or(0);
            if (width(&axis) <= *resolution && block.floor != Floor::Unknown) || open.len() > MAX_BOXES {
                settled = settled.min(block.floor);
                break;
            }
            let (mut lower_end, mut upper_start) = (block.high.clone(), block.low.clone());
            lower_end[axis] = (&block.low[axis] + &block.high[axis]) / Int::from(2);
            upper_start[axis] = lower_end[axis].clone();
            let is_last = width(&axis) <= *resolution;
            for (low, high) in [(block.low.clone(), lower_end), (upper_start, block.high.clone())] {
                if stable_set.iter().any(|part| part.constraints().iter().all(|c| may_hold(c, &low, &high))) {
                    let (floor, live) = surveyor.survey(&block.live, &low, &high);
                    let floor = floor.max(block.floor.clone());
                    match floor {
                        Floor::Unknown if is_last => return Ok(None),
                        _ if floor >= enough => settled = settled.min(floor),
                        _ => open.push(Reverse(Block { floor, low, high, live })),
                    }
                }
            }
        }
        Ok(if let Floor::AtLeast(bound) = settled { Some(bound.lower_approximation(PLACES)) } else { None })
    }
}

/// Whether a constraint holds at some corner of a box.
fn may_hold(constraint: &Constraint, low: &[Rational], high: &[Rational]) -> bool {
    let favoured = |(axis, (low, high)): (usize, (&Rational, &Rational))| {
        if constraint.row().entry(axis + 1).is_positive() { high } else { low }.clone()
    };
    constraint.holds_at(&low.iter().zip(high).enumerate().map(favoured).collect::<Vec<_>>())
}
