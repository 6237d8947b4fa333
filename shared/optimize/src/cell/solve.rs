//! The whole answer at one outer point, derived from the problem alone.

use pumpsynth_qe::{Affine, Budget, Rational, Share, Stopped, approximate};

use super::landscape::{ContenderFinder, Landscape};
use super::sweep::value_at;
use crate::algebra::{Surd, homogeneous};
use crate::envelope::{CellPiece, verdict};
use crate::kkt::{Piece, pieces_of_case};
use crate::problem::{Problem, Verdict};

impl Problem {
    /// Solves one outer point, on or off any grid. For a problem along chains this is the verdict
    /// of the first, as by [`Chains::solve_cell`](crate::chain::Chains::solve_cell).
    ///
    /// # Panics
    /// If the point does not have one value for each outer variable.
    ///
    /// # Errors
    /// If the budget ends first.
    pub fn solve_cell(&self, point: &[Rational], budget: &Budget) -> Result<Verdict, Stopped> {
        assert_eq!(
            point.len(),
            self.outer(),
            "one value for each outer variable"
        );
        if let Some(chains) = self.chains() {
            let interval = [point[0].clone(), point[1].clone()];
            let (verdict, _) = chains.solve_cell(0, &interval, budget)?;
            return Ok(verdict);
        }

        let mut landscape = Landscape::new(self, []);
        let z = homogeneous(point);
        let Some((from, to)) = landscape.range_at(&z) else {
            return Ok(Verdict::Unstable(None));
        };
        let range = [&from.reduced(), &to.reduced()];
        let pieces = pieces_at(self, point, None, budget)?;
        landscape.extend(pieces.iter().cloned());

        let sides = point.iter().map(approximate).map(|x| (x, x));
        let contenders = ContenderFinder::new(&landscape).find(&landscape.all_pieces(), sides);
        let law = |value: &Affine| [value.at(point), value.coefficient(self.adversary())];
        let mut cell_pieces = Vec::new();
        for position in contenders {
            let filtered = &landscape.pieces[position];
            if filtered.region.outer_rows_hold(&z)
                && let Some(arc) = filtered.exact_arc(&z, point, range)
            {
                let piece = &pieces[position];
                let optimiser = piece.optimiser.iter().map(law).collect();
                cell_pieces.push(CellPiece::new(piece.case, optimiser, arc));
            }
        }
        Ok(verdict(cell_pieces, point, range, self.coverage()))
    }
}

/// The pieces that matter at one outer point, if its value does not exceed `cutoff`.
pub(crate) fn pieces_at(
    problem: &Problem,
    point: &[Rational],
    mut cutoff: Option<Surd>,
    budget: &Budget,
) -> Result<Vec<Piece>, Stopped> {
    let held = problem.held_at(point);
    let mut landscape = problem.is_monotone().then(|| Landscape::new(problem, []));
    let mut pieces = Vec::new();
    for case in 0..problem.cases().len() {
        let found = pieces_of_case(&held, case, Share::WHOLE, cutoff.as_ref(), budget)?;
        // The value under the cases so far is a cutoff for the next.
        if let Some(landscape) = &mut landscape {
            landscape.extend(found.iter().cloned());
            if let Some(value) = value_at(landscape, point)
                && cutoff.as_ref().is_none_or(|cutoff| value < *cutoff)
            {
                cutoff = Some(value);
            }
        }
        pieces.extend(found);
    }
    Ok(pieces)
}
