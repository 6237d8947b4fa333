//! The commands for getting started.

use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use crate::cli::{Cli, Init};
use crate::destination::Destination;
use crate::exit::{Exit, Failure};
use crate::output::{self, answer};

const STARTER: &str = include_str!("../../examples/oil-pump.toml");

pub(super) fn init(args: &Init, json: bool) -> Result<Exit, Failure> {
    let Some(path) = args.file.as_deref().filter(|path| path.as_os_str() != "-") else {
        return answer(json, &json!({ "text": STARTER }), STARTER);
    };
    if path.is_file() {
        return Err(Failure::bad_input(format!("{} exists already, and was left as it is", path.display())));
    }
    Destination::new(path, &[])?.write(|file| file.write_all(STARTER.as_bytes()))?;
    output::wrote(json, path)
}

pub(super) fn completions(shell: Shell, json: bool) -> Result<Exit, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), env!("CARGO_BIN_NAME"), &mut script);
    let script = String::from_utf8_lossy(&script);
    answer(json, &json!({ "text": script }), &script)
}
