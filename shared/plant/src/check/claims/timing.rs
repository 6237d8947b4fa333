//! A piece keeps to the activations and to the least run and rest times, and ends in time.

use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::{Int, readable};

use super::clock::{Clock, Commands};
use super::extreme::allowed_for;
use super::line::{Line, Start};
use super::{Check, Requirement, broken, witness};
use crate::Model;

pub(super) fn check(model: &Model, clock: &Clock, span: &Span, commands: &Commands) -> Check {
    let pump = &model.pump;
    let unit = &clock.rate * &commands.denominator;
    let level = |time| Line::level(clock.ticks(time) * &commands.denominator);
    let fail = |start: &Surd, time: &Line, detail: String| {
        broken(Requirement::Timing, start, time.at(start, &unit), detail)
    };
    let anywhere = || witness(span, &span.from, |_| true);

    // The ends of the span decide whether a line is negative somewhere in it.
    let ends = [&span.from, &span.to].map(|end| (end, Start::new(end)));
    let negative_at = |line: &Line| {
        let (end, _) = ends.iter().find(|(_, start)| start.is_negative(line))?;
        Some(witness(span, end, |start| {
            Start::new(start).is_negative(line)
        }))
    };

    let waits = [
        ("rest", "min_off", &pump.min_off),
        ("run", "min_on", &pump.min_on),
    ];
    let mut before = &Line::level(Int::ZERO);
    for (index, time) in commands.times.iter().enumerate() {
        if index == 2 * pump.activations {
            return fail(
                &anywhere(),
                time,
                format!("the pump starts more than {} time(s)", pump.activations),
            );
        }
        if index % 2 == 0 && index + 1 == commands.times.len() {
            return fail(
                &anywhere(),
                time,
                "the pump is switched on and never off".into(),
            );
        }
        let (what, key, least) = waits[index % 2];
        let wait = time - before;
        if let Some(start) = negative_at(&(&wait - &level(least))) {
            let lasted = wait.at(&start, &unit).readable();
            return fail(
                &start,
                time,
                format!(
                    "a {what} ends after {lasted}, but `{key}` is {}",
                    readable(least)
                ),
            );
        }
        before = time;
    }

    let (_, slip) = allowed_for(model);
    let latest = model.period() - slip;
    match negative_at(&(&level(&latest) - before)).filter(|_| !commands.times.is_empty()) {
        Some(start) => fail(
            &start,
            before,
            format!("the last switch must come by {}", readable(&latest)),
        ),
        None => Ok(()),
    }
}
