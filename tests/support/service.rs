//! Real coordinators and workers on loopback, each ended when the test drops it.

use std::fs::File;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::{Run, Scratch, command, finish, run};

/// Only a hang takes this long.
const DEADLINE: Duration = Duration::from_secs(180);

/// Looks again and again until there is something to see.
#[track_caller]
pub(crate) fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(seen) = look() {
            return seen;
        }
        assert!(start.elapsed() < DEADLINE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A process of our own, with its output in files.
pub(crate) struct Process {
    child: Child,
    files: Scratch,
}

impl Process {
    pub(crate) fn spawn(command: &mut Command) -> Process {
        let files = Scratch::new();
        let file = |name| Stdio::from(File::create(files.path(name)).unwrap());
        Process {
            child: command
                .stdout(file("out"))
                .stderr(file("err"))
                .spawn()
                .unwrap(),
            files,
        }
    }

    /// The binary, with arguments separated by spaces.
    pub(crate) fn start(line: &str) -> Process {
        Process::spawn(&mut command(&line.split_whitespace().collect::<Vec<_>>()))
    }

    pub(crate) fn id(&self) -> u32 {
        self.child.id()
    }

    pub(crate) fn log(&self) -> String {
        self.files.read("err")
    }

    /// Sends a signal by name, such as `STOP`.
    pub(crate) fn signal(&self, name: &str) {
        finish(Command::new("sh").args(["-c", &format!("kill -{name} {}", self.id())])).exits(0);
    }

    pub(crate) fn kill(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }

    #[track_caller]
    pub(crate) fn wait(&mut self) -> Run {
        let status = eventually("a process to end", || self.child.try_wait().unwrap());
        Run {
            code: status.code(),
            out: self.files.read("out"),
            err: self.log(),
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

/// A coordinator with a store of its own, on ports that the system chose.
pub(crate) struct Service {
    pub(crate) process: Process,
    /// Host and port.
    pub(crate) grpc: String,
    pub(crate) http: String,
    pub(crate) state: String,
    flags: String,
    _folder: Scratch,
}

fn launch(grpc: &str, state: &str, flags: &str) -> (Process, String, String) {
    let mut process = Process::start(&format!(
        "coordinator --log-format json --listen {grpc} --http 127.0.0.1:0 --state {state} {flags}"
    ));
    let event = eventually("the coordinator to listen", || {
        assert!(
            process.child.try_wait().unwrap().is_none(),
            "the coordinator ended: {}",
            process.log()
        );
        process
            .log()
            .lines()
            .filter_map(|line| serde_json::from_str::<Value>(line).ok())
            .find(|event| event["message"] == "listening")
    });
    let address = |key: &str| event[key].as_str().unwrap().to_owned();
    (process, address("grpc"), address("http"))
}

impl Service {
    pub(crate) fn start(flags: &str) -> Service {
        let folder = Scratch::new();
        let (process, grpc, http) = launch("127.0.0.1:0", &folder.path("state"), flags);
        Service {
            process,
            grpc,
            http,
            state: folder.path("state"),
            flags: flags.to_owned(),
            _folder: folder,
        }
    }

    /// Kills it if it is running, and starts it again on the same store and gRPC port.
    pub(crate) fn restart(&mut self) {
        self.process.kill();
        (self.process, _, self.http) = launch(&self.grpc, &self.state, &self.flags);
    }

    pub(crate) fn worker(&self, flags: &str) -> Process {
        Process::start(&format!(
            "worker --coordinator {} --jobs 1 {flags}",
            self.grpc
        ))
    }

    /// Runs a client command against it.
    #[track_caller]
    pub(crate) fn client(&self, line: &str) -> Run {
        run(&format!("{line} --coordinator {}", self.grpc))
    }

    /// Returns the job's id.
    #[track_caller]
    pub(crate) fn submit(&self, model_and_flags: &str) -> String {
        self.client(&format!("submit {model_and_flags}"))
            .exits(0)
            .out
            .trim()
            .to_owned()
    }

    #[track_caller]
    pub(crate) fn status(&self, job: &str) -> Value {
        self.client(&format!("status {job} --json")).exits(0).json()
    }

    /// Waits for a job's result document.
    #[track_caller]
    pub(crate) fn result(&self, job: &str) -> Value {
        Process::start(&format!(
            "result {job} --wait --json --coordinator {}",
            self.grpc
        ))
        .wait()
        .exits(0)
        .json()
    }
}

impl Service {
    /// Waits until a job has done at least so many cells, and returns how many it has.
    #[track_caller]
    pub(crate) fn reach(&self, job: &str, cells: u64) -> u64 {
        eventually("progress", || {
            self.status(job)["cells_done"]
                .as_u64()
                .filter(|done| *done >= cells)
        })
    }

    /// The whole reply to an HTTP request. `headers` are lines, each ending in CRLF.
    pub(crate) fn get(&self, path: &str, headers: &str) -> String {
        let host = if headers.contains("Host:") {
            String::new()
        } else {
            format!("Host: {}\r\n", self.http)
        };
        let mut stream = TcpStream::connect(&self.http).unwrap();
        let mut reply = String::new();
        write!(stream, "GET {path} HTTP/1.0\r\n{host}{headers}\r\n").unwrap();
        stream.read_to_string(&mut reply).unwrap();
        reply
    }

    /// The value of a metric, without its prefix.
    #[track_caller]
    pub(crate) fn metric(&self, name: &str) -> u64 {
        let page = self.get("/metrics", "");
        let prefix = format!("pumpsynth_{name} ");
        page.lines()
            .find_map(|line| line.strip_prefix(&prefix)?.parse().ok())
            .unwrap_or_else(|| panic!("no {name} in {page}"))
    }
}
