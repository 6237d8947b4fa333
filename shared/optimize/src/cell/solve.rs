//! The whole answer at one outer point, derived from the problem alone.

use std::cmp::Ordering;

use num_traits::Signed;
use pumpsynth_qe::{Affine, Budget, Polyhedron, Rational, Share, Stopped, Var, approximate};

use super::landscape::{ContenderFinder, Landscape};
use super::sweep::value_at;
use crate::algebra::Surd;
use crate::envelope::{Arc, CellPiece, verdict};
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
        let Some((from, to)) = moves_within(self.domain(), point, None) else {
            return Ok(Verdict::Unstable(None));
        };
        let range = [&from, &to];
        let pieces = pieces_at(self, point, None, budget)?;

        let landscape = Landscape::new(self, pieces.clone());
        let sides = point.iter().map(approximate).map(|x| (x, x));
        let contenders = ContenderFinder::new(&landscape).find(&landscape.all_pieces(), sides);
        let cell_pieces = contenders
            .into_iter()
            .filter_map(|position| cell_piece(&pieces[position], point, range))
            .collect();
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

/// A piece at an outer point, if it applies there within the adversary's `range`.
fn cell_piece(piece: &Piece, point: &[Rational], range: [&Rational; 2]) -> Option<CellPiece> {
    let (from, to) = moves_within(&piece.region, point, Some(range))?;
    let law = |value: &Affine| [value.at(point), value.coefficient(Var(point.len()))];
    let optimiser = piece.optimiser.iter().map(law).collect();
    let cost = piece.cost.along(point);
    Some(CellPiece::new(
        piece.case,
        optimiser,
        Arc { from, to, cost },
    ))
}

/// The adversary's least and greatest move at an outer point, within a closed region and a range.
fn moves_within(
    region: &Polyhedron,
    point: &[Rational],
    range: Option<[&Rational; 2]>,
) -> Option<(Rational, Rational)> {
    let mut from = range.map(|[from, _]| from.clone());
    let mut to = range.map(|[_, to]| to.clone());
    for constraint in region.constraints() {
        let slope = constraint.row().coefficient(Var(point.len()));
        let rest = constraint.row().at(point);
        match slope.sign() {
            Ordering::Equal if rest.is_negative() => return None,
            Ordering::Equal => {}
            Ordering::Greater => from = from.max(Some(-rest / slope)),
            Ordering::Less => {
                let bound = -rest / slope;
                if to.as_ref().is_none_or(|to| bound < *to) {
                    to = Some(bound);
                }
            }
        }
    }
    from.zip(to).filter(|(from, to)| from <= to)
}
