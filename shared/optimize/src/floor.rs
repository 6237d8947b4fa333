//! A lower bound on the value of every cell in a box.
//!
//! The least cost `h(v; z)` never falls as the outer point `z` moves away from the box's loosest
//! corner. Every cell lets the adversary make the moves that the tightest corner does. So the
//! supremum of `h` at the loosest corner, over the tightest corner's moves, is a bound: for a pump,
//! that of `h(v0; L1, U2)` over `v0` in `[L2, U1]`.
//!
//! If those ends are the wrong way round, each cell still has some move between them, and the
//! infimum there is a bound instead. Both close in on a cell's value as the box shrinks around it.

use std::cmp::{Ordering, max_by, min_by};

use pumpsynth_qe::{Rational, approximate};

use crate::monotone::Loosening;
use crate::narrow::Narrower;
use crate::patch::View;
use crate::quadratic::homogeneous;
use crate::surd::compare;
use crate::sweep::Sweep;
use crate::{Landscape, Surd};

/// What is known of the values in a box, from the weakest claim to the strongest.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Floor {
    Unknown,
    AtLeast(Surd),
    NothingStable,
}

/// Bounds boxes one after another, reusing its buffers.
pub(crate) struct Surveyor<'a> {
    landscape: &'a Landscape,
    loosening: &'a Loosening,
    narrower: Narrower,
    view: View,
    sweep: Sweep<'a>,
}

impl<'a> Surveyor<'a> {
    /// `None` if the problem is not monotone.
    pub(crate) fn new(landscape: &'a Landscape) -> Option<Surveyor<'a>> {
        let (loosening, sweep) = (landscape.loosening.as_ref()?, Sweep::new(landscape));
        Some(Surveyor {
            landscape,
            loosening,
            narrower: Narrower::default(),
            view: View::default(),
            sweep,
        })
    }

    /// The floor of a box, and those of the `live` pieces that matter in it.
    pub(crate) fn survey(
        &mut self,
        live: &[usize],
        low: &[Rational],
        high: &[Rational],
    ) -> (Floor, Vec<usize>) {
        self.view.set(
            low.iter()
                .map(approximate)
                .zip(high.iter().map(approximate)),
            &self.landscape.domain,
        );
        let live = self
            .narrower
            .narrow(&self.landscape.patches, live, &self.view);
        (self.floor(&live, low, high).unwrap_or(Floor::Unknown), live)
    }

    fn floor(&mut self, live: &[usize], low: &[Rational], high: &[Rational]) -> Option<Floor> {
        let [loosest, tightest] = [(low, high), (high, low)]
            .map(|(low, high)| homogeneous(&self.loosening.loosest(low, high)));
        // Pieces mean nothing outside the domain.
        let (least, most) = self.landscape.range_at(&loosest)?;
        let from = self
            .landscape
            .domain
            .lower_bounds(&tightest)
            .max_by(compare)?;
        let to = self
            .landscape
            .domain
            .upper_bounds(&tightest)
            .min_by(compare)?;
        let bound = match compare(&from, &to) {
            Ordering::Greater => self.sweep.infimum(
                live,
                &loosest,
                &max_by(to, least, compare),
                min_by(from, most, compare),
            ),
            _ => self.sweep.supremum(live, &loosest, &from, to),
        };
        Some(bound.map_or(Floor::NothingStable, Floor::AtLeast))
    }
}
