//! What each of a station's pumps did.

use pumpsynth_control::simulation::Caller;
use pumpsynth_qe::approximate;
use serde::Serialize;

use crate::model::Model;
use crate::model::control::Policy;

/// What one pump did over a whole run.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PumpUse {
    /// For how long it ran. A model with no unit of time is taken to be in hours.
    pub hours: f64,
    /// How often it was started.
    pub starts: u64,
    /// Its shortest run that ended, in the model's unit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shortest_run: Option<f64>,
}

impl PumpUse {
    /// All the pumps under levels, and none under a plan.
    pub(crate) fn all(model: &Model, caller: &Caller<'_>) -> Vec<PumpUse> {
        let hour = model.units.hour().as_ref().map_or(1.0, approximate);
        let records = caller.pumps().into_iter();
        let pumps = records.map(|record| PumpUse {
            hours: record.running_time / hour,
            starts: record.starts,
            shortest_run: record.shortest_run,
        });
        pumps.filter(|_| model.policy() == Policy::Levels).collect()
    }
}
