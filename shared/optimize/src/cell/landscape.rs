//! A problem's pieces, prepared for evaluating many cells.

use pumpsynth_qe::{Affine, Int, Rational, Var};

use crate::algebra::{Quadratic, compare};
use crate::filter::{DominanceFilter, FilteredPiece, FloatBox};
use crate::kkt::Piece;
use crate::problem::{AdversaryRange, Monotonicity, Problem};

/// The least cost as a function of the outer variables and the adversary. It serves every grid.
#[derive(Debug)]
pub struct Landscape {
    /// How many outer variables there are.
    pub(crate) outer: usize,
    pub(crate) monotonicity: Option<Monotonicity>,
    /// The problem's domain, as a piece that costs nothing.
    pub(crate) domain: FilteredPiece,
    pub(super) adversary_range: AdversaryRange,
    pub(super) pieces: Vec<FilteredPiece>,
}

impl Extend<Piece> for Landscape {
    fn extend<I: IntoIterator<Item = Piece>>(&mut self, pieces: I) {
        let adversary = Var(self.outer);
        let filtered = |piece: Piece| FilteredPiece::new(&piece.region, piece.cost, adversary);
        self.pieces.extend(pieces.into_iter().map(filtered));
    }
}

impl Landscape {
    /// Prepares the pieces of all shares of a problem. Their optimisers are not needed.
    pub fn new(problem: &Problem, pieces: impl IntoIterator<Item = Piece>) -> Landscape {
        let no_cost = Quadratic::from(&Affine::from(0));
        let mut landscape = Landscape {
            outer: problem.outer(),
            monotonicity: Monotonicity::of(problem),
            domain: FilteredPiece::new(problem.domain(), no_cost, problem.adversary()),
            adversary_range: problem.coverage(),
            pieces: vec![],
        };
        landscape.extend(pieces);
        landscape
    }

    /// The positions of all the pieces.
    pub(crate) fn all_pieces(&self) -> Vec<usize> {
        (0..self.pieces.len()).collect()
    }

    /// The adversary's range at the outer point `z[1..] / z[0]`, not in lowest terms. `None` if the
    /// point is outside the domain.
    pub(crate) fn range_at(&self, z: &[Int]) -> Option<(Rational, Rational)> {
        let domain = &self.domain.region;
        let from = domain.lower_end(z)?;
        let to = domain.upper_end(z)?;
        (domain.outer_rows_hold(z) && compare(&from, &to).is_le()).then_some((from, to))
    }
}

/// Finds a landscape's *contenders* in one box after another: the pieces that may be cheapest
/// somewhere in it. Those of a box are all that a smaller box inside it has to look at.
pub(crate) struct ContenderFinder<'a> {
    landscape: &'a Landscape,
    float_box: FloatBox,
    filter: DominanceFilter,
}

impl<'a> ContenderFinder<'a> {
    pub(crate) fn new(landscape: &'a Landscape) -> ContenderFinder<'a> {
        ContenderFinder {
            landscape,
            float_box: FloatBox::default(),
            filter: DominanceFilter::default(),
        }
    }

    /// The contenders `among` some pieces, in the box with these sides. Pieces go by position.
    pub(crate) fn find(
        &mut self,
        among: &[usize],
        sides: impl Iterator<Item = (f64, f64)>,
    ) -> Vec<usize> {
        let Landscape { domain, pieces, .. } = self.landscape;
        domain.frame(&mut self.float_box, sides);
        self.filter.contenders(pieces, among, &self.float_box)
    }
}
