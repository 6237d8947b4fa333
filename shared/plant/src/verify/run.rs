//! The volume over one cycle, as a function of the start volume.
//!
//! The volume is linear between its *corners*: the switches, and the ends of the demand's segments.
//! Over a stretch of starts in which no two corners change places, each corner's time and volume are
//! linear in the start.

use num_traits::Zero;
use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::{Affine, Int, Rational, Var};

use super::at;
use crate::Model;

/// Which way every error pushes the volume.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Lowest = -1,
    Nominal = 0,
    Highest = 1,
}

impl Side {
    pub(super) fn sign(self) -> Rational {
        Int::from(self as i32).into()
    }
}

/// A time, and the volume then.
pub(super) type Corner = (Affine, Affine);

/// The span cut into stretches, each with the corners of one run in order.
pub(super) fn runs(
    model: &Model,
    span: &Span,
    commanded: &[Affine],
    side: Side,
) -> impl Iterator<Item = (Span, Vec<Corner>)> {
    let early = model.allowance().1 * side.sign();
    let times: Vec<Affine> = commanded.chunks_exact(2).flat_map(|run| [&run[0] - &early, &run[1] + &early]).collect();
    let moving = times.iter().filter(|time| !time.coefficient(Var(0)).is_zero());
    let meetings = moving.flat_map(|time| {
        model.demand.iter().map(|segment| Surd::from((&segment.until - time.constant()) / time.coefficient(Var(0))))
    });
    let mut cuts: Vec<Surd> = meetings.filter(|cut| span.from < *cut && *cut < span.to).collect();
    cuts.sort();
    cuts.dedup();
    let ends = [vec![span.from.clone()], cuts, vec![span.to.clone()]].concat();
    (1..ends.len()).map(move |index| {
        let (from, to) = (ends[index - 1].clone(), ends[index].clone());
        let stretch = Span { from_closed: span.contains(&from), to_closed: span.contains(&to), from, to };
        let corners = corners(model, &stretch, &times, side);
        (stretch, corners)
    })
}

fn corners(model: &Model, stretch: &Span, switches: &[Affine], side: Side) -> Vec<Corner> {
    let outflow = |index: usize| {
        let Some(segment) = model.demand.get(index) else { return Rational::zero() };
        let [least, most] = model.demand_range(segment);
        match side {
            Side::Lowest => most,
            Side::Nominal => segment.rate.clone(),
            Side::Highest => least,
        }
    };
    // Each corner changes the net inflow by a known amount.
    let segment_ends = model
        .demand
        .iter()
        .enumerate()
        .map(|(index, segment)| (Affine::from(&segment.until), outflow(index) - outflow(index + 1)));
    let steps = [model.pump.rate.clone(), -&model.pump.rate];
    let mut changes: Vec<(Affine, Rational)> =
        switches.iter().cloned().zip(steps.into_iter().cycle()).chain(segment_ends).collect();
    changes.sort_by_cached_key(|(time, _)| (at(time, &stretch.from), at(time, &stretch.to)));
    let (mut corners, mut inflow) =
        (vec![(Affine::from(0), Affine::from(Var(0)) + &(model.allowance().0 * side.sign()))], -outflow(0));
    for (time, change) in changes {
        let (before, volume) = &corners[corners.len() - 1];
        let volume = volume + &((&time - before) * &inflow);
        corners.push((time, volume));
        inflow = inflow + change;
    }
    corners
}

/// The mean volume by trapezoids, as coefficients of 1, v0 and v0².
pub(super) fn mean(corners: &[Corner], period: &Rational) -> [Rational; 3] {
    let mut area: [Rational; 3] = Default::default();
    for pair in corners.windows(2) {
        let [width, height] =
            [&pair[1].0 - &pair[0].0, &pair[0].1 + &pair[1].1].map(|term| [term.constant(), term.coefficient(Var(0))]);
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            area[i + j] = &area[i + j] + &width[i] * &height[j];
        }
    }
    area.map(|coefficient| coefficient / (period + period))
}
