//! Noticing that the process uses too much memory, before the system ends it.

use std::num::NonZeroU64;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pumpsynth_qe::{Budget, Stopped};
use pumpsynth_worker::Alarm;
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

use crate::exit::Failure;

const MEGABYTE: u64 = 1 << 20;
const BETWEEN_LOOKS: Duration = Duration::from_millis(20);

/// An alarm at so many megabytes resident, or by default at most of what the process may have.
pub(crate) fn alarm(megabytes: Option<NonZeroU64>) -> Option<Alarm> {
    let (mut system, process) = (System::new(), sysinfo::get_current_pid().ok()?);
    let limit = megabytes.map(|count| count.get().saturating_mul(MEGABYTE)).or_else(|| default_limit(&mut system))?;
    let mut threshold = limit;
    Some(Box::new(move || {
        let memory_only = ProcessRefreshKind::nothing().without_tasks().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[process]), false, memory_only);
        let used = system.process(process)?.memory();
        let is_over = used > threshold;
        // Freed memory may stay resident, so only further growth rings again.
        threshold = if is_over { used + limit / 16 } else { threshold.min(limit.max(used + limit / 16)) };
        is_over.then(|| format!("the memory limit of {} MB", limit / MEGABYTE))
    }))
}

/// Does work that has no worker to watch it. At the default limit its budget is cancelled, and the error
/// says so.
pub(crate) fn guarded<T>(budget: &Budget, work: impl FnOnce() -> T) -> Result<T, String> {
    let (working, ended) = channel::<()>();
    std::thread::scope(|scope| {
        let watcher = scope.spawn(move || {
            let mut alarm = alarm(None)?;
            let mut ticks = std::iter::from_fn(|| ended.recv_timeout(BETWEEN_LOOKS).err())
                .take_while(|tick| *tick == RecvTimeoutError::Timeout);
            ticks.find_map(|_| alarm()).inspect(|_| budget.cancel())
        });
        let result = work();
        drop(working);
        watcher.join().ok().flatten().map_or(Ok(result), |limit| Err(format!("stopped at {limit}")))
    })
}

/// The same for a command's own work.
pub(crate) fn within_limit<T>(work: impl FnOnce(&Budget) -> Result<T, Stopped>) -> Result<T, Failure> {
    let budget = Budget::unlimited();
    guarded(&budget, || work(&budget)).map_err(Failure::stopped)?.map_err(Failure::stopped)
}

fn default_limit(system: &mut System) -> Option<u64> {
    system.refresh_memory();
    let physical = system.cgroup_limits().map_or(system.total_memory(), |group| group.total_memory);
    // Threads reserve far more address space than they touch.
    let limits = [Some(physical / 4 * 3).filter(|limit| *limit > 0), address_space().map(|space| space / 4)];
    limits.into_iter().flatten().min()
}

#[cfg(unix)]
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(unix))]
fn address_space() -> Option<u64> {
    None
}
