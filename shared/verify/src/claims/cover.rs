//! The pieces cover the interval exactly once, in order, and the recovery pieces stay clear of it.

use num_traits::Zero;
use pumpsynth_exact::Rational;

use crate::failure::{Check, Claim, Violation};
use crate::input::plan::{Cut, Plan, Span};

const GAP: &str = "no piece covers it: there is a gap";

/// The cuts between which [L, U] lies.
fn around_interval(plan: &Plan<'_>) -> [Cut; 2] {
    [
        Cut::new(plan.low.clone().into(), false),
        Cut::new(plan.high.clone().into(), true),
    ]
}

/// Names a start between two different cuts.
fn fail(one: &Cut, other: &Cut, detail: &str) -> Check {
    let between = Span {
        from: one.min(other).clone(),
        to: one.max(other).clone(),
    };
    let start = between.witness(&between.from.number, |_| true);
    let time = Rational::zero().into();
    Err(Violation::new(Claim::Cover, &start, time, detail.into()))
}

/// Checks that each start in the interval has exactly one piece, and that no other has any.
///
/// # Errors
/// A start that has too few or too many.
pub fn check_cover(plan: &Plan<'_>) -> Result<(), Box<Violation>> {
    let [first, last] = around_interval(plan);
    if last < first {
        return fail(&last, &first, "the interval ends before it begins");
    }
    let mut covered = first.clone();
    for piece in &plan.pieces {
        let Span { from, to } = piece.span.clone();
        // Comparing roots is slow, and a piece nearly always begins as the last was written to end.
        let joins =
            from.number.parts() == covered.number.parts() && from.is_after == covered.is_after;
        if to <= from {
            return fail(&to, &from, "a piece is empty");
        }
        if !joins && from < first {
            return fail(&from, &first, "a piece begins below the interval");
        }
        if to > last {
            return fail(&last, &to, "a piece ends above the interval");
        }
        if !joins && from < covered {
            return fail(&from, &covered, "two pieces overlap, or are out of order");
        }
        if !joins && from > covered {
            return fail(&covered, &from, GAP);
        }
        covered = to;
    }
    if covered < last {
        return fail(&covered, &last, GAP);
    }
    Ok(())
}

/// The recovery pieces are in order, and overlap neither each other nor the interval.
pub(super) fn check_recovery(plan: &Plan<'_>) -> Check {
    let [first, last] = around_interval(plan);
    let mut covered: Option<Cut> = None;
    for piece in &plan.recovery {
        let Span { from, to } = piece.span.clone();
        if to <= from {
            return fail(&to, &from, "a recovery piece is empty");
        }
        if to > first && from < last {
            let detail = "a recovery piece reaches into the interval";
            return fail(&from.max(first), &to.min(last), detail);
        }
        if let Some(covered) = covered.filter(|covered| from < *covered) {
            let detail = "two recovery pieces overlap, or are out of order";
            return fail(&from, &covered, detail);
        }
        covered = Some(to);
    }
    Ok(())
}
