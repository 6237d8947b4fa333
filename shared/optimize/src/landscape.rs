//! A problem's pieces, prepared for evaluating many cells.

use pumpsynth_qe::{Affine, Int, Rational, approximate};

use crate::monotone::Loosening;
use crate::narrow::Narrower;
use crate::patch::{Patch, View};
use crate::quadratic::homogeneous;
use crate::surd::compare;
use crate::sweep::Sweep;
use crate::{AdversaryRange, Piece, Problem, Quadratic, Surd};

/// The least cost as a function of the outer variables and the adversary. It serves every grid.
#[derive(Debug)]
pub struct Landscape {
    pub(crate) outer: usize,
    pub(crate) loosening: Option<Loosening>,
    pub(crate) domain: Patch,
    pub(crate) coverage: AdversaryRange,
    pub(crate) patches: Vec<Patch>,
}

impl Extend<Piece> for Landscape {
    fn extend<I: IntoIterator<Item = Piece>>(&mut self, pieces: I) {
        let outer = self.outer;
        self.patches.extend(
            pieces
                .into_iter()
                .map(|piece| Patch::new(&piece.region, piece.cost, outer)),
        );
    }
}

impl Landscape {
    /// Prepares the pieces of all shares of a problem. Their optimisers are not needed.
    pub fn new(problem: &Problem, pieces: impl IntoIterator<Item = Piece>) -> Landscape {
        let domain = Patch::new(
            problem.domain(),
            Quadratic::from(&Affine::from(0)),
            problem.outer(),
        );
        let mut landscape = Landscape {
            outer: problem.outer(),
            loosening: Loosening::of(problem),
            domain,
            coverage: problem.coverage(),
            patches: vec![],
        };
        landscape.extend(pieces);
        landscape
    }

    pub(crate) fn everything(&self) -> Vec<usize> {
        (0..self.patches.len()).collect()
    }

    /// The positions of the pieces that may be cheapest somewhere at an outer point.
    pub(crate) fn contenders_at(&self, point: &[Rational]) -> Vec<usize> {
        let mut view = View::default();
        view.set(point.iter().map(approximate).map(|x| (x, x)), &self.domain);
        Narrower::default().narrow(&self.patches, &self.everything(), &view)
    }

    /// The value of an outer point, or `None` if it is not stable.
    pub(crate) fn value_at(&self, point: &[Rational]) -> Option<Surd> {
        Sweep::new(self).cell(&self.everything(), &homogeneous(point))
    }

    /// The adversary's range at the outer point `z[1..] / z[0]`, not in lowest terms.
    pub(crate) fn range_at(&self, z: &[Int]) -> Option<(Rational, Rational)> {
        let (from, to) = (
            self.domain.lower_bounds(z).max_by(compare)?,
            self.domain.upper_bounds(z).min_by(compare)?,
        );
        (self.domain.is_open_at(z) && compare(&from, &to).is_le()).then_some((from, to))
    }
}
