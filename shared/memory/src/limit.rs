//! Stopping work when the process reaches its limit.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::thread::Thread;
use std::time::Duration;

use pumpsynth_exact::{Budget, Stopped};

use crate::allowance::Allowance;
use crate::monitor::{Gauge, Monitor, Work};
use crate::release::{fit_to, on_own_thread, trim};
use crate::resident::Meter;

/// More than one core can newly touch in a second. The next check comes before the cores could use
/// up the room.
const BYTES_PER_SECOND: f64 = 2e9;
const SHORTEST_WAIT: Duration = Duration::from_millis(1);
const LONGEST_WAIT: Duration = Duration::from_millis(100);
/// Less than this is granted without a check.
const SMALL_REQUEST: u64 = 256 << 10;
/// How often work is tried that was stopped together with other work.
const TRIES: usize = 3;
/// Work is queued if it takes more than one part in this many of the limit.
const LARGE_WORK: u64 = 512;

/// A limit on the resident memory of the whole process. Clones share it, and the default is no
/// limit.
#[derive(Clone, Default)]
pub struct Limit(Option<Arc<Shared>>);

/// Work was stopped at a limit. It prints as `the memory limit of 100 MB`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Exceeded(Allowance);

/// Work that a [`Limit`] watches, until every clone is dropped.
#[derive(Debug, Clone)]
pub struct Watch {
    limit: Limit,
    work: Arc<Work>,
}

/// What the clones of a [`Limit`] share with its watcher's thread.
struct Shared {
    allowance: Allowance,
    /// The limit, which may be above the allowance that it is named after.
    bytes: u64,
    monitor: Mutex<Monitor>,
    /// Held by work that is being tried again.
    retrying: Mutex<()>,
    /// Held by large work that cannot be stopped.
    large_work: Mutex<()>,
    /// Started when there is first some work to watch.
    watcher: OnceLock<Thread>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Limit {
    /// Stops work at an allowance. Where resident memory cannot be read, there is no limit.
    pub fn new(allowance: Allowance) -> Limit {
        Limit::at(allowance.bytes(), allowance)
    }

    /// Stops work at so many bytes, and names an allowance as the reason.
    pub fn at(bytes: u64, allowance: Allowance) -> Limit {
        let Some(mut meter) = Meter::new() else {
            return Limit::default();
        };
        fit_to(allowance.bytes());
        Limit::with_gauge(bytes, allowance, Box::new(move || meter.bytes()))
    }

    fn with_gauge(bytes: u64, allowance: Allowance, gauge: Gauge) -> Limit {
        Limit(Some(Arc::new(Shared {
            allowance,
            bytes,
            monitor: Mutex::new(Monitor::new(bytes, allowance, gauge)),
            retrying: Mutex::default(),
            large_work: Mutex::default(),
            watcher: OnceLock::new(),
        })))
    }

    /// Watches some work. Its budget ends with `budget`, or at the limit with
    /// [`StopReason::MemoryLimit`](pumpsynth_exact::StopReason::MemoryLimit).
    pub fn watch(&self, budget: &Budget) -> Watch {
        let work = Work::under(budget);
        if let Some(shared) = &self.0 {
            let watcher = shared
                .watcher
                .get_or_init(|| start_watcher(Arc::downgrade(shared)));
            let mut monitor = locked(&shared.monitor);
            monitor.add(&work);
            if monitor.is_idle {
                monitor.check();
                watcher.unpark();
            }
        }
        Watch {
            limit: self.clone(),
            work,
        }
    }

    /// Does some work within the limit, [on its own thread](on_own_thread). The limit stops all
    /// work at once, so work that was stopped with other work is tried again, one task at a time.
    ///
    /// # Errors
    /// If the work reaches the limit even alone.
    pub fn run<T: Send>(
        &self,
        budget: &Budget,
        work: impl Fn(&Watch) -> T + Sync,
    ) -> Result<T, Exceeded> {
        let mut retry_lock = None;
        let mut tries = 0;
        loop {
            let watch = self.watch(budget);
            // The result of stopped work is dropped on that thread too.
            let result = on_own_thread(|| {
                let result = work(&watch);
                match watch.exceeded() {
                    None => Ok(result),
                    Some(limit) => Err(limit),
                }
            });
            if result.is_ok() {
                return result;
            }
            trim();
            tries += 1;
            if !watch.was_stopped_with_others() || tries == TRIES {
                return result;
            }
            // Work that only waits must not count as other work for the one that is being tried.
            drop(watch);
            if retry_lock.is_none() {
                retry_lock = self.0.as_ref().map(|shared| locked(&shared.retrying));
            }
        }
    }

    /// Does work that takes about so many bytes and cannot be stopped. If that is much, such work
    /// goes one at a time.
    pub fn queue_if_large<T>(&self, bytes: u64, work: impl FnOnce() -> T) -> T {
        let _one_at_a_time = match &self.0 {
            Some(shared) if bytes > shared.bytes / LARGE_WORK => Some(locked(&shared.large_work)),
            _ => None,
        };
        work()
    }

    /// Whether the process can grow by so many bytes now.
    ///
    /// # Errors
    /// If it cannot.
    pub fn has_room(&self, bytes: u64) -> Result<(), Exceeded> {
        let Some(shared) = &self.0 else { return Ok(()) };
        if bytes < SMALL_REQUEST || locked(&shared.monitor).has_room(bytes) {
            Ok(())
        } else {
            Err(Exceeded(shared.allowance))
        }
    }

    /// Calls `last_resort`, on a thread of its own, if the process ever passes the limit.
    pub fn when_passed(self, last_resort: impl FnOnce(Exceeded) + Send + 'static) {
        let Some(shared) = self.0 else { return };
        std::thread::spawn(move || {
            let room = || {
                let used = locked(&shared.monitor).used(shared.bytes);
                shared.bytes.checked_sub(used)
            };
            let cores = cores();
            while let Some(room) = room() {
                std::thread::sleep(wait_for(room, cores));
            }
            last_resort(Exceeded(shared.allowance));
        });
    }
}

impl fmt::Debug for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Limit")
            .field(&self.0.as_ref().map(|shared| shared.bytes))
            .finish()
    }
}

