//! What earlier releases wrote still opens, and what their clients were built on is still there.
//! Nothing in `tests/data/format-1` or `tests/data/format-2` may ever change. Each is named after
//! the format of its stores.

use std::collections::BTreeSet;
use std::process::Command;

use prost::Message;
use prost_types::{DescriptorProto, EnumDescriptorProto, FileDescriptorSet};
use pumpsynth_plant::{Controller, Document, json_with_coverage};
use serde_json::Value;

use crate::support::service::Service;
use crate::support::{OIL_PUMP, counts, finish, in_project, optimum, run};

fn kept(name: &str) -> String {
    std::fs::read_to_string(in_project("tests/data").join(name)).unwrap()
}

#[test]
fn results_open_whole() {
    for name in [
        "optimal.json",
        "irrational.json",
        "partial.json",
        "infeasible.json",
    ] {
        let json = kept(&format!("format-1/{name}"));
        let again = Document::from_json(&json).unwrap().to_json();
        assert_eq!(again.trim(), json.trim(), "{name}");
        run(&format!("verify tests/data/format-1/{name}"))
            .exits(i32::from(name == "infeasible.json"));
    }
    let merged =
        run("merge --json tests/data/format-1/part-0.json tests/data/format-1/part-1.json");
    assert_eq!(optimum(&merged.exits(0).json()), OIL_PUMP);
}

/// A coordinator on a copy of a kept store.
fn serving(store: &str) -> Service {
    let mut service = Service::start("");
    service.process.kill();
    std::fs::remove_dir_all(&service.state).unwrap();
    let original = in_project("tests/data").join(store);
    finish(
        Command::new("cp")
            .arg("-R")
            .arg(original)
            .arg(&service.state),
    )
    .exits(0);
    service.restart();
    service
}

/// Asserts that a document still has every field that it had. It may have gained some.
#[track_caller]
fn assert_whole(before: &Value, now: &Value) {
    match (before, now) {
        (Value::Object(fields), _) => {
            for (key, value) in fields {
                assert!(now.get(key).is_some(), "{key} is gone from {now}");
                assert_whole(value, &now[key]);
            }
        }
        (Value::Array(items), Value::Array(items_now)) if items.len() == items_now.len() => {
            for (item, item_now) in items.iter().zip(items_now) {
                assert_whole(item, item_now);
            }
        }
        _ => assert_eq!(before, now),
    }
}

fn kept_json(name: &str) -> Value {
    serde_json::from_str(&kept(name)).unwrap()
}

/// The ids of the jobs in a kept answer of `status`, each of which must be just as it was.
#[track_caller]
fn unchanged_jobs<const N: usize>(service: &Service, status: &str) -> [String; N] {
    let before = kept_json(status);
    std::array::from_fn(|index| {
        let job = &before["jobs"][index];
        let id = job["job"].as_str().unwrap();
        assert_whole(job, &service.status(id));
        id.to_owned()
    })
}

#[test]
fn results_with_guards_logs_and_chains_open_whole_and_can_be_used() {
    for name in ["guarded", "from-log", "chain", "within-tolerance"] {
        let name = format!("format-2/{name}.json");
        let before = kept_json(&name);
        let document = Document::from_json(&kept(&name)).unwrap();
        let safety = Controller::of(&document).unwrap().covers_errors();
        let again = serde_json::from_str(&json_with_coverage(&document, &safety)).unwrap();
        assert_whole(&before, &again);

        let verdict = run(&format!("verify --strict --json tests/data/{name}"));
        let verdict = verdict.exits(0).json();
        assert_eq!(verdict["guard"], before.get("guard").is_some(), "{name}");
        let recovery_pieces = before["recovery"].as_array().map_or(0, Vec::len);
        assert_eq!(verdict["recovery_pieces"], recovery_pieces, "{name}");
        for (language, item) in [
            ("c", "pump_schedule"),
            ("st", "PumpController"),
            ("python", "PumpController"),
        ] {
            run(&format!("export tests/data/{name} --to {language}"))
                .exits(0)
                .prints(item);
        }
    }
    run(
        "simulate tests/data/format-2/from-log.json --replay examples/demand/district.csv \
         --from 2021-03-01 --until 2021-03-08",
    )
    .exits(0);
}

#[test]
fn an_infeasible_result_keeps_its_reason() {
    let name = "format-2/infeasible.json";
    let again = Document::from_json(&kept(name)).unwrap().to_json();
    assert_whole(&kept_json(name), &serde_json::from_str(&again).unwrap());
    run(&format!("verify tests/data/{name}"))
        .exits(1)
        .says("holds no controller");
}

#[test]
fn shards_of_an_enumeration_and_of_a_chain_merge() {
    let merged = |part: &str| {
        let part = format!("tests/data/format-2/{part}");
        run(&format!("merge --json {part}-0.json {part}-1.json"))
            .exits(0)
            .json()
    };
    assert_eq!(optimum(&merged("part")), OIL_PUMP);
    assert_eq!(
        optimum(&merged("chain-part")),
        optimum(&kept_json("format-2/chain.json"))
    );
}

