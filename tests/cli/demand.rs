//! `init`, and models whose demand is in a file.

use crate::support::service::Service;
use crate::support::{OIL_PUMP, Scratch, example, in_project, optimum, run, run_on};

/// Writes an example with its demand in a file of the same folder, and returns the model's path.
fn with_csv(scratch: &Scratch, model: &str, csv: &[u8]) -> String {
    let text = example(model);
    let start = text.find("segments = [").unwrap();
    let end = text.find("[grid]").unwrap();
    scratch.write("the demand.csv", csv);
    scratch.write(
        "model.toml",
        format!("{}csv = 'the demand.csv'\n{}", &text[..start], &text[end..]),
    )
}

fn demand(name: &str) -> Vec<u8> {
    std::fs::read(in_project("examples/demand").join(name)).unwrap()
}

#[test]
fn the_demand_files_equal_the_models_of_the_same_name() {
    let text = String::from_utf8(demand("oil-pump-spreadsheet.csv"))
        .unwrap()
        .replace("Machine", "Größe der Maschine");
    let utf16: Vec<u8> = text
        .replace(';', "\t")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin1: Vec<u8> = text.chars().skip(1).map(|c| c as u8).collect();
    let files = [
        demand("oil-pump.csv"),
        demand("oil-pump-spreadsheet.csv"),
        utf16,
        latin1,
    ]
    .map(|csv| ("oil-pump.toml", csv));
    for (model, csv) in files
        .into_iter()
        .chain([("water-tower.toml", demand("water-tower-hourly.csv"))])
    {
        let scratch = Scratch::new();
        assert_eq!(
            run(&format!("encode {}", with_csv(&scratch, model, &csv)))
                .exits(0)
                .out,
            run(&format!("encode examples/{model}")).out
        );
    }
}

#[test]
fn submit_sends_the_demand_along() {
    let service = Service::start("");
    let scratch = Scratch::new();
    let job = service.submit(&with_csv(
        &scratch,
        "oil-pump.toml",
        &demand("oil-pump-spreadsheet.csv"),
    ));
    drop(scratch);
    let _worker = service.worker("");
    assert_eq!(
        optimum(
            &service
                .client(&format!("refine {job} --step 0.01 --wait --json"))
                .exits(0)
                .json()
        ),
        OIL_PUMP
    );
}

#[test]
fn a_fault_is_shown_in_the_demand_file_and_the_file_is_never_overwritten() {
    let scratch = Scratch::new();
    let model = with_csv(
        &scratch,
        "oil-pump.toml",
        b"until,rate\r\n\r\n2,0\r\n4,lots\r\n",
    );
    run(&format!("solve {model}"))
        .exits(2)
        .says("the demand.csv:4:1: row 4: the rate \"lots\"")
        .says("4,lots");
    with_csv(&scratch, "oil-pump.toml", b"PK\x03\x04");
    run(&format!("solve {model}"))
        .exits(2)
        .says("save the sheet as CSV");
    scratch.write(
        "model.toml",
        scratch.read("model.toml").replace("the demand", "d"),
    );
    run(&format!("solve {model}"))
        .exits(2)
        .says("`demand.csv`: cannot read");
    let csv = scratch.write("d.csv", demand("oil-pump.csv"));
    run(&format!("solve {model} --cells {csv}"))
        .exits(2)
        .says("already uses that file");
}

#[test]
fn init_writes_a_model_that_solves_and_keeps_what_is_there() {
    assert_eq!(
        optimum(
            &run_on("solve - --json", &run("init").exits(0).out)
                .exits(0)
                .json()
        ),
        OIL_PUMP
    );
    let scratch = Scratch::new();
    run(&format!("init {}", scratch.path("new.toml"))).exits(0);
    run(&format!("init {}", scratch.write("old.toml", "mine")))
        .exits(2)
        .says("exists already");
    assert_eq!(
        [scratch.read("new.toml"), scratch.read("old.toml")],
        [run("init").out, "mine".into()]
    );
}
