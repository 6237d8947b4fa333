//! Running the binary as a user would. Each test program uses its own part of this.
#![allow(dead_code)]

pub(crate) mod large;
pub(crate) mod results;
pub(crate) mod service;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

/// A path inside the checkout.
pub(crate) fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The binary, started in the checkout, with nothing from the tester's own environment.
pub(crate) fn command(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pumpsynth"));
    command
        .args(args)
        .current_dir(in_project(""))
        .stdin(Stdio::null());
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("PUMPSYNTH_"))
    {
        command.env_remove(name);
    }
    command
}

/// What a finished process left.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

/// Runs any program to its end.
#[track_caller]
pub(crate) fn finish(command: &mut Command) -> Run {
    let output = command
        .output()
        .unwrap_or_else(|cause| panic!("cannot run {:?}: {cause}", command.get_program()));
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Run {
        code: output.status.code(),
        out: text(&output.stdout),
        err: text(&output.stderr),
    }
}

/// Runs the binary with arguments separated by spaces.
#[track_caller]
pub(crate) fn run(line: &str) -> Run {
    finish(&mut command(&line.split_whitespace().collect::<Vec<_>>()))
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Asserts that standard error holds a text.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Run {
        assert!(self.err.contains(text), "expected {text:?} in {self:#?}");
        self
    }

    /// Asserts that standard output holds a text.
    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Run {
        assert!(self.out.contains(text), "expected {text:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|cause| panic!("{cause}: {self:#?}"))
    }
}

/// L, U and the value of a result document, exactly.
#[track_caller]
pub(crate) fn optimum(document: &Value) -> [&str; 3] {
    let parts = [
        &document["interval"]["low"],
        &document["interval"]["high"],
        &document["value"],
    ];
    parts.map(|number| {
        number["exact"]
            .as_str()
            .unwrap_or_else(|| panic!("no optimum in {document}"))
    })
}

/// The paper's answer for `examples/oil-pump.toml`, as [`optimum`] gives it.
pub(crate) const OIL_PUMP: [&str; 3] = ["51/10", "15/2", "215273/28600"];

/// Cells, evaluated, reused and pruned.
#[track_caller]
pub(crate) fn counts(document: &Value) -> [u64; 4] {
    ["cells", "evaluated", "reused", "pruned"]
        .map(|key| document["search"][key].as_u64().expect("a count"))
}

/// A folder that goes away with the test.
pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    /// Writes a file, and returns its path.
    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }
}

/// The text of a file in `examples`.
pub(crate) fn example(name: &str) -> String {
    std::fs::read_to_string(in_project("examples").join(name)).unwrap()
}

/// Runs the binary with a text on its standard input.
#[track_caller]
pub(crate) fn run_on(line: &str, input: &str) -> Run {
    let scratch = Scratch::new();
    let input = std::fs::File::open(scratch.write("input", input)).unwrap();
    finish(command(&line.split_whitespace().collect::<Vec<_>>()).stdin(input))
}

/// The float in a JSON number.
pub(crate) fn approx(number: &Value) -> f64 {
    number["approx"].as_f64().unwrap()
}
