//! The Slurm scripts, on a real Slurm of one node that shares nothing with the machine's own.

use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use crate::assert_oil_pump;
use crate::support::service::{Process, eventually};
use crate::support::{Run, Scratch, finish, in_project};

struct Slurm {
    daemons: Vec<Process>,
    folder: Scratch,
}

fn configuration(folder: &str) -> String {
    let host = finish(Command::new("hostname").arg("-s"))
        .exits(0)
        .out
        .trim()
        .to_owned();
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let [controller_port, node_port] =
        listeners.map(|listener| listener.local_addr().unwrap().port());
    format!(
        "ClusterName=pumpsynth
         SlurmctldHost={host}(127.0.0.1)
         SlurmctldPort={controller_port}
         SlurmdPort={node_port}
         CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
         SlurmUser=root
         AuthInfo=socket={folder}/munge.socket
         StateSaveLocation={folder}/state
         SlurmdSpoolDir={folder}/spool
         SlurmctldPidFile={folder}/slurmctld.pid
         SlurmdPidFile={folder}/slurmd.pid
         MailProg=/bin/true
         MpiDefault=none
         ProctrackType=proctrack/pgid
         SelectType=select/cons_tres
         SelectTypeParameters=CR_CPU
         SchedulerParameters=sched_interval=1,batch_sched_delay=0
         SlurmdParameters=config_overrides
         NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2
         PartitionName=all Nodes=node Default=YES\n"
    )
}

impl Slurm {
    fn start() -> Slurm {
        // Slurm can be told to listen on the address of the host's name, but on no other single
        // one.
        let addresses = finish(Command::new("hostname").arg("-i")).exits(0).out;
        assert!(
            addresses.starts_with("127.0.0.1"),
            "the host's name must resolve to 127.0.0.1, not {addresses}"
        );

        let mut slurm = Slurm {
            daemons: Vec::new(),
            folder: Scratch::new(),
        };
        let folder = slurm.folder.path(".");
        // munged wants everyone to be able to reach its socket.
        std::fs::set_permissions(&folder, PermissionsExt::from_mode(0o755)).unwrap();
        slurm.folder.write("slurm.conf", configuration(&folder));
        slurm
            .run(&format!("mungekey --create --keyfile={folder}/munge.key"))
            .exits(0);
        let files = ["key", "pid", "seed"]
            .map(|kind| format!("--{kind}-file={folder}/munge.{kind}"))
            .join(" ");
        slurm.spawn(&format!(
            "munged --foreground --socket={folder}/munge.socket {files}"
        ));
        slurm.until("munged", || {
            slurm
                .run(&format!("munge -n --socket={folder}/munge.socket"))
                .code
                == Some(0)
        });
        slurm.spawn("slurmctld -D");
        slurm.spawn("slurmd -D -N node");
        slurm.until("an idle node", || {
            slurm.run("sinfo --noheader --format=%T").out.trim() == "idle"
        });
        slurm
    }

    fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(in_project(""));
        command
            .env("SLURM_CONF", self.folder.path("slurm.conf"))
            .env("PUMPSYNTH", env!("CARGO_BIN_EXE_pumpsynth"));
        command.env(
            "PATH",
            format!("{}:/usr/sbin", std::env::var("PATH").unwrap()),
        );
        command
    }

    fn spawn(&mut self, line: &str) {
        self.daemons.push(Process::spawn(&mut self.command(line)));
    }

    #[track_caller]
    fn run(&self, line: &str) -> Run {
        finish(&mut self.command(line))
    }

    #[track_caller]
    fn until(&self, what: &str, is_so: impl Fn() -> bool) {
        eventually(what, || {
            std::thread::sleep(std::time::Duration::from_millis(200));
            is_so().then_some(())
        });
    }

    /// Runs the shipped script, waits for the queue to empty, and returns the merge's last state.
    #[track_caller]
    fn submit(&self, arguments: &str) -> String {
        let merge = self
            .run(&format!("sh deploy/slurm/submit {arguments}"))
            .exits(0)
            .out;
        self.until("an empty queue", || {
            self.run("squeue --noheader").exits(0).out.is_empty()
        });
        self.run(&format!(
            "squeue --noheader --states=all --format=%T --jobs {merge}"
        ))
        .exits(0)
        .out
        .trim()
        .to_owned()
    }
}

impl Drop for Slurm {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.command("scancel --partition=all").output().ok();
            self.daemons
                .iter()
                .for_each(|daemon| eprintln!("{}", daemon.log()));
        }
        // Asked to stop, not killed, so that each ends its own children.
        while let Some(mut daemon) = self.daemons.pop() {
            daemon.signal("TERM");
            if !std::thread::panicking() {
                daemon.wait();
            }
        }
    }
}

#[test]
#[ignore = "needs root, slurm-wlm and munge"]
fn an_array_is_merged_only_if_every_shard_succeeds() {
    let slurm = Slurm::start();
    let results = Scratch::new();

    assert_eq!(
        slurm.submit(&format!(
            "3 {} examples/oil-pump.toml --step 0.1",
            results.path("good")
        )),
        "COMPLETED"
    );
    assert_oil_pump(&serde_json::from_str(&results.read("good/result.json")).unwrap());

    assert_eq!(
        slurm.submit(&format!(
            "2 {} examples/oil-pump.toml --step 0",
            results.path("bad")
        )),
        "CANCELLED"
    );
    assert!(results.read("bad/shard-0.log").contains("step"));
    assert!(!Path::new(&results.path("bad/result.json")).exists());
}
