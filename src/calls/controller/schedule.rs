//! `schedule`: the switch times for one reading.

use std::path::Path;

use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Controller, Model, Schedule};
use pumpsynth_qe::{Rational, readable};
use serde_json::{Value, json};

use super::saved::{AnyController, SavedResult};
use crate::answer::Answer;
use crate::error::Error;
use crate::input::PumpResult;
use crate::notice::Notice;
use crate::text;

/// Which laws [`schedule`] uses.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ScheduleOptions {
    /// Use the result's recovery laws for a reading outside the interval.
    pub recover: bool,
}

/// The switch times for the volume that was read at the start of a cycle.
///
/// # Errors
/// [`No`](crate::ErrorKind::No) if the result has no controller, one that fails verification, or no
/// law for this reading. [`BadInput`](crate::ErrorKind::BadInput) if recovery is asked of a result that
/// was solved without it, or if it has levels.
pub fn schedule(
    result: &PumpResult,
    reading: &Rational,
    options: &ScheduleOptions,
    mut notify: impl FnMut(Notice),
) -> Result<Answer<Schedule>, Error> {
    let controller = SavedResult::open(result, &mut notify).controller_to_run(&mut notify)?;
    let AnyController::Plan(controller) = controller else {
        return Err(Error::bad_input(format!(
            "{} has levels, which switch on every reading and have no schedule; \
             `export --to csv` lists them",
            result.path.display()
        )));
    };
    let schedule = if options.recover {
        with_recovery(&controller, reading, &result.path)?
    } else {
        within_interval(&controller, reading)?
    };
    let is_recovery = !(controller.low..=controller.high).contains(&&schedule.start);

    let mut fields = schedule_json(controller.model, reading, &schedule);
    if options.recover {
        fields["recovery"] = json!(is_recovery);
    }
    let mut text = text::schedule(controller.model, reading, &schedule);
    if is_recovery {
        let [low, high] = [controller.low, controller.high].map(readable);
        text +=
            &format!("\nThis is a recovery law. It leads back into the interval [{low}, {high}].");
    }
    Ok(Answer::new(schedule, &fields, text))
}

fn within_interval(controller: &Controller<'_>, reading: &Rational) -> Result<Schedule, Error> {
    controller.schedule(reading).map_err(|fault| {
        if controller.schedule_or_recovery(reading).is_ok() {
            Error::no(format!(
                "{fault}. It has a recovery law for this one: add --recover"
            ))
        } else {
            Error::no(fault)
        }
    })
}

fn with_recovery(
    controller: &Controller<'_>,
    reading: &Rational,
    file: &Path,
) -> Result<Schedule, Error> {
    // A result with a guard was searched for recovery laws, even if it has none.
    if controller.recovery.is_empty() && controller.guard.is_none() {
        return Err(Error::bad_input(format!(
            "{} has no recovery laws; `solve --recover` adds any that there are",
            file.display()
        )));
    }
    controller.schedule_or_recovery(reading).map_err(|_| {
        Error::no(format!(
            "fault: the reading {} is out of range, and no recovery law leads from it back into \
             the interval; there are laws for {}",
            readable(reading),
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
