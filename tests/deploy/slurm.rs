//! The Slurm scripts, on a real Slurm of two nodes that shares nothing with the machine's own.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;

use crate::support::service::Process;
use crate::support::{Run, Scratch, finish, in_project};
use crate::{assert_oil_pump, commands_under, free_ports, path_with_binary, until};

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
    let [controller_port, first_port, second_port] = free_ports();
    format!(
        "ClusterName=pumpsynth
         SlurmctldHost={host}(127.0.0.1)
         SlurmctldPort={controller_port}
         CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
         SlurmUser=root
         AuthInfo=socket={folder}/munge.socket
         StateSaveLocation={folder}/state
         SlurmdSpoolDir={folder}/spool-%n
         SlurmctldPidFile={folder}/slurmctld.pid
         SlurmdPidFile={folder}/slurmd-%n.pid
         MailProg=/bin/true
         MpiDefault=none
         ProctrackType=proctrack/pgid
         SelectType=select/cons_tres
         SelectTypeParameters=CR_CPU
         SchedulerParameters=sched_interval=1,batch_sched_delay=0
         SlurmdParameters=config_overrides
         NodeName=node1 NodeHostname={host} NodeAddr=127.0.0.1 Port={first_port} CPUs=1
         NodeName=node2 NodeHostname={host} NodeAddr=127.0.0.1 Port={second_port} CPUs=1
         PartitionName=all Nodes=ALL Default=YES\n"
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
        for name in ["deploy", "examples"] {
            symlink(in_project(name), slurm.folder.path(name)).unwrap();
        }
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
        until("munged", || {
            slurm
                .run(&format!("munge -n --socket={folder}/munge.socket"))
                .code
                == Some(0)
        });
        slurm.spawn("slurmctld -D");
        slurm.spawn("slurmd -D -N node1");
        slurm.spawn("slurmd -D -N node2");
        until("idle nodes", || {
            slurm.run("sinfo --noheader --format=%D:%T").out.trim() == "2:idle"
        });
        slurm
    }

    fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(self.folder.path(""));
        command
            .env("SLURM_CONF", self.folder.path("slurm.conf"))
            .env_remove("PUMPSYNTH")
            .env("PATH", format!("{}:/usr/sbin", path_with_binary()));
        command
    }

    fn spawn(&mut self, line: &str) {
        self.daemons.push(Process::spawn(&mut self.command(line)));
    }

    #[track_caller]
    fn run(&self, line: &str) -> Run {
        finish(&mut self.command(line))
    }

    /// Runs a block of the manual, on 3 shards of the paper's grid.
    #[track_caller]
    fn follow(&self, block: &str) -> Run {
        let smaller = block
            .replace(" 16 ", " 3 ")
            .replace("--array 5", "--array 1")
            .replace("--step 0.02", "--step 0.1");
        finish(self.command("timeout 180 sh -ec").arg(smaller)).exits(0)
    }

    /// Follows a block that submits, waits for the queue to empty, and returns the merge's state.
    #[track_caller]
    fn submit(&self, block: &str) -> String {
        let merge = self.follow(block).out;
        until("an empty queue", || {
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
fn an_array_over_two_nodes_is_merged_only_if_every_shard_succeeds() {
    let slurm = Slurm::start();
    let files = &slurm.folder;
    let [submit, repair] = commands_under("Slurm").try_into().unwrap();
    let result = || serde_json::from_str(&files.read("out/result.json")).unwrap();

    assert_eq!(slurm.submit(&submit), "COMPLETED");
    assert_oil_pump(&result());
    slurm
        .run("squeue --noheader --states=all --name=pumpsynth-shard --format=%N")
        .prints("node1")
        .prints("node2");

    for lost in ["out/part-1.json", "out/result.json"] {
        std::fs::remove_file(files.path(lost)).unwrap();
    }
    slurm.follow(&repair);
    assert_oil_pump(&result());

    let failing = "deploy/slurm/submit 2 bad examples/oil-pump.toml --step 0";
    assert_eq!(slurm.submit(failing), "CANCELLED");
    assert!(files.read("bad/shard-0.log").contains("step"));
    assert!(!Path::new(&files.path("bad/result.json")).exists());
}
