//! The commands in the manual.

use std::path::Path;
use std::process::Command;

use crate::support::{Run, Scratch, finish, in_project};

fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(in_project(page)).unwrap();
    text.split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect()
}

/// Runs a page's shell blocks in a folder that has only the examples.
fn follow(page: &str, scratch: &Scratch) -> Run {
    let binary = Path::new(env!("CARGO_BIN_EXE_pumpsynth")).parent().unwrap();
    let script = format!(
        "PATH=\"$0:$PATH\"; cp -R \"$1\" .\n{}",
        blocks(page, "sh").concat()
    );
    finish(
        Command::new("sh")
            .args(["-ec", &script])
            .arg(binary)
            .arg(in_project("examples"))
            .current_dir(scratch.path("")),
    )
    .exits(0)
}

#[test]
fn the_tutorial_goes_from_a_log_to_structured_text() {
    let scratch = Scratch::new();
    let printed = follow("docs/tutorial.md", &scratch).out + &scratch.read("district.st");
    let shown = ["text", "st"]
        .map(|language| blocks("docs/tutorial.md", language).concat())
        .concat();
    let mut unread = printed.lines();
    for line in shown.lines() {
        assert!(
            unread.any(|each| each == line),
            "the tutorial shows {line:?}, but the commands give\n{printed}"
        );
    }
    assert!(
        printed.contains("END_FUNCTION_BLOCK") && scratch.read("district.html").contains("<svg")
    );
}

#[test]
fn the_other_pages_work() {
    let scratch = Scratch::new();
    follow("docs/install.md", &scratch).prints("215273/28600");
    follow("docs/replay.md", &scratch).prints("never left the tank");
    follow("docs/files.md", &scratch).prints("the demand as read");
    follow("docs/smtlib.md", &scratch).prints("215273/28600");
    crate::support::run_on("solve -", &blocks("docs/model.md", "toml")[0]).exits(0);
}

#[test]
fn the_readme_lists_every_page() {
    let readme = std::fs::read_to_string(in_project("README.md")).unwrap();
    let (_, table) = readme.split_once("| Page |").unwrap();
    let names = std::fs::read_dir(in_project("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name());
    for page in names
        .filter_map(|name| name.into_string().ok())
        .filter(|name| name.ends_with(".md"))
    {
        assert!(table.contains(&format!("(docs/{page})")), "{page}");
    }
}
