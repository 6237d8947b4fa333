//! The request of a sweep. The model's files are read here, and workers set the keys.
//!
//! Most keys can be set in one model that holds what its files say. A key such as `demand.scale`
//! changes what is taken from a file, so each combination of those keys has a model of its own.

use std::fs;
use std::path::PathBuf;

use pumpsynth_plant::{Model, ModelError, Policy, Source};
use pumpsynth_proto::latest::{SubmitRequest, Sweep, sweep};
use pumpsynth_qe::readable;

use super::files::Input;
use super::model::{MAX_INLINED_BYTES, named_files, request_as_written, tell_demand};
use crate::error::Error;
use crate::frontend;
use crate::notice::{Notice, Notify};
use crate::options::{Overrides, Search, search_request};
use crate::sweep::Axis;
use crate::text::in_unit;

/// A longer file is streamed from the disk for each model.
const MAX_HELD_BYTES: u64 = 256 << 20;
/// A coordinator that knows no sweeps reads this as a model, and names the key in its refusal.
const FOR_EARLIER_RELEASES: &str = "sweep = \"needs a later release of the coordinator\"";
const SAME_POWER: &str = "`pump.power` is the same for every `pump.rate`, so a larger pump also seems \
                          more efficient; vary both to compare real pumps";

/// All that a coordinator needs to know of a sweep, and the files that were read.
#[doc(hidden)]
pub fn read_sweep(
    input: &Input,
    overrides: &Overrides,
    axes: &[Axis],
    search: &Search,
    mut notify: impl FnMut(Notice),
) -> Result<(SubmitRequest, Vec<PathBuf>), Error> {
    check_keys(axes, overrides)?;
    let mut request = request_as_written(input, overrides);
    request.search = Some(search_request(search));
    let mut source = frontend::source_of(&request).map_err(Error::bad_input)?;
    source.folder = Some(input.folder());
    source.policy = overrides.policy.as_deref();

    let axis = |axis: &Axis| sweep::Axis {
        key: axis.key.clone(),
        values: axis.values.iter().map(readable).collect(),
        chooses_model: source.bears_on_files(&axis.key),
    };
    let mut sweep = Sweep {
        axes: axes.iter().map(axis).collect(),
        ..Sweep::default()
    };
    let points = count_points(&sweep)?;

    let mut files = named_files(&input.text, input.folder());
    let has_many_models = sweep.axes.iter().any(|axis| axis.chooses_model);
    let held = Vec::from_iter(files.iter().filter(|_| has_many_models).filter_map(hold));
    source.held = &held;
    let (models, first, mut warnings) = read_models(&sweep, &source, &request)?;
    tell_demand(&first, &mut notify);
    if first.policy() == Policy::Levels {
        warnings.extend(frontend::unused_flags(&request));
    }
    warn_once(&warnings, &mut notify);

    sweep.models = models;
    sweep.name = name(&first, input);
    sweep.value_name = value_name(&first);
    check_ends(&request, &sweep, points)?;
    let varies = |key: &str| {
        axes.iter()
            .any(|axis| axis.key == key && axis.values.len() > 1)
    };
    if varies("pump.rate") && !varies("pump.power") && !first.cost().tariff.is_empty() {
        notify(Notice::Warning(SAME_POWER.into()));
    }

    request.text = FOR_EARLIER_RELEASES.into();
    request.sweep = Some(sweep);
    files.push(input.path.clone());
    Ok((request, files))
}

/// Each key must be set by one axis, and by no flag.
fn check_keys(axes: &[Axis], overrides: &Overrides) -> Result<(), Error> {
    let flags = [
        ("grid.step", "--step", &overrides.step),
        ("pump.activations", "--activations", &overrides.activations),
        ("uncertainty.margin", "--margin", &overrides.margin),
        ("cycle.start", "--cycle-start", &overrides.cycle_start),
    ];
    if axes.is_empty() {
        return Err(Error::bad_input("a sweep needs a key to vary; give --set"));
    }
    for (index, Axis { key, .. }) in axes.iter().enumerate() {
        let is_repeated = axes[..index].iter().any(|earlier| earlier.key == *key);
        let flag = (flags.iter()).find(|(other, _, value)| other == key && value.is_some());
        let rival = flag.map(|(_, flag, _)| *flag);
        if let Some(rival) = rival.or(is_repeated.then_some("another --set")) {
            let message = format!("`{key}` is given both by --set and by {rival}");
            return Err(Error::bad_input(message));
        }
    }
    Ok(())
}

/// A file with its bytes. One that cannot be read is left to the reader, which says why.
fn hold(path: &PathBuf) -> Option<(PathBuf, Vec<u8>)> {
    let file = fs::metadata(path).ok()?;
    if !file.is_file() || file.len() > MAX_HELD_BYTES {
        return None;
    }
    Some((path.clone(), fs::read(path).ok()?))
}

