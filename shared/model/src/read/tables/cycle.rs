//! The `[cycle]` table.

use num_traits::Zero;
use pumpsynth_qe::{Int, Rational, readable};
use serde_json::{Value, json};

use crate::model::cycle::Start;
use crate::read::error::ModelError;
use crate::read::field::{Field, Table};
use crate::read::source::Source;
use crate::read::stored::{if_given, unless_zero, without_nulls};

const KEYS: [&str; 2] = ["start", "step"];
/// Each start that `"best"` tries is a search of its own. This is a day in steps of five minutes.
pub(super) const MAX_STARTS: u32 = 288;

pub(crate) fn read<'a>(
    root: &Table<'a>,
    period: &Rational,
    source: &Source<'a>,
) -> Result<Start, ModelError> {
    let table = root.optional_table("cycle", &KEYS)?;
    let step = match &table {
        Some(table) => table.read_optional("step", |step| read_step(&step, period))?,
        None => None,
    };
    let flag = root.flag("--cycle-start", source.cycle_start);
    let Some(start) = flag.or_else(|| table?.optional("start")) else {
        return Ok(Start::At(Rational::zero()));
    };
    match start.word().as_deref() {
        Some("best") => Ok(Start::Best { step }),
        Some(_) => Err(start.error("must be a number, a clock time like \"06:30\", or \"best\"")),
        None => Ok(Start::At(start.time_within(period)? % period)),
    }
}

fn read_step(field: &Field<'_>, period: &Rational) -> Result<Rational, ModelError> {
    field.duration()?;
    let finest = period / Int::from(MAX_STARTS);
    let must_be = format!(
        "at least {}, which gives {MAX_STARTS} starts to try",
        readable(&finest)
    );
    field.time_that(|step| *step >= finest, &must_be)
}

pub(crate) fn store(start: &Start) -> Option<Value> {
    match start {
        Start::At(time) => unless_zero(time).map(|time| json!({ "start": time })),
        Start::Best { step } => {
            let keys = json!({ "start": "best", "step": if_given(step) });
            Some(without_nulls(keys))
        }
    }
}
