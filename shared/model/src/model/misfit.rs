//! Whether a file of demand goes with the plant.

use pumpsynth_qe::{approximate, rounded};

use crate::model::Model;

/// A pump or a tank is hardly ever so many times larger than a cycle's draw.
const UNLIKELY_RATIO: f64 = 300.0;

impl Model {
    /// A warning if a file draws so much or so little in a cycle that its column or its unit is
    /// probably wrong.
    pub(crate) fn misfit(&self, drawn: f64) -> Option<String> {
        let station = self.station();
        let rate = station.stage(station.duty()).rate.range().most;
        let pumped = approximate(&(rate * self.period()));
        let held = approximate(&self.tank.height());
        let beside = if drawn > pumped {
            format!("more than the {} that can be pumped", rounded(pumped))
        } else if drawn * UNLIKELY_RATIO < pumped {
            format!(
                "next to nothing beside the {} that can be pumped",
                rounded(pumped)
            )
        } else if drawn * UNLIKELY_RATIO < held {
            format!(
                "next to nothing beside the {} that the tank holds",
                rounded(held)
            )
        } else {
            return None;
        };
        Some(format!(
            "the file's demand comes to {} a cycle, which is {beside}; check its column and its unit",
            rounded(drawn)
        ))
    }
}