/// A sweep's models as they are sent, the first that could be read, and the warnings of all.
fn read_models(
    sweep: &Sweep,
    source: &Source<'_>,
    request: &SubmitRequest,
) -> Result<(Vec<sweep::Model>, Model, Vec<String>), Error> {
    let located = |error: ModelError| Error::bad_input(frontend::locate(&error, source, request));
    let mut choices = Sweep::default();
    let mut missing = Vec::new();
    for axis in sweep.axes.iter().cloned() {
        if axis.chooses_model {
            choices.axes.push(axis);
        } else if !source.has_key(&axis.key).map_err(located)? {
            missing.push(axis);
        }
    }
    let count = count_points(&choices)?;

    let mut models = Vec::new();
    let mut warnings = Vec::new();
    let mut bytes = 0;
    let mut add_model = |choice: u32| {
        let chosen = (choices.values_at(choice)).map(|(axis, value)| (&*axis.key, value));
        let chosen = Vec::from_iter(chosen);
        let mut source = source.clone();
        source.settings = &chosen;
        let model = read_with_missing(&source, &missing);
        let mut sent = sweep::Model::default();
        match &model {
            Ok(model) => sent.text = model.to_vary(&source).map_err(located)?,
            Err(error) => sent.fault.clone_from(&error.message),
        }
        bytes += (sent.text.len() + sent.fault.len()) as u64;
        check_size(&choices, count, bytes / u64::from(choice + 1))?;
        models.push(sent);
        warnings.extend(model.iter().flat_map(Model::warnings));
        Ok::<_, Error>(model)
    };

    let mut first = add_model(0)?;
    for choice in 1..count {
        let model = add_model(choice)?;
        if first.is_err() && model.is_ok() {
            first = model;
        }
    }
    Ok((models, first.map_err(located)?, warnings))
}

fn count_points(sweep: &Sweep) -> Result<u32, Error> {
    let points = sweep.count_points();
    points.map_err(|cause| Error::bad_input(cause.0))
}

/// Passes on each warning once, however many models gave it.
fn warn_once(warnings: &[String], notify: Notify<'_>) {
    for (index, warning) in warnings.iter().enumerate() {
        if !warnings[..index].contains(warning) {
            notify(Notice::Warning(warning.clone()));
        }
    }
}

/// A key that the file lacks may be required, or may decide the policy. So the model is read with the
/// last value of each such axis, or if that fails with the first.
fn read_with_missing(source: &Source<'_>, missing: &[sweep::Axis]) -> Result<Model, ModelError> {
    let read = |end: fn(&[String]) -> Option<&String>| {
        let mut settings = source.settings.to_vec();
        for axis in missing {
            settings.extend(end(&axis.values).map(|value| (&*axis.key, &**value)));
        }
        let mut source = source.clone();
        source.settings = &settings;
        Model::read(&source)
    };
    match read(<[_]>::last) {
        Err(_) if !missing.is_empty() => read(<[_]>::first),
        model => model,
    }
}

/// Fails if `count` models of `each` bytes would be too large.
fn check_size(choices: &Sweep, count: u32, each: u64) -> Result<(), Error> {
    if each * u64::from(count) <= MAX_INLINED_BYTES {
        return Ok(());
    }
    let keys = Vec::from_iter(choices.axes.iter().map(|axis| format!("`{}`", axis.key)));
    let limit = MAX_INLINED_BYTES >> 20;
    Err(Error::bad_input(match count {
        1 => format!("the model is larger than the limit of {limit} MiB once its files are read"),
        _ => format!(
            "each value of {} takes its own copy of the model's files, and only about {} of the \
             {count} fit in the limit of {limit} MiB; give fewer",
            keys.join(" and "),
            MAX_INLINED_BYTES / each
        ),
    }))
}

/// Refuses a sweep whose first and last points are invalid for the same reason, such as a key that
/// takes no number.
fn check_ends(request: &SubmitRequest, sweep: &Sweep, points: u32) -> Result<(), Error> {
    match [0, points - 1].map(|point| frontend::model_at(request, sweep, point)) {
        [Err(first), Err(last)] if first == last => Err(Error::bad_input(first)),
        _ => Ok(()),
    }
}

fn name(model: &Model, input: &Input) -> String {
    let file = input.path.file_stem().and_then(|stem| stem.to_str());
    let name = model.name().or(file.filter(|file| *file != "-"));
    name.unwrap_or("Unnamed model").to_owned()
}

fn value_name(model: &Model) -> String {
    let cost = model.cost();
    let name = match (model.policy(), cost.is_mean_volume()) {
        (Policy::Plan, _) => format!("Worst {} of a cycle", cost.name()),
        (_, true) => "Mean volume".to_owned(),
        (_, false) => format!("Mean {} of a cycle", cost.name()),
    };
    let unit = match cost.is_mean_volume() {
        true => model.units().volume(),
        false => model.units().currency(),
    };
    in_unit(&name, unit)
}
