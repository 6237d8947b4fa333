//! An exact check of a controller's claims, from the plant's definition.
//!
//! It shares number types with the solver and nothing else: no encoding, elimination, envelope or
//! search. It proves safety and cost. It does not prove that no better controller exists.

mod cover;
mod run;

use num_traits::{One, Signed, Zero, pow};
use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::{Affine, Int, Rational, Var, readable};
use serde::Serialize;

use crate::{Controller, Law};
use run::Side;

/// A start inside an open span is looked for to this many decimals.
const MAX_PLACES: usize = 200;

/// What a controller must do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Requirement {
    /// Its pieces cover the interval exactly once.
    Cover,
    /// It keeps to the activations, and to the least run and rest times.
    Timing,
    /// The volume stays in the tank under every allowed error.
    Tank,
    /// The volume ends each cycle in the interval under every allowed error.
    Return,
    /// Each piece costs what it says.
    Cost,
    /// The value is the supremum of those costs.
    Value,
}

/// A start volume and a time at which a requirement is broken.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, thiserror::Error)]
#[error("{requirement:?} requirement broken from the start volume {}, at time {}: {detail}", .start.readable(), .time.readable())]
#[non_exhaustive]
pub struct Violation {
    /// Which one.
    pub requirement: Requirement,
    /// The reading at the start of the cycle.
    pub start: Surd,
    /// The time in the cycle.
    pub time: Surd,
    /// What happens there.
    pub detail: String,
}

type Check = Result<(), Box<Violation>>;

fn broken(requirement: Requirement, start: &Surd, time: &Affine, detail: String) -> Check {
    Err(Box::new(Violation { requirement, time: at(time, start), start: start.clone(), detail }))
}

/// The value of a term in the start volume.
fn at(term: &Affine, start: &Surd) -> Surd {
    start.apply(&[term.constant(), term.coefficient(Var(0)), Rational::zero()])
}

/// A start in the span at which a continuous test fails, given that it fails at `end` of the span.
fn witness(span: &Span, end: &Surd, fails: impl Fn(&Surd) -> bool) -> Surd {
    let near = (1..MAX_PLACES).flat_map(|places| {
        let (below, unit) = (end.lower_approximation(places), Rational::new(Int::one(), pow(Int::from(10), places)));
        [Surd::from(&below - &unit), Surd::from(below + &unit + unit)]
    });
    [end.clone()]
        .into_iter()
        .chain(near)
        .find(|start| span.contains(start) && fails(start))
        .unwrap_or_else(|| end.clone())
}

/// A start in the span at which a linear term is negative. Its ends decide whether there is one.
fn negative_in(span: &Span, term: &Affine) -> Option<Surd> {
    let is_negative = |start: &Surd| at(term, start).sign().is_lt();
    [&span.from, &span.to].into_iter().find(|end| is_negative(end)).map(|end| witness(span, end, is_negative))
}

