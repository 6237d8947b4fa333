//! Evaluating every cell, in order.
//!
//! Neighbouring cells have nearly the same cheapest pieces. So each strip of cells is split again
//! and again, and each part drops the pieces that cannot be cheapest in it.

use std::ops::Range;

use pumpsynth_qe::{Budget, Stopped};

use super::evaluator::Evaluator;
use crate::cell::ContenderFinder;

/// Strips this short are evaluated cell by cell, without filtering the pieces again.
const SHORT_STRIP: i64 = 12;
/// Longer strips are split this many ways.
const SPLITS: i64 = 4;

/// Evaluates all the cells of the evaluator's task.
pub(super) fn search(evaluator: &mut Evaluator<'_>, budget: &Budget) -> Result<(), Stopped> {
    let all_pieces = evaluator.landscape.all_pieces();
    let strips = evaluator.grid.strips(evaluator.task.cells.clone());
    let mut search = Exhaustive {
        finder: ContenderFinder::new(evaluator.landscape),
        evaluator,
        budget,
    };
    for strip in strips {
        search.evaluate_strip(&strip.line, strip.along, &all_pieces)?;
    }
    Ok(())
}

struct Exhaustive<'s, 'a> {
    evaluator: &'s mut Evaluator<'a>,
    finder: ContenderFinder<'a>,
    budget: &'s Budget,
}

impl Exhaustive<'_, '_> {
    /// Evaluates the cells `along` a line, whose cheapest pieces are `among` some.
    fn evaluate_strip(
        &mut self,
        line: &[i64],
        along: Range<i64>,
        among: &[usize],
    ) -> Result<(), Stopped> {
        self.budget.spend()?;
        let first = [line, &[along.start]].concat();
        let last = [line, &[along.end - 1]].concat();
        let sides = self.evaluator.grid.sides(&first, &last);
        let contenders = self.finder.find(among, sides);

        let length = along.end - along.start;
        if length <= SHORT_STRIP {
            let mut indices = first;
            for index in along {
                indices[line.len()] = index;
                self.evaluator.evaluate(&indices, &contenders);
            }
            return Ok(());
        }
        let cut = |part: i64| along.start + length * part / SPLITS;
        for part in 0..SPLITS {
            self.evaluate_strip(line, cut(part)..cut(part + 1), &contenders)?;
        }
        Ok(())
    }
}
