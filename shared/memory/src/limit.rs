//! Stopping work when the process reaches its limit.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::thread::Thread;
use std::time::Duration;

use pumpsynth_qe::{Budget, Stopped};

use crate::allocator::{fit_to, trim};
use crate::resident::Meter;
use crate::{Allowance, on_own_thread};

/// More than one core can newly touch in a second. The next look comes before the cores could use up the room.
const BYTES_A_SECOND: f64 = 2e9;
const SHORTEST_WAIT: Duration = Duration::from_millis(1);
const LONGEST_WAIT: Duration = Duration::from_millis(100);
/// Less than this is granted without a look.
const SMALL_REQUEST: u64 = 256 << 10;
/// If freed memory stays resident, the threshold is one part in this many above it.
const SLACK: u64 = 32;
/// But there is no slack more than one part in this many above the limit.
const MOST_SLACK: u64 = 16;
/// How often work is tried that was stopped in the company of other work.
const TRIES: usize = 3;
/// Work waits in line if it takes more than one part in this many of the limit.
const LARGE_WORK: u64 = 512;

/// A limit on the resident memory of the whole process. Clones share it, and the default is no limit.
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

#[derive(Debug)]
struct Work {
    budget: Budget,
    is_stopped: AtomicBool,
    /// Whether other work was in progress when it was stopped.
    had_company: AtomicBool,
}

type Gauge = Box<dyn FnMut() -> Option<u64> + Send>;

struct Shared {
    allowance: Allowance,
    bytes: u64,
    state: Mutex<State>,
    /// Held by work that is being tried again.
    turn: Mutex<()>,
    /// Held by large work that cannot be stopped.
    line: Mutex<()>,
    watcher: OnceLock<Thread>,
}

