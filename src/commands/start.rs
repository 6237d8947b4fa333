//! The commands for getting started.

use serde_json::json;

use crate::cli::Init;
use crate::exit::{Exit, Failure};
use crate::output::{self, Destination, answer};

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