impl Watch {
    /// The budget to work under.
    pub fn budget(&self) -> &Budget {
        &self.work.budget
    }

    /// Comes before a step that takes about so many bytes and cannot be stopped. Without room for
    /// them, the work is stopped as if it had reached the limit.
    ///
    /// # Errors
    /// If there is no room for them, or the budget has ended.
    pub fn reserve(&self, bytes: u64) -> Result<(), Stopped> {
        if let Some(shared) = &self.limit.0
            && self.limit.has_room(bytes).is_err()
        {
            locked(&shared.monitor).stop(&self.work);
        }
        self.work.budget.check()
    }

    /// The limit, if it has stopped the work. Whatever the work returned is then to be dropped.
    pub fn exceeded(&self) -> Option<Exceeded> {
        let stop = self.work.stop.get()?;
        Some(Exceeded(stop.allowance))
    }

    /// Whether other work was in progress when the limit stopped this, so that it might fit alone.
    pub fn was_stopped_with_others(&self) -> bool {
        self.work.stop.get().is_some_and(|stop| stop.with_others)
    }
}

/// The watcher ends when it finds the limit gone.
impl Drop for Shared {
    fn drop(&mut self) {
        if let Some(watcher) = self.watcher.get() {
            watcher.unpark();
        }
    }
}

