//! The shipped Dockerfile and Compose file, on stand-in base images, under Compose v2 and at last
//! under 1.29.

use std::collections::BTreeSet;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use serde_json::Value;

use crate::support::service::{Process, eventually};
use crate::support::{OIL_PUMP, Run, Scratch, command, counts, finish, in_project, optimum, run};
use crate::{assert_oil_pump, commands_under};

/// Some seconds of work, on a grid small enough to be searched exhaustively.
const LONG_JOB: &str = "examples/hourly.toml --activations 3 --step 8 --search exhaustive";

#[track_caller]
fn docker(line: &str) -> String {
    finish(Command::new("docker").args(line.split_whitespace()))
        .exits(0)
        .out
        .trim()
        .to_owned()
}

/// The ids of the entries in Docker's build cache.
fn build_cache() -> BTreeSet<String> {
    let format = "{{range .BuildCache}}{{.ID}} {{end}}";
    let listing = finish(Command::new("docker").args(["system", "df", "-v", "--format", format]));
    listing.out.split_whitespace().map(str::to_owned).collect()
}

/// A copy of the checkout, and all that Docker holds for it under one unique name.
struct Cluster {
    name: String,
    checkout: Scratch,
    /// The settings of the `docker` command, which say what Compose it has.
    settings: Scratch,
    cached_before: BTreeSet<String>,
}

impl Cluster {
    fn prepare() -> Cluster {
        docker("info");
        let cluster = Cluster {
            name: format!("pumpsynth-test-{}", std::process::id()),
            checkout: Scratch::new(),
            settings: Scratch::new(),
            cached_before: build_cache(),
        };

        // tar keeps the files' times, which lets cargo reuse the build in the stand-in image.
        let copy = r#"tar -C "$0" -c --exclude=target --exclude=.git --exclude=.env . | tar -x"#;
        finish(cluster.program("sh").args(["-c", copy]).arg(in_project(""))).exits(0);
        let found = finish(Command::new("sh").args(["-c", "command -v docker-compose"]));
        cluster.install_compose(found.exits(0).out.trim(), "2.");
        let bases = ["builder", "runtime"].map(|tag| cluster.image(tag));
        finish(Command::new(in_project(".ci/stand-in-images")).args(bases)).exits(0);
        cluster
    }

    /// Makes a program both `docker compose` and `docker-compose`. Docker refuses 1.29 as the first.
    fn install_compose(&self, program: &str, version: &str) {
        let link = self.settings.path("cli-plugins/docker-compose");
        std::fs::create_dir_all(self.settings.path("cli-plugins")).unwrap();
        std::fs::remove_file(&link).ok();
        symlink(program, link).unwrap();
        let found = self.shell("PUMPSYNTH_TOKEN=unused deploy/compose version --short");
        assert!(
            found.out.trim_start_matches('v').starts_with(version),
            "{program} is not Compose {version}x: {found:#?}"
        );
    }

    fn image(&self, tag: &str) -> String {
        format!("{}:{tag}", self.name)
    }

    fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        for (name, _) in
            std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("PUMPSYNTH_"))
        {
            command.env_remove(name);
        }
        let plugins = self.settings.path("cli-plugins");
        command
            .current_dir(self.checkout.path(""))
            .env("DOCKER_CONFIG", self.settings.path(""))
            .env(
                "PATH",
                format!("{plugins}:{}", std::env::var("PATH").unwrap()),
            )
            .env("COMPOSE_PROJECT_NAME", &self.name)
            .env("PUMPSYNTH_IMAGE", self.image("built"))
            .env("BUILDER_IMAGE", self.image("builder"))
            .env("RUNTIME_IMAGE", self.image("runtime"))
            .env("CARGO_PROFILE", "dev")
            .envs([
                ("PUMPSYNTH_GRPC_PORT", "0"),
                ("PUMPSYNTH_HTTP_PORT", "0"),
                ("PUMPSYNTH_LEASE", "3"),
            ]);
        command
    }

    /// Runs a line as a user would type it at the top of the checkout.
    #[track_caller]
    fn shell(&self, line: &str) -> Run {
        finish(self.program("timeout").args(["900", "sh", "-c", line]))
    }

    fn containers(&self, service: &str) -> Vec<String> {
        self.shell(&format!("deploy/compose ps -q {service}"))
            .exits(0)
            .out
            .lines()
            .map(str::to_owned)
            .collect()
    }

    fn port(&self) -> Port {
        let settings = self.checkout.read("deploy/.env");
        let token = settings
            .lines()
            .find_map(|line| line.strip_prefix("PUMPSYNTH_TOKEN="))
            .unwrap()
            .to_owned();
        Port {
            address: docker(&format!("port {} 7470", self.containers("coordinator")[0])),
            token,
        }
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!(
                "{}",
                self.shell("deploy/compose logs --no-color --tail 30").out
            );
        }
        let script = r#"
            docker ps -aq --filter "label=com.docker.compose.project=$COMPOSE_PROJECT_NAME" |
                xargs -r docker rm -fv
            docker network rm "${COMPOSE_PROJECT_NAME}_default"
            docker volume rm "${COMPOSE_PROJECT_NAME}_state"
            docker rmi "$PUMPSYNTH_IMAGE" "$BUILDER_IMAGE" "$RUNTIME_IMAGE""#;
        self.program("sh").args(["-c", script]).output().ok();

        // The cache would keep the builder's gigabytes. An empty filter would match every entry.
        let added = Vec::from_iter(&build_cache() - &self.cached_before).join("|");
        if !added.is_empty() {
            self.shell(&format!(
                "docker builder prune --force --all --filter 'id={added}'"
            ));
        }
    }
}

/// The coordinator's published port, for the host's binary, which starts far sooner than a
/// container.
struct Port {
    address: String,
    token: String,
}

impl Port {
    #[track_caller]
    fn ask(&self, line: &str) -> Value {
        let mut client = command(&line.split_whitespace().collect::<Vec<_>>());
        client
            .args(["--json", "--coordinator", &self.address])
            .env("PUMPSYNTH_TOKEN", &self.token);
        Process::spawn(&mut client).wait().exits(0).json()
    }
}

#[test]
#[ignore = "needs Compose"]
fn compose_defaults_to_the_base_images_of_the_dockerfile() {
    let mut compose = Command::new(in_project("deploy/compose"));
    compose
        .arg("config")
        .env("PUMPSYNTH_TOKEN", "unused")
        .env("BUILDER_IMAGE", "")
        .env("RUNTIME_IMAGE", "");
    let configuration = finish(&mut compose).exits(0).out;
    let dockerfile = std::fs::read_to_string(in_project("deploy/Dockerfile")).unwrap();
    for default in dockerfile
        .lines()
        .filter_map(|line| line.strip_prefix("ARG "))
    {
        assert!(
            configuration.contains(&default.replace('=', ": ")),
            "no {default} in {configuration}"
        );
    }
}

/// One test, because the steps share an image that is slow to make.
#[test]
#[ignore = "needs Debian's Docker and docker-compose, and the Compose of .ci/cluster-tools"]
fn compose_goes_from_a_checkout_to_answers_and_survives_faults() {
    let cluster = Cluster::prepare();
    one_command_answers(&cluster);
    is_closed_to_others(&cluster);
    let (job, document) = survives_the_loss_of_workers(&cluster);
    takes_the_users_own_models(&cluster);
    sweeps_as_one_machine_does(&cluster);

    cluster.shell("deploy/compose down").exits(0);
    cluster.install_compose("/usr/bin/docker-compose", "1.29.");
    let kept = cluster
        .shell(&format!("deploy/pumpsynth result {job} --json"))
        .exits(0)
        .json();
    assert_eq!(kept, document, "the volume outlives the containers");
}

fn one_command_answers(cluster: &Cluster) {
    let first = &commands_under("Compose")[0];
    cluster.shell(first).exits(0).prints(OIL_PUMP[2]);
    let port = cluster.port();
    let job = port.ask("status")["jobs"][0]["job"]
        .as_str()
        .unwrap()
        .to_owned();
    assert_oil_pump(&port.ask(&format!("result {job}")));
}

