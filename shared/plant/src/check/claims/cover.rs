//! The pieces cover the interval exactly once, in order.

use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::Rational;

use super::{Check, Requirement, broken, witness};
use crate::Controller;

/// A place between real numbers: just before one, or just after it.
type Cut = (Surd, bool);

/// Names a start between two different cuts.
fn fail(one: &Cut, other: &Cut, detail: &str) -> Check {
    let ((from, after_from), (to, after_to)) = (one.min(other).clone(), one.max(other).clone());
    let between = Span {
        from,
        to,
        from_closed: !after_from,
        to_closed: after_to,
    };
    broken(
        Requirement::Cover,
        &witness(&between, &between.from, |_| true),
        Rational::default().into(),
        detail.into(),
    )
}

impl Controller<'_> {
    /// The recovery pieces are in order, and overlap neither each other nor the interval.
    pub(super) fn check_recovery_order(&self) -> Check {
        let first: Cut = (self.low.clone().into(), false);
        let last: Cut = (self.high.clone().into(), true);
        let mut covered: Option<Cut> = None;
        for span in self.recovery.iter().map(|law| &law.span) {
            let from = (span.from.clone(), !span.from_closed);
            let to = (span.to.clone(), span.to_closed);
            if to <= from {
                return fail(&to, &from, "a recovery piece is empty");
            }
            if to > first && from < last {
                return fail(
                    (&from).max(&first),
                    (&to).min(&last),
                    "a recovery piece reaches into the interval",
                );
            }
            if let Some(covered) = covered.filter(|covered| from < *covered) {
                return fail(
                    &from,
                    &covered,
                    "two recovery pieces overlap, or are out of order",
                );
            }
            covered = Some(to);
        }
        Ok(())
    }

    pub(crate) fn check_cover(&self) -> Check {
        let (first, last): (Cut, Cut) = (
            (self.low.clone().into(), false),
            (self.high.clone().into(), true),
        );
        if last < first {
            return fail(&last, &first, "the interval ends before it begins");
        }
        let mut covered = first.clone();
        for span in self.laws.iter().map(|law| &law.span) {
            let (from, to) = (
                (span.from.clone(), !span.from_closed),
                (span.to.clone(), span.to_closed),
            );
            // Comparing roots is slow, and a piece nearly always begins as the last was written to end.
            let joins = from.0.parts() == covered.0.parts() && from.1 == covered.1;
            match () {
                () if to <= from => return fail(&to, &from, "a piece is empty"),
                () if !joins && from < first => {
                    return fail(&from, &first, "a piece begins below the interval");
                }
                () if to > last => return fail(&last, &to, "a piece ends above the interval"),
                () if !joins && from < covered => {
                    return fail(&from, &covered, "two pieces overlap, or are out of order");
                }
                () if !joins && from > covered => {
                    return fail(&covered, &from, "no piece covers it: there is a gap");
                }
                () => covered = to,
            }
        }
        if covered < last {
            fail(&covered, &last, "no piece covers it: there is a gap")
        } else {
            Ok(())
        }
    }
}
