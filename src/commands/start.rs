//! The commands for getting started.

use std::ffi::OsStr;
use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use pumpsynth_plant::Draft;
use serde_json::json;

use crate::cli::{Cli, Init};
use crate::destination::Destination;
use crate::exit::{Exit, Failure};
use crate::input::{folder_of, in_file};
use crate::output::{self, answer};
use crate::text;

const STARTER: &str = include_str!("../../examples/oil-pump.toml");

pub(super) fn init(args: &Init, json: bool) -> Result<Exit, Failure> {
    let path = args.file.as_deref().filter(|path| path.as_os_str() != "-");
    if let Some(path) = path.filter(|path| path.is_file()) {
        return Err(Failure::bad_input(format!(
            "{} exists already, and was left as it is",
            path.display()
        )));
    }
    let destination = path.map(|path| Destination::new(path, &[])).transpose()?;
    let text = match &args.from {
        Some(log) => fitted(log, path.map_or(Path::new(""), folder_of), args)?,
        None => STARTER.to_owned(),
    };
    let Some((path, destination)) = path.zip(destination) else {
        return answer(json, &json!({ "text": text }), &text);
    };
    destination.write(|file| file.write_all(text.as_bytes()))?;
    output::wrote(json, path)
}

/// A model for a file of demand, to be kept in `folder`.
fn fitted(log: &Path, folder: &Path, args: &Init) -> Result<String, Failure> {
    let mut options = args.log.options();
    args.period
        .iter()
        .for_each(|period| options.set("period", period));
    let refuse = |error| Failure::bad_input(in_file(&error, &log.display().to_string()));
    let draft = Draft::fit(log, &path_from(folder, log)?, &options).map_err(refuse)?;
    text::demand_summary(&draft.model).inspect(|summary| output::tell("demand", summary));
    draft
        .model
        .warnings()
        .iter()
        .for_each(|warning| output::tell("warning", warning));
    Ok(draft.text)
}

/// The path that leads from a folder to a file, as a model writes it.
fn path_from(folder: &Path, file: &Path) -> Result<String, Failure> {
    let resolved = |path: &Path| {
        let found = Path::new(".").join(path).canonicalize();
        found
            .map_err(|cause| Failure::bad_input(format!("cannot read {}: {cause}", path.display())))
    };
    let whole = resolved(file)?;
    let path = match file.is_absolute() || folder.as_os_str().is_empty() {
        true => file.to_owned(),
        false => {
            let folder = resolved(folder)?;
            let shared = folder
                .iter()
                .zip(&whole)
                .take_while(|(one, other)| one == other)
                .count();
            let up = folder.iter().skip(shared).map(|_| OsStr::new(".."));
            up.chain(whole.iter().skip(shared)).collect()
        }
    };
    let unwritable = || {
        Failure::bad_input(format!(
            "a model cannot name {}, which is not UTF-8",
            path.display()
        ))
    };
    path.to_str().map(str::to_owned).ok_or_else(unwritable)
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
    answer(json, &json!({ "text": script }), &script)
}
