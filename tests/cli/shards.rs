//! `solve --shard` and `merge`.

use crate::support::{Scratch, run};

fn part(scratch: &Scratch, model_and_flags: &str, shard: &str) -> String {
    let path = scratch.path(&format!("{model_and_flags}{shard}.json").replace(['/', ' '], "_"));
    let document = run(&format!(
        "solve examples/{model_and_flags} --shard {shard} --out {path} --json"
    ))
    .exits(0)
    .json();
    assert_eq!(document["status"], "partial");
    path
}

#[test]
fn merged_parts_are_the_whole_answer() {
    let scratch = Scratch::new();
    // The second has fewer cells than parts, and the third has none.
    for model in [
        "oil-pump-3.toml --step 0.3",
        "oil-pump.toml --step 10",
        "weak-pump.toml",
    ] {
        let parts = ["2/3", "0/3", "1/3"]
            .map(|shard| part(&scratch, model, shard))
            .join(" ");
        let merged = run(&format!("merge {parts} --json"));
        let whole = run(&format!("solve examples/{model} --json"));
        assert_eq!((merged.code, merged.out), (whole.code, whole.out));
    }
}

#[test]
fn merge_refuses_what_is_not_one_whole_search() {
    let scratch = Scratch::new();
    let [first, second] = ["0/2", "1/2"].map(|shard| part(&scratch, "interior.toml", shard));
    let whole = scratch.write("whole.json", run("solve examples/interior.toml --json").out);
    let forged = scratch.write(
        "forged.json",
        std::fs::read_to_string(&first)
            .unwrap()
            .replace("4933/896", "4932/896"),
    );
    for (parts, cause) in [
        (first.clone(), "these are missing: 1"),
        (format!("{first} {second} {first}"), "part 0 is repeated"),
        (
            format!("{first} {}", part(&scratch, "interior.toml", "1/3")),
            "differ in their number of parts",
        ),
        (
            format!(
                "{first} {}",
                part(&scratch, "interior.toml --step 2", "1/2")
            ),
            "differ in their step",
        ),
        (
            format!(
                "{first} {}",
                part(&scratch, "interior.toml --margin 0.3", "1/2")
            ),
            "differ in their model",
        ),
        (format!("{first} {whole}"), "is not a finished part"),
        (format!("{forged} {second}"), "its value is wrong"),
        (
            format!("{first} {}", scratch.write("cut.json", "{\"format\": 1, ")),
            "line 1",
        ),
    ] {
        run(&format!("merge {parts}")).exits(2).says(cause);
    }
}
