//! How much memory the process has resident.

pub(crate) use system::Meter;

#[cfg(target_os = "linux")]
mod system {
    use std::fs::File;
    use std::os::unix::fs::FileExt;

    /// Keeps its file open, so that it works in a process that has run out of descriptors.
    pub(crate) struct Meter(File);

    impl Meter {
        pub(crate) fn new() -> Option<Meter> {
            File::open("/proc/self/status").ok().map(Meter)
        }

        pub(crate) fn bytes(&mut self) -> Option<u64> {
            // The list of the user's groups comes first, and may be long.
            let mut buffer = [0; 16 << 10];
            let length = self.0.read_at(&mut buffer, 0).ok()?;
            let status = String::from_utf8_lossy(&buffer[..length]);
            let (_, rest) = status.split_once("VmRSS:")?;
            let kilobytes: u64 = rest.split_whitespace().next()?.parse().ok()?;
            Some(kilobytes << 10)
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

    pub(crate) struct Meter {
        system: System,
        process: Pid,
    }

    impl Meter {
        pub(crate) fn new() -> Option<Meter> {
            Some(Meter {
                system: System::new(),
                process: sysinfo::get_current_pid().ok()?,
            })
        }

        pub(crate) fn bytes(&mut self) -> Option<u64> {
            let memory_only = ProcessRefreshKind::nothing().without_tasks().with_memory();
            self.system.refresh_processes_specifics(
                ProcessesToUpdate::Some(&[self.process]),
                false,
                memory_only,
            );
            Some(self.system.process(self.process)?.memory())
        }
    }
}