/// Starts the thread that checks the memory while there is work, and sleeps while there is none.
fn start_watcher(weak: Weak<Shared>) -> Thread {
    let watcher = std::thread::spawn(move || {
        let cores = cores();
        while let Some(shared) = weak.upgrade() {
            let room = locked(&shared.monitor).check();
            // Holding it while asleep would keep the limit from ever being dropped.
            drop(shared);
            match room {
                Some(room) => std::thread::sleep(wait_for(room, cores)),
                None => std::thread::park(),
            }
        }
    });
    watcher.thread().clone()
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// About how long the cores would take to use up so many bytes.
fn wait_for(room: u64, cores: usize) -> Duration {
    Duration::from_secs_f64(room as f64 / (BYTES_PER_SECOND * cores as f64))
        .clamp(SHORTEST_WAIT, LONGEST_WAIT)
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};

    use pumpsynth_exact::StopReason;

    use super::*;
    use crate::allowance::MEGABYTE;

    /// A limit of 320 MB, on a process whose megabytes the test sets.
    fn pretended() -> (Limit, Arc<AtomicU64>) {
        let allowance = Allowance::of_megabytes(320);
        let megabytes = Arc::new(AtomicU64::new(0));
        let seen = megabytes.clone();
        let gauge = Box::new(move || Some(seen.load(SeqCst) * MEGABYTE));
        (
            Limit::with_gauge(allowance.bytes(), allowance, gauge),
            megabytes,
        )
    }

    fn until_stopped(watch: &Watch) {
        while watch.budget().check().is_ok() {
            std::thread::sleep(SHORTEST_WAIT);
        }
    }

    #[test]
    fn work_past_the_limit_is_stopped_but_its_callers_budget_is_not() {
        let (limit, megabytes) = pretended();
        let budget = Budget::unlimited();
        assert_eq!(limit.run(&budget, |_| 7), Ok(7));
        let stopped = limit.run(&budget, |watch| {
            megabytes.store(321, SeqCst);
            until_stopped(watch);
        });
        assert_eq!(
            stopped.unwrap_err().to_string(),
            "the memory limit of 320 MB"
        );
        assert_eq!(budget.check(), Ok(()));
    }

    #[test]
    fn a_step_that_would_not_fit_is_not_begun() {
        let (limit, megabytes) = pretended();
        megabytes.store(300, SeqCst);
        let watch = limit.watch(&Budget::unlimited());
        assert_eq!(
            (watch.reserve(20 * MEGABYTE), watch.exceeded()),
            (Ok(()), None)
        );
        assert_eq!(watch.reserve(21 * MEGABYTE), Err(Stopped));
        assert!(watch.exceeded().is_some() && !watch.was_stopped_with_others());
        let reason = StopReason::MemoryLimit(320 * MEGABYTE);
        assert_eq!(watch.budget().stop_reason(), Some(reason));
    }

    #[test]
    fn work_that_fits_alone_is_tried_again() {
        let (limit, megabytes) = pretended();
        let together = Barrier::new(2);
        let tries = AtomicUsize::new(0);
        let work = |watch: &Watch| {
            if tries.fetch_add(1, SeqCst) < 2 {
                together.wait();
                megabytes.store(400, SeqCst);
                until_stopped(watch);
                together.wait();
                megabytes.store(0, SeqCst);
                together.wait();
            }
        };
        std::thread::scope(|scope| {
            let both = [(); 2].map(|()| scope.spawn(|| limit.run(&Budget::unlimited(), work)));
            assert_eq!(both.map(|thread| thread.join().unwrap()), [Ok(()), Ok(())]);
        });
        assert_eq!(tries.load(SeqCst), 4);
    }

    #[test]
    fn only_large_work_is_queued() {
        let (limit, _) = pretended();
        let is_queue_held = || limit.0.as_ref().unwrap().large_work.try_lock().is_err();
        assert!(limit.queue_if_large(MEGABYTE, is_queue_held));
        assert!(!limit.queue_if_large(MEGABYTE / 2, is_queue_held));
    }

    #[test]
    fn memory_that_can_be_given_back_stops_nothing() {
        let allowance = Allowance::of_megabytes(320);
        for (trimmed, has_room) in [(100, true), (315, false)] {
            let mut readings = [330, trimmed]
                .into_iter()
                .map(|megabytes| megabytes * MEGABYTE);
            let limit = Limit::with_gauge(
                allowance.bytes(),
                allowance,
                Box::new(move || readings.next()),
            );
            assert_eq!(limit.has_room(MEGABYTE).is_ok(), has_room);
        }
    }

    #[test]
    fn memory_that_stays_resident_stops_only_work_that_adds_to_it() {
        let (limit, megabytes) = pretended();
        let shared = limit.0.as_ref().unwrap();
        let is_stopped_at = |used: u64| {
            megabytes.store(used, SeqCst);
            let work = Work::under(&Budget::unlimited());
            let mut monitor = locked(&shared.monitor);
            monitor.add(&work);
            monitor.check();
            work.stop.get().is_some()
        };
        // The slack is 10 MB, and ends at 340 MB.
        let steps = [
            (321, true),
            (331, false),
            (335, true),
            (341, true),
            (341, false),
            (342, true),
            (9, false),
            (321, true),
        ];
        for (used, is_stopped) in steps {
            assert_eq!(is_stopped_at(used), is_stopped, "{used} MB");
        }
    }
}
