//! A first model for a file of demand. The demand is the file's; the tank and the pump are guesses that fit it.

use std::path::Path;

use num_traits::{Signed, Zero};
use pumpsynth_logs::{Cycle, File, Options, Reading, Subject, Unit};
use pumpsynth_optimize::default_step;
use pumpsynth_qe::{Int, Rational, parse_number, readable};

use crate::model::logged::{FileKeys, flag_options};
use crate::read::file::fault;
use crate::{DemandLog, LogOptions, Model, ModelError, Place, Source, Units};

/// A guard is ready for this many times the highest rate logged.
const GUARD_FACTOR: &str = "1.25";

/// A model that was written to fit a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Draft {
    /// The model file, with comments.
    pub text: String,
    /// What that text reads as, but for the sizes of the tank and the pump.
    pub model: Model,
}

/// What a first look at the file shows.
struct Survey {
    is_log: bool,
    reading: Reading,
    period: Rational,
    is_in_hours: bool,
}

/// The numbers that no file of demand tells.
struct Sizes {
    tank: Rational,
    rate: Rational,
    rest: Rational,
    volume_error: Rational,
    time_error: Rational,
}

impl Draft {
    /// Reads the file at `path`, which the model will name as `name`.
    pub fn fit(path: &Path, name: &str, given: &LogOptions) -> Result<Draft, ModelError> {
        let keys = given.keys();
        let survey = survey(path, &flag_options(&keys, &Units::default())?)
            .map_err(|error| fault(Subject::Demand, error))?;
        let write = |sizes: &Sizes, name: &str| model_text(&survey, &keys, sizes, name);

        // The sizes need the demand in the model's units, so a model with any sizes is read first.
        let one = || Rational::from(Int::from(1));
        let any = Sizes {
            tank: one(),
            rate: one(),
            rest: one(),
            volume_error: one(),
            time_error: Rational::zero(),
        };
        let trial = write(&any, &path.to_string_lossy());
        let mut source = Source::new(&trial);
        source.folder = Some(Path::new(""));
        let model = Model::read(&source)?;
        Ok(Draft {
            text: write(&Sizes::fitting(&model)?, name),
            model,
        })
    }
}

/// A file is a log if it has two complete cycles, or cannot be read as one cycle.
fn survey(path: &Path, options: &Options) -> Result<Survey, pumpsynth_logs::Error> {
    let file = File::open(path, options)?;
    let as_log = DemandLog::read(&file, options).and_then(|log| {
        let cycles = log.band(&Rational::zero(), &Int::from(1).into(), 0)?.cycles;
        let reading = log.reading().clone();
        let is_in_hours =
            reading.is_on_clock || (reading.time_columns.is_empty() && reading.unit.is_some());
        Ok((
            Survey {
                is_log: true,
                reading,
                period: log.period(),
                is_in_hours,
            },
            cycles,
        ))
    });
    let as_cycle = || {
        let Cycle { steps, reading, .. } = Cycle::read(&file, options)?;
        let period = steps[steps.len() - 1].until.clone();
        Ok::<_, pumpsynth_logs::Error>(Survey {
            is_log: false,
            is_in_hours: reading.is_on_clock,
            reading,
            period,
        })
    };
    match as_log {
        Ok((log, 1)) => as_cycle().or(Ok(log)),
        Ok((log, _)) => Ok(log),
        Err(error) => as_cycle().map_err(|_| error),
    }
}

fn exactly(decimal: &str) -> Rational {
    parse_number(decimal).expect("a constant is a number")
}

/// Rounded up to two digits.
fn round(number: Rational) -> Rational {
    let step = default_step(&number, 10);
    (number / &step).ceil() * step
}