fn is_closed_to_others(cluster: &Cluster) {
    let coordinator = &cluster.containers("coordinator")[0];
    let published = docker(&format!("port {coordinator}"));
    assert!(
        published.lines().all(|line| line.contains("-> 127.0.0.1:")),
        "{published}"
    );
    assert_eq!(
        docker(&format!(
            "inspect --format {{{{.Config.User}}}} {coordinator}"
        )),
        "10001:10001"
    );
    run(&format!("status --coordinator {}", cluster.port().address))
        .exits(2)
        .says("token");
    let settings = std::fs::metadata(cluster.checkout.path("deploy/.env")).unwrap();
    assert_eq!(settings.permissions().mode() & 0o777, 0o600);
}

/// Of two workers, one is killed and the other cut off, so the job can only end if that one
/// returns.
fn survives_the_loss_of_workers(cluster: &Cluster) -> (String, Value) {
    let port = cluster.port();
    let network = format!("{}_default", cluster.name);
    let [killed, cut_off] = <[String; 2]>::try_from(cluster.containers("worker")).unwrap();
    let job = port.ask(&format!("submit {LONG_JOB}"))["job"]
        .as_str()
        .unwrap()
        .to_owned();
    let status = || port.ask(&format!("status {job}"));

    eventually("both workers to hold cells", || {
        let status = status();
        assert_ne!(
            status["state"], "done",
            "the job is too short for this test"
        );
        (status["cells_done"] != 0 && status["leases"] == 2).then_some(())
    });
    docker(&format!("network disconnect {network} {cut_off}"));
    docker(&format!("kill {killed}"));
    let stalled = eventually("their leases to run out", || {
        Some(status()).filter(|status| status["leases"] == 0)
    });
    assert!(
        stalled["cells_done"].as_u64() < stalled["cells"].as_u64(),
        "{stalled}"
    );

    docker(&format!("network connect {network} {cut_off}"));
    let document = port.ask(&format!("result {job} --wait"));
    assert_eq!(
        docker(&format!("inspect --format {{{{.RestartCount}}}} {cut_off}")),
        "0"
    );

    let local = run(&format!("solve {LONG_JOB} --json")).exits(0).json();
    assert_eq!(optimum(&document), optimum(&local));
    assert_eq!(document["controller"], local["controller"]);
    let [cells, ..] = counts(&local);
    assert_eq!(counts(&document), [cells, cells, 0, 0]);
    (job, document)
}

fn takes_the_users_own_models(cluster: &Cluster) {
    cluster
        .shell("deploy/compose up -d --scale worker=3")
        .exits(0);
    let piped = cluster
        .shell("deploy/pumpsynth submit - --wait --json < examples/interior.toml")
        .exits(0)
        .json();
    assert_eq!(optimum(&piped), ["6", "7", "4933/896"]);
    assert_eq!(counts(&piped), [315, 315, 0, 0]);
    assert_eq!(cluster.containers("worker").len(), 3);

    // The image has no such file, and the exit code for "nothing is stable" must come through.
    cluster
        .shell("mkdir 'my plant' && cp examples/weak-pump.toml 'my plant/own.toml'")
        .exits(0);
    let own = cluster
        .shell("cd 'my plant' && ../deploy/pumpsynth submit own.toml --wait --json")
        .exits(1)
        .json();
    assert_eq!(own["status"], "infeasible");
}

/// The workers cannot see the model's log, and the CSV must reach the user's folder.
fn sweeps_as_one_machine_does(cluster: &Cluster) {
    let [_, sweep] = commands_under("Compose").try_into().unwrap();
    let line = format!("{} --json", sweep.trim());
    let port = cluster.port();
    let jobs = || port.ask("status")["jobs"].as_array().unwrap().len();
    let jobs_before = jobs();
    let on_workers = cluster.shell(&line).exits(0).json();
    assert_eq!(jobs(), jobs_before + 1, "it ran on the service");

    let here = Scratch::new();
    let arguments = line.strip_prefix("deploy/pumpsynth ").unwrap();
    let local = run(&arguments.replace("sizes.csv", &here.path("sizes.csv")));
    assert_eq!(on_workers["points"], local.exits(0).json()["points"]);
    assert_eq!(cluster.checkout.read("sizes.csv"), here.read("sizes.csv"));
    let points = on_workers["points"].as_array().unwrap();
    assert_eq!(points.len(), 3);
    assert!(points.iter().all(|point| point["value"].is_f64()));
}