impl Controller<'_> {
    /// Checks every claim for every real start volume, or names one that is false.
    pub fn verify(&self) -> Result<(), Box<Violation>> {
        self.check_cover()?;
        for law in self.laws {
            let times: Vec<Affine> =
                law.switches.iter().map(|switch| Affine::from(Var(0)) * &switch.slope + &switch.constant).collect();
            self.check_timing(&law.span, &times)?;
            self.check_safety(&law.span, &times)?;
            self.check_cost(law, &times)?;
        }
        self.check_value()
    }

    fn check_timing(&self, span: &Span, times: &[Affine]) -> Check {
        let (pump, mut before) = (&self.model.pump, &Affine::from(0));
        let fail = |start: &Surd, time: &Affine, detail: String| broken(Requirement::Timing, start, time, detail);
        for (index, time) in times.iter().enumerate() {
            let (what, key, least) =
                if index % 2 == 0 { ("rest", "min_off", &pump.min_off) } else { ("run", "min_on", &pump.min_on) };
            let anywhere = || witness(span, &span.from, |_| true);
            if index == 2 * pump.activations {
                return fail(&anywhere(), time, format!("the pump starts more than {} time(s)", pump.activations));
            }
            if index % 2 == 0 && index + 1 == times.len() {
                return fail(&anywhere(), time, "the pump is switched on and never off".into());
            }
            if let Some(start) = negative_in(span, &(time - before - least)) {
                let lasted = at(&(time - before), &start).readable();
                return fail(&start, time, format!("a {what} ends after {lasted}, but `{key}` is {}", readable(least)));
            }
            before = time;
        }
        let latest = self.model.period() - self.model.allowance().1;
        match negative_in(span, &(Affine::from(&latest) - before)).filter(|_| !times.is_empty()) {
            Some(start) => fail(&start, before, format!("the last switch must come by {}", readable(&latest))),
            None => Ok(()),
        }
    }

    /// Every allowed run lies between the lowest and the highest, which bend only at their corners.
    fn check_safety(&self, span: &Span, times: &[Affine]) -> Check {
        let tank = &self.model.tank;
        for (side, word, limit, end) in
            [(Side::Lowest, "below", &tank.min, self.low), (Side::Highest, "above", &tank.max, self.high)]
        {
            for (stretch, corners) in run::runs(self.model, span, times, side) {
                let in_tank = corners.iter().map(|corner| (Requirement::Tank, corner, limit, "the tank's limit"));
                let at_end = corners.last().map(|corner| (Requirement::Return, corner, end, "the interval's end"));
                for (requirement, (time, volume), bound, what) in in_tank.chain(at_end) {
                    if let Some(start) = negative_in(&stretch, &((Affine::from(bound) - volume) * &side.sign())) {
                        let (volume, bound) = (at(volume, &start).rounded(), readable(bound));
                        return broken(
                            requirement,
                            &start,
                            time,
                            format!("allowing for errors the volume reaches {volume}, {word} {what} of {bound}"),
                        );
                    }
                }
            }
        }
        Ok(())
    }

    fn check_cost(&self, law: &Law, times: &[Affine]) -> Check {
        for (stretch, corners) in run::runs(self.model, &law.span, times, Side::Nominal) {
            let mean = run::mean(&corners, self.model.period());
            let differs = |start: &Surd| start.apply(&mean) != start.apply(&law.cost);
            if mean != law.cost && (stretch.from != stretch.to || differs(&stretch.from)) {
                let start = witness(&stretch, &stretch.from, differs);
                let [truth, claim] = [&mean, &law.cost].map(|cost| start.apply(cost).readable());
                let detail = format!("the mean volume over the cycle is {truth}, but the piece claims {claim}");
                return broken(Requirement::Cost, &start, &self.model.period().into(), detail);
            }
        }
        Ok(())
    }

    fn check_value(&self) -> Check {
        let fail =
            |start: &Surd, detail: String| broken(Requirement::Value, start, &self.model.period().into(), detail);
        let (value, mut is_reached, mut attained_at) = (self.value.readable(), false, None);
        for Law { span, cost, .. } in self.laws {
            let vertex = cost[2]
                .is_negative()
                .then(|| Surd::from(-&cost[1] / (&cost[2] + &cost[2])))
                .filter(|vertex| span.contains(vertex));
            for place in [&span.from, &span.to].into_iter().chain(&vertex) {
                if place.apply(cost) > *self.value {
                    let start = witness(span, place, |start| start.apply(cost) > *self.value);
                    return fail(
                        &start,
                        format!(
                            "the mean volume is {}, above the claimed value of {value}",
                            start.apply(cost).readable()
                        ),
                    );
                }
                let start = witness(span, place, |_| true);
                attained_at = attained_at.or((start.apply(cost) == *self.value).then_some(start));
            }
            is_reached |=
                (&span.from..=&span.to).contains(&self.worst_start) && self.worst_start.apply(cost) == *self.value;
        }
        match (attained_at, self.attained) {
            _ if !is_reached => {
                fail(self.worst_start, format!("the claimed value of {value} is neither reached nor approached here"))
            }
            (Some(start), false) => fail(&start, "the value is attained here, but is claimed not to be".into()),
            (None, true) => {
                fail(self.worst_start, "the value is only approached here, but is claimed to be attained".into())
            }
            _ => Ok(()),
        }
    }
}
