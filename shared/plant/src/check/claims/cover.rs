//! The pieces cover the interval exactly once, in order, and the recovery pieces stay clear of it.

use num_traits::Zero;
use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::Rational;

use super::violation::{Check, Requirement, broken, witness};
use crate::result::controller::Controller;

const GAP: &str = "no piece covers it: there is a gap";

/// A place between real numbers: just before one, or just after it. Open and closed ends of spans
/// are both cuts, so they compare alike.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    number: Surd,
    is_after: bool,
}

impl Cut {
    fn new(number: Surd, is_after: bool) -> Cut {
        Cut { number, is_after }
    }

    /// The cuts between which a span lies.
    fn around(span: &Span) -> [Cut; 2] {
        [
            Cut::new(span.from.clone(), !span.from_closed),
            Cut::new(span.to.clone(), span.to_closed),
        ]
    }

    /// The same for [L, U].
    fn around_interval(controller: &Controller<'_>) -> [Cut; 2] {
        [
            Cut::new(controller.low.clone().into(), false),
            Cut::new(controller.high.clone().into(), true),
        ]
    }

    /// A quick test that suffices for two cuts to be equal.
    fn is_written_as(&self, other: &Cut) -> bool {
        self.number.parts() == other.number.parts() && self.is_after == other.is_after
    }
}

/// Names a start between two different cuts.
fn fail(one: &Cut, other: &Cut, detail: &str) -> Check {
    let from = one.min(other);
    let to = one.max(other);
    let between = Span {
        from: from.number.clone(),
        to: to.number.clone(),
        from_closed: !from.is_after,
        to_closed: to.is_after,
    };
    let start = witness(&between, &between.from, |_| true);
    broken(
        Requirement::Cover,
        &start,
        Rational::zero().into(),
        detail.into(),
    )
}

/// Each start in the interval has exactly one piece, and no other has any.
pub(crate) fn check_interval(controller: &Controller<'_>) -> Check {
    let [first, last] = Cut::around_interval(controller);
    if last < first {
        return fail(&last, &first, "the interval ends before it begins");
    }
    let mut covered = first.clone();
    for piece in controller.laws {
        let [from, to] = Cut::around(&piece.span);
        // Comparing roots is slow, and a piece nearly always begins as the last was written to end.
        let joins = from.is_written_as(&covered);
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
pub(super) fn check_recovery(controller: &Controller<'_>) -> Check {
    let [first, last] = Cut::around_interval(controller);
    let mut covered: Option<Cut> = None;
    for piece in controller.recovery {
        let [from, to] = Cut::around(&piece.span);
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