struct State {
    gauge: Gauge,
    /// The resident bytes past which work stops. It is the limit, unless memory stayed above that after a stop.
    threshold: u64,
    watched: Vec<Weak<Work>>,
    /// Whether the watcher has seen no work, and waits to be woken.
    is_asleep: bool,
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
        let state = Mutex::new(State {
            gauge,
            threshold: bytes,
            watched: vec![],
            is_asleep: true,
        });
        let (turn, line) = Default::default();
        Limit(Some(Arc::new(Shared {
            allowance,
            bytes,
            state,
            turn,
            line,
            watcher: OnceLock::new(),
        })))
    }

    /// Watches some work. Its budget ends with `budget`, or at the limit.
    pub fn watch(&self, budget: &Budget) -> Watch {
        let work = Arc::new(Work {
            budget: budget.child(),
            is_stopped: false.into(),
            had_company: false.into(),
        });
        if let Some(shared) = &self.0 {
            let watcher = shared
                .watcher
                .get_or_init(|| start_watcher(Arc::downgrade(shared)));
            let mut state = locked(&shared.state);
            state.watched.push(Arc::downgrade(&work));
            if state.is_asleep {
                state.look(shared.bytes);
                watcher.unpark();
            }
        }
        Watch {
            limit: self.clone(),
            work,
        }
    }

    /// Does some work within the limit, [on its own thread](on_own_thread). The limit stops all work at once, so
    /// work that had company is tried again, one piece at a time.
    pub fn run<T: Send>(
        &self,
        budget: &Budget,
        work: impl Fn(&Watch) -> T + Sync,
    ) -> Result<T, Exceeded> {
        let mut turn = None;
        let mut tries = 0;
        loop {
            let watch = self.watch(budget);
            let result = on_own_thread(|| {
                let result = work(&watch);
                watch.exceeded().map_or(Ok(result), Err)
            });
            tries += 1;
            if result.is_err() {
                trim();
            }
            if result.is_ok() || !watch.had_company() || tries == TRIES {
                return result;
            }
            drop(watch);
            turn = turn.or_else(|| self.0.as_ref().map(|shared| locked(&shared.turn)));
        }
    }

    /// Does work that takes about so many bytes and cannot be stopped. If that is much, such work goes one at a time.
    pub fn in_line<T>(&self, bytes: u64, work: impl FnOnce() -> T) -> T {
        let _place = self
            .0
            .as_ref()
            .filter(|shared| bytes > shared.bytes / LARGE_WORK)
            .map(|shared| locked(&shared.line));
        work()
    }

    /// Whether the process can grow by so many bytes now.
    pub fn has_room(&self, bytes: u64) -> Result<(), Exceeded> {
        let Some(shared) = self.0.as_ref().filter(|_| bytes >= SMALL_REQUEST) else {
            return Ok(());
        };
        let mut state = locked(&shared.state);
        let most = state.threshold.checked_sub(bytes);
        if most.is_some_and(|most| state.used(most) <= most) {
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
                shared
                    .bytes
                    .checked_sub(locked(&shared.state).used(shared.bytes))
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

    /// Comes before a step that takes about so many bytes and cannot be stopped. Without room for them, the
    /// work is stopped as if it had reached the limit.
    pub fn reserve(&self, bytes: u64) -> Result<(), Stopped> {
        if let (Err(_), Some(shared)) = (self.limit.has_room(bytes), &self.limit.0) {
            self.work
                .stop(locked(&shared.state).in_progress().len() > 1);
        }
        self.work.budget.check()
    }

    /// The limit, if it has stopped the work. Whatever the work returned is then to be dropped.
    pub fn exceeded(&self) -> Option<Exceeded> {
        let shared = self
            .limit
            .0
            .as_ref()
            .filter(|_| self.work.is_stopped.load(SeqCst))?;
        Some(Exceeded(shared.allowance))
    }

    /// Whether other work was in progress when the limit stopped this, so that it might fit alone.
    pub fn had_company(&self) -> bool {
        self.work.had_company.load(SeqCst)
    }
}

impl Work {
    fn stop(&self, has_company: bool) {
        if !self.is_stopped.load(SeqCst) {
            self.had_company.store(has_company, SeqCst);
            self.is_stopped.store(true, SeqCst);
            self.budget.cancel();
        }
    }
}

impl State {
    /// The resident bytes. If they are more than `most`, freed memory is given back first.
    fn used(&mut self, most: u64) -> u64 {
        let before = (self.gauge)().unwrap_or(0);
        if before <= most {
            return before;
        }
        trim();
        let after = (self.gauge)().unwrap_or(0);
        // Work that is left with hardly any room would spend its time in trimming.
        if after > most - most / SLACK {
            after.max(before)
        } else {
            after
        }
    }

    fn in_progress(&mut self) -> Vec<Arc<Work>> {
        self.watched.retain(|work| work.strong_count() > 0);
        self.watched.iter().filter_map(Weak::upgrade).collect()
    }

    /// Stops all the work if the process is past the threshold. Returns the room that is left, or `None` if
    /// there is no work to watch.
    fn look(&mut self, limit: u64) -> Option<u64> {
        let watched = self.in_progress();
        self.is_asleep = watched.is_empty();
        let used = self.used(self.threshold);
        let is_over = used > self.threshold;
        // Freed memory may stay resident. Work that only uses it again is let be.
        let with_slack = (used + limit / SLACK)
            .min(limit.saturating_add(limit / MOST_SLACK))
            .max(used);
        if self.is_asleep || !is_over {
            self.threshold = self.threshold.min(with_slack).max(limit);
        } else {
            watched.iter().for_each(|work| work.stop(watched.len() > 1));
            self.threshold = with_slack;
        }
        (!self.is_asleep).then(|| self.threshold.saturating_sub(used))
    }
}

/// The watcher ends when it finds the limit gone.
impl Drop for Shared {
    fn drop(&mut self) {
        self.watcher.get().into_iter().for_each(Thread::unpark);
    }
}

fn start_watcher(shared: Weak<Shared>) -> Thread {
    let look = move || {
        shared
            .upgrade()
            .map(|shared| locked(&shared.state).look(shared.bytes))
    };
    let watcher = std::thread::spawn(move || {
        let cores = cores();
        while let Some(room) = look() {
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

fn wait_for(room: u64, cores: usize) -> Duration {
    Duration::from_secs_f64(room as f64 / (BYTES_A_SECOND * cores as f64))
        .clamp(SHORTEST_WAIT, LONGEST_WAIT)
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicU64, AtomicUsize};

    use super::*;
    use crate::MEGABYTE;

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
        assert!(watch.exceeded().is_some() && !watch.had_company());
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
    fn only_large_work_waits_in_line() {
        let (limit, _) = pretended();
        let is_line_held = || limit.0.as_ref().unwrap().line.try_lock().is_err();
        assert!(limit.in_line(MEGABYTE, is_line_held));
        assert!(!limit.in_line(MEGABYTE / 2, is_line_held));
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
            let work = Arc::new(Work {
                budget: Budget::unlimited(),
                is_stopped: false.into(),
                had_company: false.into(),
            });
            let mut state = locked(&shared.state);
            state.watched.push(Arc::downgrade(&work));
            state.look(shared.bytes);
            work.is_stopped.load(SeqCst)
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
        ];
        for (used, is_stopped) in steps.into_iter().chain([(321, true)]) {
            assert_eq!(is_stopped_at(used), is_stopped, "{used} MB");
        }
    }
}
