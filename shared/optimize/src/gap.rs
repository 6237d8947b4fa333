//! A lower bound on the value of all real outer points, on or off any grid.
//!
//! The box around the stable set is halved again and again, always where the floor is lowest. The
//! boxes cover the stable set at every moment, so the lowest floor is always a proven bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_traits::Signed;
use pumpsynth_qe::{Budget, Constraint, Int, Polyhedron, Rational, Stopped};

use crate::block::Block;
use crate::extent::bounding_box;
use crate::floor::{Floor, Surveyor};
use crate::{Landscape, Surd};

/// Bounds the memory. With more boxes than this, the bound so far is returned.
const MAX_BOXES: usize = 200_000;
const MAX_PLACES: usize = 120;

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
        let Some((mut surveyor, (low, high))) =
            Surveyor::new(self).zip(bounding_box(stable_set, self.outer))
        else {
            return Ok(None);
        };
        let enough = Floor::AtLeast(best.plus(&-gap));
        // The lowest floor of the boxes that need no more halving.
        let mut settled = Floor::AtLeast(best.clone());
        let (floor, live) = surveyor.survey(&self.everything(), &low, &high);
        let mut open = BinaryHeap::from([Reverse(Block {
            floor,
            low,
            high,
            live,
        })]);
        let matters = |(low, high): &(Vec<Rational>, Vec<Rational>)| {
            stable_set.iter().any(|part| {
                part.constraints()
                    .iter()
                    .all(|constraint| may_hold(constraint, low, high))
            })
        };
        while let Some(Reverse(block)) = open.pop() {
            budget.spend()?;
            let width = |axis: &usize| &block.high[*axis] - &block.low[*axis];
            let mut axes: Vec<usize> = (0..block.low.len())
                .filter(|axis| width(axis) > *resolution)
                .collect();
            if axes.is_empty() || open.len() > MAX_BOXES {
                settled = settled.min(block.floor);
                break;
            }
            axes.sort_by_key(|axis| Reverse(width(axis)));
            let ways = axes.into_iter().map(|axis| {
                let middle = (&block.low[axis] + &block.high[axis]) / Int::from(2);
                let survey = |(low, high): (Vec<Rational>, Vec<Rational>)| {
                    let (floor, live) = surveyor.survey(&block.live, &low, &high);
                    Block {
                        floor: floor.max(block.floor.clone()),
                        low,
                        high,
                        live,
                    }
                };
                block
                    .cut(axis, middle.clone(), middle)
                    .into_iter()
                    .filter(matters)
                    .map(survey)
                    .collect()
            });
            for half in block.best_of(ways, |half| half.floor < enough) {
                if half.floor < enough {
                    open.push(Reverse(half))
                } else {
                    settled = settled.min(half.floor)
                }
            }
        }
        let Floor::AtLeast(bound) = &settled else {
            return Ok(None);
        };
        // The halvings leave long fractions. A decimal is easier to read, if it gives little away.
        let is_close = |rounded: &Rational| {
            let is_enough = Floor::AtLeast(rounded.clone().into()) >= enough;
            Surd::from(rounded + gap / Int::from(1000)) >= *bound
                && is_enough == (settled >= enough)
        };
        let exact = bound.as_rational().filter(|_| bound == best).cloned();
        let decimal = || {
            (0..MAX_PLACES)
                .map(|places| bound.decimal_below(places))
                .find(is_close)
        };
        Ok(Some(
            exact
                .or_else(decimal)
                .unwrap_or_else(|| bound.lower_approximation(MAX_PLACES)),
        ))
    }
}

/// Whether a constraint holds at some corner of a box.
fn may_hold(constraint: &Constraint, low: &[Rational], high: &[Rational]) -> bool {
    let favoured = |(axis, (low, high)): (usize, (&Rational, &Rational))| {
        if constraint.row().entry(axis + 1).is_positive() {
            high
        } else {
            low
        }
        .clone()
    };
    constraint.holds_at(
        &low.iter()
            .zip(high)
            .enumerate()
            .map(favoured)
            .collect::<Vec<_>>(),
    )
}
