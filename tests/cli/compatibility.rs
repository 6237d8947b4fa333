//! What earlier releases wrote still opens, and what their clients were built on is still there.
//! Nothing in `tests/data/format-1` may ever change.

use std::collections::BTreeSet;
use std::process::Command;

use prost::Message;
use prost_types::{DescriptorProto, EnumDescriptorProto, FileDescriptorSet};
use pumpsynth_plant::Document;
use serde_json::Value;

use crate::support::service::Service;
use crate::support::{OIL_PUMP, counts, finish, in_project, optimum, run};

fn kept(name: &str) -> String {
    std::fs::read_to_string(in_project("tests/data/format-1").join(name)).unwrap()
}

#[test]
fn results_open_whole() {
    for name in [
        "optimal.json",
        "irrational.json",
        "partial.json",
        "infeasible.json",
    ] {
        let again = Document::from_json(&kept(name)).unwrap().to_json();
        assert_eq!(again.trim(), kept(name).trim(), "{name}");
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
    let original = in_project("tests/data/format-1").join(store);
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

#[test]
fn a_store_opens_whole_and_its_work_is_resumed_and_reused() {
    let service = serving("store");
    let before: Value = serde_json::from_str(&kept("store-status.txt")).unwrap();
    let jobs = before["jobs"].as_array().unwrap();
    for job in jobs {
        let now = service.status(job["job"].as_str().unwrap());
        assert!(
            job.as_object()
                .unwrap()
                .iter()
                .all(|(key, value)| now[key] == *value),
            "{job} became {now}"
        );
    }
    let [finished, pruned, general, unfinished] =
        [0, 1, 2, 3].map(|index| jobs[index]["job"].as_str().unwrap());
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
    let mut service = serving("protocol-1-store");
    let before: Value = serde_json::from_str(&kept("protocol-1-store-status.txt")).unwrap();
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
