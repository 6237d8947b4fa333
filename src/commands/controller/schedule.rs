//! `schedule`: the switch times for one reading.

use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Controller, Model, Schedule};
use pumpsynth_qe::{Rational, readable};
use serde_json::{Value, json};

use super::saved::SavedResult;
use crate::exit::{Exit, Failure};
use crate::{cli, output, text};

pub(crate) fn schedule(args: &cli::Schedule, json: bool) -> Result<Exit, Failure> {
    let saved = SavedResult::read(&args.result)?;
    let controller = saved.controller_to_run()?;
    let schedule = if args.recover {
        with_recovery(&controller, args)?
    } else {
        within_interval(&controller, &args.reading)?
    };
    let is_recovery = !(controller.low..=controller.high).contains(&&schedule.start);

    let mut fields = schedule_json(controller.model, &args.reading, &schedule);
    if args.recover {
        fields["recovery"] = json!(is_recovery);
    }
    let mut text = text::schedule(controller.model, &args.reading, &schedule);
    if is_recovery {
        let [low, high] = [controller.low, controller.high].map(readable);
        text +=
            &format!("\nThis is a recovery law. It leads back into the interval [{low}, {high}].");
    }
    output::answer(json, &fields, &text)
}

fn within_interval(controller: &Controller<'_>, reading: &Rational) -> Result<Schedule, Failure> {
    controller.schedule(reading).map_err(|fault| {
        if controller.schedule_or_recovery(reading).is_ok() {
            Failure::no(format!(
                "{fault}. It has a recovery law for this one: add --recover"
            ))
        } else {
            Failure::no(fault)
        }
    })
}

fn with_recovery(controller: &Controller<'_>, args: &cli::Schedule) -> Result<Schedule, Failure> {
    // A result with a guard was searched for recovery laws, even if it has none.
    if controller.recovery.is_empty() && controller.guard.is_none() {
        return Err(Failure::bad_input(format!(
            "{} has no recovery laws; `solve --recover` adds any that there are",
            args.result.result.display()
        )));
    }
    controller.schedule_or_recovery(&args.reading).map_err(|_| {
        Failure::no(format!(
            "fault: the reading {} is out of range, and no recovery law leads from it back into \
             the interval; there are laws for {}",
            readable(&args.reading),
            text::readings_with_laws(controller)
        ))
    })
}

fn schedule_json(model: &Model, reading: &Rational, schedule: &Schedule) -> Value {
    let number = |value: &Rational| Surd::from(value.clone());
    let on_clock = |time: &Rational| Surd::from(model.clock_at(time));
    let switches: Vec<Surd> = schedule.switches.iter().map(number).collect();
    let clock: Vec<Surd> = schedule.switches.iter().map(on_clock).collect();
    json!({
        "reading": number(reading),
        "start": number(&schedule.start),
        "switches": switches,
        "cost": schedule.cost,
        "cycle_start": number(model.cycle_start()),
        "clock": clock,
    })
}
