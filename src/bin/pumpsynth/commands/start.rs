//! The commands for getting started.

use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use pumpsynth::{InitOptions, Input};
use serde_json::json;

use crate::cli::{Cli, Init, ModelArgs};
use crate::exit::{Exit, Failure};
use crate::output::{self, notices};

pub(super) fn init(args: &Init, json: bool) -> Result<Exit, Failure> {
    let file = args.file.as_deref().filter(|path| path.as_os_str() != "-");
    if let Some(path) = file.filter(|path| path.is_file()) {
        return Err(Failure::bad_input(format!(
            "{} exists already, and was left as it is",
            path.display()
        )));
    }
    let mut options = InitOptions::default();
    options.from.clone_from(&args.from);
    options.log = args.log.options();
    if let Some(period) = &args.period {
        options.log.set("period", period);
    }
    if let Some(folder) = file.and_then(Path::parent) {
        options.folder = folder.to_owned();
    }
    output::text_to(file, &[], json, || pumpsynth::init(&options, notices()))
}

pub(super) fn demand(args: &ModelArgs, json: bool) -> Result<Exit, Failure> {
    let input = Input::read(&args.model, notices())?;
    let answer = pumpsynth::demand(&input, &args.overrides(), notices())?;
    output::show(json, &answer)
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
