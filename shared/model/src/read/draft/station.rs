//! Guessing a station from a log of its level and its pumps.
//!
//! The log shows how fast a pump moves the level. With the pump's flow that gives the area. With
//! only its status, every volume is in proportion to an area that has to be guessed.

use num_traits::{One, Zero};
use pumpsynth_logs::{Survey, Unit};
use pumpsynth_optimize::default_step;
use pumpsynth_qe::{Int, Rational, approximate, parse_number};

use crate::read::draft::demand_file::DemandFile;
use crate::read::draft::sizes::{Sizes, StationSizes};
use crate::read::draft::text::volume_unit;
use crate::read::error::{ModelError, Place};

/// With no flow in the log, the tank is taken to hold about so much for the levels that it shows.
const GUESSED_VOLUME: f64 = 1000.0;
/// The tank reaches below the lowest level and above the highest by these shares of their range.
const BEYOND_LEVELS: [f64; 2] = [0.5, 0.05];

pub(super) fn guess(survey: Survey) -> Result<(DemandFile, Sizes), ModelError> {
    let [lowest, highest] = survey.levels;
    let range = highest - lowest;
    let mut interpretation = survey.interpretation;

    // The model counts in the unit of the log's flows, or else in that of its volumes.
    let flow = survey
        .flow
        .map(|flow| flow * in_model(&interpretation.unit, &interpretation.unit));
    interpretation.unit = interpretation.unit.or(survey.volume_unit.clone());
    let area = match flow {
        _ if survey.holds_volumes => in_model(&survey.volume_unit, &interpretation.unit),
        Some(flow) => flow / survey.level_rate.abs(),
        None => 10_f64.powf((GUESSED_VOLUME / range).log10().round()),
    };
    let is_area_guessed = flow.is_none() && !survey.holds_volumes;
    if is_area_guessed && interpretation.is_on_clock {
        let is_in_feet = matches!(survey.level_unit, Some("ft" | "in"));
        interpretation.unit = Unit::parse(if is_in_feet { "ft3" } else { "m3" });
    }

    // The sensor's zero is the floor, unless levels lie below it.
    let bottom = (lowest - BEYOND_LEVELS[0] * range).max(lowest.min(0.0));
    let height = rounded(area * (highest + BEYOND_LEVELS[1] * range - bottom))?;
    let step = default_step(&height, 100);
    let bottom = (exactly(area * bottom, 9)? / &step).floor() * step;
    let rest = default_step(&survey.period, 48) * Int::from(2);
    let sizes = Sizes {
        tank: &bottom + &height,
        rate: rounded(area * survey.level_rate.abs())?,
        volume_error: default_step(&height, 400),
        time_error: &rest / Int::from(20),
        rest,
        station: Some(StationSizes {
            bottom,
            area: Some(rounded(area)?).filter(|_| !survey.holds_volumes),
            is_area_guessed,
            level_unit: survey.level_unit,
            count: interpretation.pumps.len(),
            empties: survey.level_rate < 0.0,
        }),
    };
    let file = DemandFile {
        is_log: true,
        is_in_hours: interpretation.is_on_clock,
        period: survey.period,
        interpretation,
    };
    Ok((file, sizes))
}

/// What converts the volume in a `unit` to that of a draft whose file is in `of_file`.
fn in_model(unit: &Option<Unit>, of_file: &Option<Unit>) -> f64 {
    let ratio = || {
        let of_model = Unit::parse(volume_unit(of_file.as_ref()?))?;
        Some(unit.as_ref()?.litres()? / of_model.litres()?)
    };
    approximate(&ratio().unwrap_or_else(Rational::one))
}

/// A size, to three digits.
fn rounded(size: f64) -> Result<Rational, ModelError> {
    match exactly(size, 2)? {
        size if size.is_zero() => Err(no_movement()),
        size => Ok(size),
    }
}

/// With so many digits after the first.
fn exactly(number: f64, digits: usize) -> Result<Rational, ModelError> {
    parse_number(&format!("{number:.digits$e}")).map_err(|_| no_movement())
}

fn no_movement() -> ModelError {
    Place::Demand(0..0).error("the level hardly moves, so no tank can be fitted")
}