impl Sizes {
    fn fitting(model: &Model) -> Result<Sizes, ModelError> {
        let period = model.period();
        let draw = model.draw();
        let [_, _, most] = model.drawn_in_cycle();
        if !most.is_positive() {
            return Err(Place::Demand(0..0)
                .error("nothing is drawn in its ordinary cycles, so no pump can be fitted"));
        }
        let spread = draw
            .iter()
            .map(|(_, [least, _, most])| most - least)
            .max()
            .unwrap_or_default();
        let mut from = Rational::zero();
        let mut guarded_draw = Rational::zero();
        let mut highest = Rational::zero();
        for peak in model
            .guard
            .as_ref()
            .map_or_else(|| model.highest_rates(), |demand| model.guard_rates(demand))
        {
            guarded_draw = guarded_draw + (&peak.until - &from) * &peak.rate;
            highest = highest.max(peak.rate);
            from = peak.until;
        }

        // The pump runs for at most half of an ordinary cycle, and outruns the guard's demand by a quarter.
        let rate = round((&most * Int::from(2)).max(&guarded_draw * exactly("1.25")) / period);
        let rest = default_step(period, 48) * Int::from(2);
        let mut sized = model.clone();
        sized.pump.rate = rate.clone();
        sized.pump.min_off = rest.clone();
        sized.uncertainty.volume = Rational::zero();
        sized.tank.max = &guarded_draw * Int::from(10);
        let levels = sized.guard_levels().and_then(Result::ok);
        let reserve =
            levels.map_or_else(|| &highest * &rest, |levels| levels.low_range()[1].clone());
        let tank = round(reserve + most * exactly("0.6") + (spread + &rate * &rest) * Int::from(2));
        Ok(Sizes {
            volume_error: default_step(&tank, 400),
            time_error: &rest / Int::from(20),
            tank,
            rate,
            rest,
        })
    }
}

/// Cubic metres for a file in metric units, and else the nearest common unit of its own kind.
fn volume_unit(of_file: &Unit) -> &'static str {
    let is_multiple = |name: &&str| {
        let ratio = Unit::parse(name).and_then(|unit| Some(of_file.litres()? / unit.litres()?));
        ratio.is_some_and(|ratio| ratio.is_integer())
    };
    let is_litres_slowly = of_file
        .litres()
        .is_some_and(|litres| *litres < Int::from(1000).into())
        && of_file
            .seconds()
            .is_none_or(|seconds| *seconds > Int::from(1).into());
    let metric = if is_litres_slowly { "L" } else { "m3" };
    ["ft3", "gal", "igal"]
        .into_iter()
        .find(is_multiple)
        .unwrap_or(metric)
}

fn model_text(survey: &Survey, given: &FileKeys, sizes: &Sizes, name: &str) -> String {
    let quoted = |text: &str| toml::Value::from(text).to_string();
    let number = |value: &Rational| {
        Some(readable(value))
            .filter(|text| !text.contains('/'))
            .unwrap_or(quoted(&readable(value)))
    };
    let units = match &survey.reading.unit {
        _ if !survey.is_in_hours => String::new(),
        Some(unit) => format!(
            "[units]\nvolume = \"{}\"\ntime = \"h\"\n\n",
            volume_unit(unit)
        ),
        None => "[units]\ntime = \"h\"  # The file names no unit, so volumes are in its own.\n\n"
            .to_owned(),
    };

    let mut keys = given.clone();
    keys.remove("period");
    keys.entry("column".to_owned())
        .or_insert_with(|| survey.reading.column.clone());
    keys.extend(
        survey
            .reading
            .sheet
            .clone()
            .map(|sheet| ("sheet".to_owned(), sheet)),
    );
    let keys: String = keys
        .iter()
        .map(|(key, value)| format!("{key} = {}\n", quoted(value)))
        .collect();
    let file_key = if survey.is_log { "log" } else { "csv" };
    let guard = match survey.is_log {
        true => format!(
            "\n[guard]\nfactor = {GUARD_FACTOR}  # Keep the tank under this many times the highest rates logged.\n"
        ),
        false => String::new(),
    };

    let [tank, rate, rest, volume_error, time_error, period] = [
        &sizes.tank,
        &sizes.rate,
        &sizes.rest,
        &sizes.volume_error,
        &sizes.time_error,
        &survey.period,
    ]
    .map(number);
    format!(
        "# The demand is from the file. The tank, the pump and the errors are guesses that fit it: put in your own.

{units}[tank]
min = 0
max = {tank}

[pump]
rate = {rate}
activations = 3  # The most runs in a cycle.
min_on = {rest}
min_off = {rest}
# power = 1  # The energy used in one unit of time. A tariff needs it.

[uncertainty]
volume = {volume_error}  # How far a reading of the level may be off.
time = {time_error}  # How early or late a switch may come.
margin = \"worst-case\"

[demand]
{file_key} = {}
{keys}period = {period}
{guard}
# Without this table, the mean volume is kept low.
# [cost]
# tariff = [{{ until = {}, price = 0.1 }}, {{ until = {period}, price = 0.2 }}]
",
        quoted(name),
        number(&(&survey.period / Int::from(4)))
    )
}
