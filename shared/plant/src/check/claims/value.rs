//! The value is the supremum of the pieces' costs, and is attained exactly if it says so.

use num_traits::Signed;
use pumpsynth_optimize::Surd;

use super::line::Start;
use super::{Check, Requirement, broken, witness};
use crate::{Controller, ControllerPiece};

/// A cost below the value to so many decimals needs no closer look.
const PLACES: usize = 20;

impl Controller<'_> {
    pub(super) fn check_value(&self) -> Check {
        let period = self.model.period();
        let fail = |start: &Surd, detail: String| {
            broken(Requirement::Value, start, period.clone().into(), detail)
        };
        let value = self.value.readable();
        let nearly_value = self.value.lower_approximation(PLACES);
        let worst_start = Start::new(self.worst_start);
        let mut is_reached = false;
        let mut attained_at = None;
        for ControllerPiece { span, cost, .. } in self.laws {
            let vertex = cost[2]
                .is_negative()
                .then(|| Surd::from(-&cost[1] / (&cost[2] + &cost[2])))
                .filter(|vertex| span.contains(vertex));
            for place in [&span.from, &span.to].into_iter().chain(&vertex) {
                if Start::new(place).is_below(cost, &nearly_value) {
                    continue;
                }
                let order = place.apply(cost).cmp(self.value);
                if order.is_gt() {
                    let start = witness(span, place, |start| start.apply(cost) > *self.value);
                    let name = self.model.cost.name();
                    let truth = start.apply(cost).readable();
                    return fail(
                        &start,
                        format!("the {name} is {truth}, above the claimed value of {value}"),
                    );
                }
                // Next to an open end, a level cost attains what the end only approaches.
                if order.is_eq() && attained_at.is_none() {
                    attained_at = Some(witness(span, place, |_| true))
                        .filter(|start| start.apply(cost) == *self.value);
                }
            }
            is_reached = is_reached
                || (!worst_start.is_below(cost, &nearly_value)
                    && (&span.from..=&span.to).contains(&self.worst_start)
                    && self.worst_start.apply(cost) == *self.value);
        }
        match (attained_at, self.attained) {
            _ if !is_reached => fail(
                self.worst_start,
                format!("the claimed value of {value} is neither reached nor approached here"),
            ),
            (Some(start), false) => fail(
                &start,
                "the value is attained here, but is claimed not to be".into(),
            ),
            (None, true) => fail(
                self.worst_start,
                "the value is only approached here, but is claimed to be attained".into(),
            ),
            _ => Ok(()),
        }
    }
}
