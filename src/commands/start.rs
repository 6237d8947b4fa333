//! The commands for getting started.

use std::path::{Path, PathBuf};

use clap::CommandFactory;
use clap_complete::Shell;
use pumpsynth_plant::Draft;
use serde_json::json;

use crate::cli::{Cli, Init};
use crate::exit::{Exit, Failure};
use crate::input::{folder_of, tell_demand};
use crate::output::{self, Destination};
use crate::text::Diagnostic;

const STARTER: &str = include_str!("../../examples/oil-pump.toml");

pub(super) fn init(args: &Init, json: bool) -> Result<Exit, Failure> {
    let Some(path) = args.file.as_deref().filter(|path| path.as_os_str() != "-") else {
        let text = first_model(args, Path::new(""))?;
        return output::answer(json, &json!({ "text": text }), &text);
    };
    if path.is_file() {
        return Err(Failure::bad_input(format!(
            "{} exists already, and was left as it is",
            path.display()
        )));
    }
    let destination = Destination::new(path, &[])?;
    let text = first_model(args, folder_of(path))?;
    destination.write(|file| file.write_all(text.as_bytes()))?;
    output::wrote(json, path)
}

/// The text of a model to be kept in `folder`: one fitted to `--from`, or else the starter.
fn first_model(args: &Init, folder: &Path) -> Result<String, Failure> {
    let Some(log) = &args.from else {
        return Ok(STARTER.to_owned());
    };
    let mut options = args.log.options();
    if let Some(period) = &args.period {
        options.set("period", period);
    }
    let file = log.display().to_string();
    let draft = Draft::fit(log, &path_in_model(folder, log)?, &options)
        .map_err(|error| Failure::bad_input(Diagnostic::in_data_file(&error, &file)))?;
    tell_demand(&draft.model);
    output::warn_all(&draft.model.warnings());
    Ok(draft.text)
}

/// The path by which a model in `folder` names a file.
fn path_in_model(folder: &Path, file: &Path) -> Result<String, Failure> {
    let resolved_file = resolved(file)?;
    let path = if file.is_absolute() || folder.as_os_str().is_empty() {
        file.to_owned()
    } else {
        relative_path(&resolved(folder)?, &resolved_file)
    };
    match path.to_str() {
        Some(text) => Ok(text.to_owned()),
        None => Err(Failure::bad_input(format!(
            "a model cannot name {}, which is not UTF-8",
            path.display()
        ))),
    }
}

/// The absolute path, with links followed, of something that must exist.
fn resolved(path: &Path) -> Result<PathBuf, Failure> {
    let found = Path::new(".").join(path).canonicalize();
    found.map_err(|cause| Failure::bad_input(format!("cannot read {}: {cause}", path.display())))
}

/// The way from a folder to a file: up to the last folder that they share, then down.
fn relative_path(folder: &Path, file: &Path) -> PathBuf {
    let steps = folder.iter().zip(file);
    let shared = steps.take_while(|(one, other)| one == other).count();
    let mut path = PathBuf::new();
    path.extend(folder.iter().skip(shared).map(|_| ".."));
    path.extend(file.iter().skip(shared));
    path
}

pub(super) fn completions(shell: Shell, json: bool) -> Result<Exit, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut Cli::command(),
        env!("CARGO_BIN_NAME"),
        &mut script,
    );
    let script = String::from_utf8_lossy(&script);
    output::answer(json, &json!({ "text": script }), &script)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_goes_up_only_to_the_shared_folder() {
        let log = Path::new("/site/logs/meter.csv");
        let from = |folder: &str| relative_path(Path::new(folder), log);
        assert_eq!(from("/site/logs"), Path::new("meter.csv"));
        assert_eq!(from("/site/models/new"), Path::new("../../logs/meter.csv"));
    }
}
