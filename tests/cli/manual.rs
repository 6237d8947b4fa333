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

/// Checks that every line of a page's output blocks was printed, in the same order.
fn assert_shown(page: &str, printed: &str) {
    let shown = ["text", "st"]
        .map(|language| blocks(page, language).concat())
        .concat();
    let mut unread = printed.lines();
    for line in shown.lines() {
        assert!(
            unread.any(|each| each == line),
            "{page} shows {line:?}, but the commands give\n{printed}"
        );
    }
}

#[test]
fn the_tutorial_goes_from_a_log_to_structured_text() {
    let scratch = Scratch::new();
    let printed = follow("docs/tutorial.md", &scratch).out + &scratch.read("district.st");
    assert_shown("docs/tutorial.md", &printed);
    assert!(
        printed.contains("END_FUNCTION_BLOCK") && scratch.read("district.html").contains("<svg")
    );
}

#[test]
fn the_worked_example_shows_real_output() {
    let scratch = Scratch::new();
    let printed = follow("docs/how-it-works.md", &scratch).out;
    assert_shown("docs/how-it-works.md", &printed);
    assert_shown("README.md", &printed);
}

#[test]
fn the_other_pages_work() {
    let scratch = Scratch::new();
    follow("docs/install.md", &scratch).prints("215273/28600");
    follow("docs/checking.md", &scratch).prints("never left the tank");
    follow("docs/model.md", &scratch).prints("start_2_level");
    follow("docs/prices.md", &scratch).prints("A new table was loaded each day");
    follow("docs/files.md", &scratch).prints("the demand as read");
    follow("docs/sweeps.md", &scratch).prints("infeasible");
    follow("docs/smtlib.md", &scratch).prints("215273/28600");
    let model = blocks("docs/model.md", "toml");
    crate::support::run_on("solve -", &model[0]).exits(0);
    let with_tariff = model[..2].concat();
    crate::support::run_on("solve -", &with_tariff).exits(0);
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

/// Where a path in the docs may lead. `model/encode` is short for `shared/model/src/encode`.
fn exists_in_project(path: &str) -> bool {
    let in_library = format!("shared/{}", path.replacen('/', "/src/", 1));
    let in_machine = format!("coordinator/src/machine/{path}");
    [path, &in_library, &in_machine]
        .iter()
        .any(|place| in_project(place).exists())
}

#[test]
fn the_maps_name_only_files_that_exist() {
    for page in ["ARCHITECTURE.md", "CONTRIBUTING.md", "docs/method.md"] {
        let text = std::fs::read_to_string(in_project(page)).unwrap();
        let quoted = text.split('`').skip(1).step_by(2);
        let is_path = |words: &&str| words.contains('/') && !words.contains(' ');
        let paths: Vec<&str> = quoted.filter(is_path).collect();
        assert!(!paths.is_empty(), "{page}");
        for path in paths {
            assert!(exists_in_project(path), "{page} names {path}");
        }
    }
}
