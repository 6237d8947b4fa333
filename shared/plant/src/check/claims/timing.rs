//! A piece keeps to the activations and to the least run and rest times, and ends in time.

use pumpsynth_optimize::{Span, Surd};
use pumpsynth_qe::{Int, Rational, readable};

use super::clock::{Clock, Commands};
use super::extreme::Allowance;
use super::line::{Line, StartVolume};
use super::violation::{Check, Requirement, broken, witness};
use crate::model::Model;

/// Checks the switches of a piece for every start in its span.
pub(super) fn check(model: &Model, clock: &Clock, span: &Span, commands: &Commands) -> Check {
    let pump = &model.pump;
    let unit = &clock.time_scale * &commands.denominator;
    let as_line = |time: &Rational| Line::fixed(clock.ticks(time) * &commands.denominator);
    let fail = |start: &Surd, time: &Line, detail: String| {
        broken(Requirement::Timing, start, time.at(start, &unit), detail)
    };
    let any_start = || witness(span, &span.from, |_| true);
    let ends = SpanEnds::new(span);

    let mut previous = &Line::fixed(Int::ZERO);
    for (index, time) in commands.times.iter().enumerate() {
        let is_on = index % 2 == 0;
        if index == 2 * pump.activations {
            let detail = format!("the pump starts more than {} time(s)", pump.activations);
            return fail(&any_start(), time, detail);
        }
        if is_on && index + 1 == commands.times.len() {
            let detail = "the pump is switched on and never off".into();
            return fail(&any_start(), time, detail);
        }

        // A switch on ends a rest, and a switch off ends a run.
        let (phase, key, least) = if is_on {
            ("rest", "min_off", &pump.min_off)
        } else {
            ("run", "min_on", &pump.min_on)
        };
        let length = time - previous;
        if let Some(start) = ends.where_negative(&(&length - &as_line(least))) {
            let length = length.at(&start, &unit).readable();
            let least = readable(least);
            let detail = format!("a {phase} ends after {length}, but `{key}` is {least}");
            return fail(&start, time, detail);
        }
        previous = time;
    }

    let Some(last) = commands.times.last() else {
        return Ok(());
    };
    let latest = model.period() - Allowance::of(model).slip;
    if let Some(start) = ends.where_negative(&(&as_line(&latest) - last)) {
        let detail = format!("the last switch must come by {}", readable(&latest));
        return fail(&start, last, detail);
    }
    Ok(())
}

/// The ends of a span, which decide whether a line is negative somewhere in it.
struct SpanEnds<'a> {
    span: &'a Span,
    from: StartVolume,
    to: StartVolume,
}

impl<'a> SpanEnds<'a> {
    fn new(span: &'a Span) -> SpanEnds<'a> {
        SpanEnds {
            span,
            from: StartVolume::new(&span.from),
            to: StartVolume::new(&span.to),
        }
    }

    /// A start in the span at which a line is negative, if there is one.
    fn where_negative(&self, line: &Line) -> Option<Surd> {
        let end = if self.from.is_negative(line) {
            &self.span.from
        } else if self.to.is_negative(line) {
            &self.span.to
        } else {
            return None;
        };
        let fails = |start: &Surd| StartVolume::new(start).is_negative(line);
        Some(witness(self.span, end, fails))
    }
}
