//! The manifests, without a cluster: their schema, and their command lines against the binary.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::assert_oil_pump;
use crate::support::{Scratch, command, example, finish, in_project};

fn files() -> Vec<PathBuf> {
    let entries = |folder: PathBuf| {
        std::fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
    };
    entries(in_project("deploy/kubernetes"))
        .flat_map(entries)
        .collect()
}

fn resources() -> Vec<Value> {
    let to_json = "import json, sys, yaml
print(json.dumps([resource for file in sys.argv[1:] \
    for resource in yaml.safe_load_all(open(file))]))";
    serde_json::from_value(
        finish(Command::new("python3").args(["-c", to_json]).args(files()))
            .exits(0)
            .json(),
    )
    .unwrap()
}

fn resource(kind: &str, name: &str) -> Value {
    resources()
        .into_iter()
        .find(|found| found["kind"] == kind && found["metadata"]["name"] == name)
        .unwrap()
}

/// The `command` or the `args` of a workload's container.
fn words(workload: &Value, key: &str) -> Vec<String> {
    serde_json::from_value(workload["spec"]["template"]["spec"]["containers"][0][key].clone())
        .unwrap()
}

#[test]
#[ignore = "needs kubernetes-validate"]
fn every_resource_passes_strict_validation() {
    let report = finish(
        Command::new("kubernetes-validate")
            .arg("--strict")
            .args(files()),
    )
    .exits(0);
    // A kind that it does not know draws only a warning.
    assert_eq!(
        report.out.matches("passed for resource").count(),
        resources().len(),
        "{report:#?}"
    );
}

#[test]
#[ignore = "needs Python with PyYAML"]
fn the_service_ships_no_token_and_uses_flags_that_exist() {
    let secret = resource("Secret", "pumpsynth");
    assert!(
        secret["data"].is_null() && secret["stringData"].is_null(),
        "{secret}"
    );
    for workload in [
        resource("StatefulSet", "pumpsynth-coordinator"),
        resource("Deployment", "pumpsynth-worker"),
    ] {
        finish(command(&[]).args(words(&workload, "args")).arg("--help")).exits(0);
    }
}

#[test]
#[ignore = "needs Python with PyYAML"]
fn every_container_has_a_memory_limit() {
    let resources = resources();
    let pods = resources
        .iter()
        .filter_map(|resource| resource["spec"]["template"]["spec"]["containers"].as_array());
    let containers: Vec<&Value> = pods.flatten().collect();
    assert_eq!(containers.len(), 4);
    for container in containers {
        assert!(
            container["resources"]["limits"]["memory"].is_string(),
            "{container}"
        );
    }
}

#[test]
#[ignore = "needs Python with PyYAML"]
fn the_commands_of_the_jobs_give_the_answer() {
    let volumes = Scratch::new();
    volumes.write("model.toml", example("oil-pump.toml"));
    let mounted = |word: &String| word.replace("/model/", "./").replace("/parts/", "./");

    let solve = resource("Job", "pumpsynth-solve");
    for index in 0..solve["spec"]["completions"].as_u64().unwrap() {
        let expand = |word| mounted(word).replace("$(JOB_COMPLETION_INDEX)", &index.to_string());
        finish(
            command(&[])
                .args(words(&solve, "args").iter().map(expand))
                .current_dir(volumes.path("")),
        )
        .exits(0);
    }

    let merge = resource("Job", "pumpsynth-merge");
    let line: Vec<String> = [words(&merge, "command"), words(&merge, "args")]
        .concat()
        .iter()
        .map(mounted)
        .collect();
    let binaries = Path::new(env!("CARGO_BIN_EXE_pumpsynth")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let log = finish(
        Command::new(&line[0])
            .args(&line[1..])
            .env("PATH", path)
            .current_dir(volumes.path("")),
    );
    assert_oil_pump(&log.exits(0).json());
}