/// The store was kept without its `RESERVE`, which only holds room on the disk.
#[test]
fn a_format_2_store_keeps_its_results_and_resumes_both_kinds_of_search() {
    let service = serving("format-2/store");
    let [
        plain,
        guarded,
        from_log,
        script,
        _cancelled,
        chain,
        enumeration,
    ] = unchanged_jobs(&service, "format-2/store-status.txt");
    assert_eq!(
        optimum(&service.result(&plain)),
        ["39/5", "51/5", "2108/275"]
    );
    assert_eq!(service.result(&script)["value"]["exact"], "1/4");
    for (job, name) in [(guarded, "guarded"), (from_log, "from-log")] {
        let mut before = kept_json(&format!("format-2/{name}.json"));
        // How many cells a pruned search evaluates depends on its workers.
        before.as_object_mut().unwrap().remove("search");
        assert_whole(&before, &service.result(&job));
    }

    let _worker = service.worker("");
    let value = "1062165495391977531066611/2278187448135432960000";
    assert_eq!(optimum(&service.result(&chain)), ["360", "560", value]);
    let resumed = service.result(&enumeration);
    assert_eq!(optimum(&resumed), OIL_PUMP);
    let [cells, _, reused, _] = counts(&resumed);
    assert_eq!(cells, 15_400);
    assert!(reused >= 3200, "stored cells were evaluated again");
}

#[test]
fn a_store_opens_whole_and_its_work_is_resumed_and_reused() {
    let service = serving("format-1/store");
    let jobs: [String; 4] = unchanged_jobs(&service, "format-1/store-status.txt");
    let [finished, pruned, general, unfinished] = &jobs;
    assert_eq!(
        optimum(&service.result(finished)),
        ["39/5", "51/5", "2108/275"]
    );
    assert_eq!(service.result(general)["value"]["exact"], "-6");

    let _worker = service.worker("");
    assert_eq!(
        (
            optimum(&service.result(unfinished)),
            counts(&service.result(unfinished))[0]
        ),
        (OIL_PUMP, 15_400)
    );
    let finer = service
        .client(&format!("refine {pruned} --step 0.01"))
        .exits(0)
        .out;
    assert_eq!(optimum(&service.result(&finer))[2], "6613/900");
    assert_eq!(
        service.status(&finer)["seconds"]["pieces"],
        0.0,
        "the eliminations were done again"
    );
}

#[test]
fn shares_of_an_earlier_protocol_are_never_mixed_with_ours() {
    let mut service = serving("format-1/protocol-1-store");
    let before = kept_json("format-1/protocol-1-store-status.txt");
    let jobs = before["jobs"].as_array().unwrap();
    for job in jobs {
        let now = service.status(job["job"].as_str().unwrap());
        for key in [
            "state",
            "step",
            "cells",
            "cells_done",
            "evaluated",
            "reused",
            "best",
        ] {
            assert_eq!(now[key], job[key], "{key}");
        }
    }
    let [finished, unfinished] = [0, 1].map(|index| jobs[index]["job"].as_str().unwrap());
    assert_eq!(
        optimum(&service.result(finished)),
        ["39/5", "51/5", "2108/275"]
    );

    let _worker = service.worker("");
    assert_eq!(
        (
            optimum(&service.result(unfinished)),
            counts(&service.result(unfinished))[0]
        ),
        (OIL_PUMP, 15_400)
    );
    service.restart();
    // This step shares no cell with the best so far, so only the pieces can give its answer.
    let other = service
        .client(&format!("refine {finished} --step 0.08"))
        .exits(0)
        .out;
    assert_eq!(
        optimum(&service.result(&other)),
        ["128/25", "188/25", "539091/71500"]
    );
    assert_eq!(
        service.status(&other)["seconds"]["pieces"],
        0.0,
        "the pieces were not kept after the upgrade"
    );
}

fn list_enums(scope: &str, enums: &[EnumDescriptorProto], facts: &mut BTreeSet<String>) {
    for each in enums {
        facts.extend(each.value.iter().map(|value| {
            format!(
                "{scope}.{} {} = {}",
                each.name(),
                value.name(),
                value.number()
            )
        }));
    }
}

fn list_messages(scope: &str, messages: &[DescriptorProto], facts: &mut BTreeSet<String>) {
    for message in messages {
        let scope = format!("{scope}.{}", message.name());
        for field in &message.field {
            let group = field
                .oneof_index
                .map_or("", |index| message.oneof_decl[index as usize].name());
            let kind = format!(
                "{:?} {:?} {} {group}",
                field.label(),
                field.r#type(),
                field.type_name()
            );
            facts.insert(format!(
                "{scope} {} = {} {}",
                field.name(),
                field.number(),
                kind.trim_end()
            ));
        }
        list_enums(&scope, &message.enum_type, facts);
        list_messages(&scope, &message.nested_type, facts);
        facts.insert(scope);
    }
}

#[test]
fn the_proto_files_only_grow() {
    let mut facts = BTreeSet::new();
    for file in FileDescriptorSet::decode(pumpsynth_proto::DESCRIPTORS)
        .unwrap()
        .file
    {
        list_messages(file.package(), &file.message_type, &mut facts);
        list_enums(file.package(), &file.enum_type, &mut facts);
        for (service, call) in file
            .service
            .iter()
            .flat_map(|service| service.method.iter().map(move |call| (service, call)))
        {
            let [takes, gives] = [call.client_streaming(), call.server_streaming()]
                .map(|streams| if streams { "stream " } else { "" });
            facts.insert(format!(
                "{}.{} {}({takes}{}) {gives}{}",
                file.package(),
                service.name(),
                call.name(),
                call.input_type(),
                call.output_type()
            ));
        }
    }
    let promised = std::fs::read_to_string(in_project("tests/data/contract.txt")).unwrap();
    let broken: Vec<&str> = promised
        .lines()
        .filter(|fact| !facts.remove(*fact))
        .collect();
    assert!(
        broken.is_empty(),
        "clients and stores depend on these, so put them back:\n{}",
        broken.join("\n")
    );
    assert!(
        facts.is_empty(),
        "add these lines to tests/data/contract.txt:\n{}",
        Vec::from_iter(facts).join("\n")
    );
}
