//! The manual's `kubectl` commands, on a control plane with no node.
//!
//! While a command waits, the test does a node's part: it runs a Job's pods as local processes, on
//! folders in place of volumes, and reports how they ended. It reports the service's pods as ready
//! without running them.

use std::os::unix::fs::symlink;

use serde_json::{Value, json};

use crate::control_plane::ControlPlane;
use crate::support::{Run, Scratch, command, example, finish, in_project};
use crate::{assert_oil_pump, commands_under, path_with_binary, until};

struct Cluster {
    plane: ControlPlane,
    /// Where the commands are typed.
    checkout: Scratch,
    /// The volumes, and the last log of each container, by its name.
    node: Scratch,
}

fn text(value: &Value) -> &str {
    value
        .as_str()
        .unwrap_or_else(|| panic!("{value} is no text"))
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

impl Cluster {
    fn start() -> Cluster {
        let checkout = Scratch::new();
        symlink(in_project("deploy"), checkout.path("deploy")).unwrap();
        std::fs::create_dir(checkout.path("examples")).unwrap();
        checkout.write("examples/oil-pump.toml", example("oil-pump.toml"));
        Cluster {
            plane: ControlPlane::start(),
            checkout,
            node: Scratch::new(),
        }
    }

    fn shell(&self, script: &str) -> Run {
        let mut shell = self.plane.command("timeout 180 bash -e -o pipefail -c");
        finish(shell.arg(script).current_dir(self.checkout.path("")))
    }

    /// Runs a block of the manual, which must succeed, and meanwhile starts one pod at a time.
    #[track_caller]
    fn follow(&self, block: &str) -> Run {
        let run = std::thread::scope(|scope| {
            let shell = scope.spawn(|| self.shell(block));
            until(block, || {
                let pending = self
                    .plane
                    .list("pods --field-selector status.phase=Pending");
                if let Some(pod) = pending.first() {
                    self.start_pod(pod);
                }
                shell.is_finished()
            });
            shell.join().unwrap()
        });
        run.exits(0)
    }

    fn start_pod(&self, pod: &Value) {
        let container = &pod["spec"]["containers"][0];
        assert!(
            container["resources"]["limits"]["memory"].is_string(),
            "{container}"
        );
        let status = if pod["metadata"]["ownerReferences"][0]["kind"] == "Job" {
            let code = self.run_to_its_end(pod);
            json!({
                "phase": if code == 0 { "Succeeded" } else { "Failed" },
                "containerStatuses": [
                    { "name": container["name"], "state": { "terminated": { "exitCode": code } } },
                ],
            })
        } else {
            let arguments: Vec<&str> = items(&container["args"]).iter().map(text).collect();
            finish(command(&arguments).arg("--help")).exits(0);
            json!({ "phase": "Running", "conditions": [{ "type": "Ready", "status": "True" }] })
        };
        let name = text(&pod["metadata"]["name"]);
        let patch = json!({ "status": status });
        let reported = self.plane.kubectl(&format!(
            "patch pod {name} --subresource status --patch {patch}"
        ));
        // A Job that has failed deletes its other pods.
        if !reported.err.contains("NotFound") {
            reported.exits(0);
        }
    }

    /// Returns the exit code.
    fn run_to_its_end(&self, pod: &Value) -> i32 {
        let container = &pod["spec"]["containers"][0];
        let mut words = match items(&container["command"]) {
            [] => vec!["pumpsynth".to_owned()],
            given => given.iter().map(|word| text(word).to_owned()).collect(),
        };
        let index = pod["metadata"]["labels"]["batch.kubernetes.io/job-completion-index"].as_str();
        for argument in items(&container["args"]) {
            words.push(text(argument).replace("$(JOB_COMPLETION_INDEX)", index.unwrap_or("")));
        }
        for mount in items(&container["volumeMounts"]) {
            let mut volumes = items(&pod["spec"]["volumes"]).iter();
            let volume = volumes.find(|volume| volume["name"] == mount["name"]);
            let inside = format!("{}/", text(&mount["mountPath"]));
            let outside = format!("{}/", self.folder_of(volume.unwrap()));
            for word in &mut words {
                *word = word.replace(&inside, &outside);
            }
        }

        // A pod's log holds both streams.
        let mut process = self.plane.command("sh -c");
        process
            .args([r#"exec "$@" 2>&1"#, "sh"])
            .args(words)
            .env("PATH", path_with_binary())
            .current_dir(self.node.path(""));
        let run = finish(&mut process);
        self.node.write(text(&container["name"]), run.out);
        run.code.unwrap()
    }

    /// Fills the folder that stands for a volume, and returns its name.
    fn folder_of(&self, volume: &Value) -> String {
        let source = if let Some(name) = volume["configMap"]["name"].as_str() {
            self.plane.get(&format!("configmap {name}"))
        } else if let Some(name) = volume["persistentVolumeClaim"]["claimName"].as_str() {
            self.plane.get(&format!("pvc {name}"))
        } else {
            Value::Null
        };
        let folder = source["metadata"]["uid"].as_str().unwrap_or("empty");
        std::fs::create_dir_all(self.node.path(folder)).unwrap();
        for (name, contents) in source["data"].as_object().into_iter().flatten() {
            self.node.write(&format!("{folder}/{name}"), text(contents));
        }
        folder.to_owned()
    }

    /// The first condition of a Job, which says how it ends.
    fn ending(&self, job: &str) -> String {
        let job = self.plane.get(&format!("job {job}"));
        text(&job["status"]["conditions"][0]["reason"]).to_owned()
    }
}

/// One test, because the steps share a control plane that is slow to start.
#[test]
#[ignore = "needs openssl, and the programs of .ci/cluster-tools"]
fn the_manuals_commands_make_pods_that_are_admitted_under_restricted() {
    let cluster = Cluster::start();
    faulty_manifests_are_refused(&cluster);
    the_service_comes_up(&cluster);
    shards_end_with_an_answer_or_a_cause(&cluster);
}

#[test]
fn the_manual_has_no_kubectl_command_that_is_not_run() {
    let manual = std::fs::read_to_string(in_project("docs/deploy.md")).unwrap();
    let blocks = [commands_under("The service"), commands_under("Shards")];
    assert_eq!(
        manual.matches("kubectl ").count(),
        blocks.concat().concat().matches("kubectl ").count()
    );
}

fn faulty_manifests_are_refused(cluster: &Cluster) {
    let apply_with = |edit: &str| {
        cluster.shell(&format!(
            "sed '{edit}' deploy/kubernetes/service/workers.yaml | kubectl apply -f -"
        ))
    };
    apply_with("s/runAsNonRoot/runAsNotRoot/")
        .exits(1)
        .says("unknown field");

    // The Deployment is taken, and only its pods are refused. So pods must be counted.
    apply_with("s/allowPrivilegeEscalation: false/allowPrivilegeEscalation: true/").exits(0);
    until("the refusal", || {
        let status = cluster.plane.get("deployment pumpsynth-worker")["status"].to_string();
        status.contains(r#"violates PodSecurity \"restricted:latest\": allowPrivilegeEscalation"#)
    });
    assert_eq!(cluster.plane.list("pods"), [] as [Value; 0]);
    cluster
        .plane
        .kubectl("delete deployment pumpsynth-worker --cascade=foreground")
        .exits(0);
}

fn the_service_comes_up(cluster: &Cluster) {
    let [deploy, reach] = commands_under("The service").try_into().unwrap();
    let plane = &cluster.plane;
    let apply = deploy.lines().next().unwrap();
    cluster.shell(apply).exits(0);
    assert_eq!(plane.get("secret pumpsynth")["data"], Value::Null);

    let shown = cluster.follow(&format!("{deploy}printf %s $PUMPSYNTH_TOKEN | base64 -w0"));
    let token = shown.out.lines().last().unwrap();
    until("a coordinator and 16 workers", || {
        plane.list("pods").len() == 17
    });
    for pod in plane.list("pods") {
        let mut variables = items(&pod["spec"]["containers"][0]["env"]).iter();
        let variable = variables.find(|variable| variable["name"] == "PUMPSYNTH_TOKEN");
        assert_eq!(
            variable.unwrap()["valueFrom"]["secretKeyRef"],
            json!({ "name": "pumpsynth", "key": "token" })
        );
    }
    cluster.follow(
        "kubectl scale deployment/pumpsynth-worker --replicas 1
         kubectl rollout status deployment/pumpsynth-worker",
    );

    // These find the right pod, and can go no further without a node.
    for line in reach.lines() {
        cluster
            .shell(line)
            .exits(1)
            .says("pod pumpsynth-coordinator-0 does not have a host assigned");
    }

    cluster.shell(apply).exits(0);
    assert_eq!(plane.get("secret pumpsynth")["data"]["token"], token);
    cluster
        .shell("kubectl delete -f deploy/kubernetes/service/ --cascade=foreground")
        .exits(0);
}

fn shards_end_with_an_answer_or_a_cause(cluster: &Cluster) {
    let [solve, explain, merge, clear] = commands_under("Shards").try_into().unwrap();
    let merged = || serde_json::from_str::<Value>(&cluster.node.read("merge")).unwrap();

    cluster.follow(&solve);
    assert_eq!(cluster.ending("pumpsynth-solve"), "CompletionsReached");
    cluster.follow(&merge);
    assert_eq!(cluster.ending("pumpsynth-merge"), "CompletionsReached");
    assert_oil_pump(&merged());
    cluster.shell(&clear).exits(0);

    // A bad model is not tried again, and the manual's wait ends with the Job.
    cluster.checkout.write("examples/oil-pump.toml", "[tank");
    cluster.follow(&solve).prints("Fail");
    assert_eq!(cluster.ending("pumpsynth-solve"), "PodFailurePolicy");
    assert!(cluster.node.read("solve").contains("model.toml:1"));
    assert_eq!(cluster.shell(&explain).exits(0).err, "", "it finds pods");
    cluster.follow(&merge);
    assert_eq!(cluster.ending("pumpsynth-merge"), "BackoffLimitExceeded");
    cluster.shell(&clear).exits(0);
    assert_eq!(cluster.plane.list("jobs,configmaps"), [] as [Value; 0]);
    cluster.shell(&clear).exits(0);
}
