//! Answers and errors as text for people. Nothing here prints, and the report uses the same words.
//!
//! | File | Puts into words |
//! |---|---|
//! | `result` | A pump model's result, with its controller |
//! | `facts` | The table at the head of that result |
//! | `levels` | A table of levels, and what is proved of its guard |
//! | `verdict` | What has been proved of a controller |
//! | `controller` | One schedule, or a simulation |
//! | `replay` | A replay |
//! | `demand` | A model's demand as it was read |
//! | `solution` | The answer to a script |
//! | `sweep` | The points of a sweep |
//! | `jobs` | The state of jobs and workers |
//! | `diagnostic` | An error at a place in a file |
//! | `layout` | Tables, and users' own words |
//! | `numbers` | Numbers, units and formulas |
//! | `spans` | The readings of pieces, and their values at the ends |
//! | `clock` | Times, as the model's clock shows them |

mod clock;
mod controller;
mod demand;
mod diagnostic;
mod facts;
mod jobs;
mod layout;
pub(crate) mod levels;
mod numbers;
pub(crate) mod replay;
mod result;
mod solution;
mod spans;
pub(crate) mod sweep;
mod verdict;

use pumpsynth_plant::Document;
use pumpsynth_proto::latest::JobStatus;

pub(crate) use clock::{Clock, DAYS};
pub(crate) use controller::{schedule, simulation};
pub(crate) use demand::{demand, demand_summary, holds_word};
pub(crate) use diagnostic::{Diagnostic, file_and_line, line_of};
pub(crate) use facts::{facts, units};
pub(crate) use jobs::best;
pub use jobs::{job, moment, overview};
pub use layout::escaped;
pub(crate) use layout::{capitalised, quoted};
pub(crate) use numbers::{
    a_year, in_unit, is_short, level_at, measured, polynomial_in_v0, with_unit,
};
pub(crate) use solution::solution;
pub(crate) use spans::{inequalities, readings_with_laws, times_at_ends, values_at_ends};
pub(crate) use verdict::{nothing_stable, scope, verification};

use crate::verified::SafetyVerdict;

/// A pump model's result. `job` supplies the times of the stages.
pub(crate) fn pump_result(
    document: &Document,
    safety: Option<&SafetyVerdict>,
    job: Option<&JobStatus>,
) -> String {
    let mut text = result::result(document, safety);
    text.extend(job.map(jobs::stage_times));
    text
}
