//! The thread that owns the state machine and does its I/O.
//!
//! It applies every event that is waiting, commits their changes with one flush, and only then
//! answers them. So nothing is acknowledged before it is stored, and the cost of a flush is shared
//! by more units the busier the coordinator is.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use pumpsynth_memory::Limit;
use tokio::sync::{oneshot, watch};
use tonic::Status;

use crate::compute::{Finisher, plan};
use crate::config::Listing;
use crate::error::JobError;
use crate::key::JobId;
use crate::machine::{Action, Ending, Machine, Millis, Planning};
use crate::store::{Store, StoreError};
use crate::translator::Translator;

const BETWEEN_TICKS: Duration = Duration::from_millis(50);
const BETWEEN_MAINTENANCE: Duration = Duration::from_millis(250);
/// A round of the loop that takes longer than this was held up: by the disk, by a lack of
/// processor, or by a signal.
const LONGEST_ROUND: Duration = Duration::from_millis(100);
/// A thread that ends no round for this long counts as hung. A probe commonly waits five seconds.
const LONGEST_SILENCE: Duration = Duration::from_secs(4);
/// The most events that share one commit.
const MAX_BATCH: usize = 1024;
/// The longest that a call waits for something to happen.
pub(crate) const LONG_POLL: Duration = Duration::from_secs(5);

/// Runs after the commit.
type Answer = Box<dyn FnOnce() + Send>;
type Event = Box<dyn FnOnce(&mut Machine, Millis) -> Answer + Send>;

enum Command {
    Apply(Event),
    Stop,
}

/// The way to the machine, and to what the threads around it share.
#[derive(Clone)]
pub(crate) struct Handle {
    commands: Sender<Command>,
    /// Changes whenever someone waiting for a unit, or for a job's end, should look again. It
    /// closes when the machine stops.
    wake: watch::Receiver<()>,
    /// Changes at the end of each round of the thread's loop.
    pulse: watch::Receiver<()>,
    pub(crate) store: Arc<Store>,
    pub(crate) translator: Arc<dyn Translator>,
    pub(crate) memory: Limit,
}

impl Handle {
    /// Applies an event, and returns its result once its changes are stored.
    pub(crate) async fn call<T: Send + 'static>(
        &self,
        event: impl FnOnce(&mut Machine, Millis) -> T + Send + 'static,
    ) -> Result<T, Status> {
        let (reply, answer) = oneshot::channel();
        self.send(Box::new(move |machine, now| {
            // A caller that has gone, such as a dead worker, must not be granted a lease.
            if reply.is_closed() {
                return Box::new(|| ());
            }
            let result = event(machine, now);
            Box::new(move || drop(reply.send(result)))
        }));
        answer
            .await
            .map_err(|_| Status::unavailable("the coordinator is stopping"))
    }

    /// Asks the machine until `is_ready` likes the answer or `wait` is over, and returns the last
    /// answer.
    pub(crate) async fn poll<T: Send + 'static>(
        &self,
        wait: Duration,
        ask: impl Fn(&mut Machine, Millis) -> T + Clone + Send + 'static,
        is_ready: impl Fn(&T) -> bool,
    ) -> Result<T, Status> {
        let deadline = tokio::time::Instant::now() + wait.min(LONG_POLL);
        let mut wake = self.wake.clone();
        loop {
            // This comes before the question, so that no change after the answer is missed.
            wake.mark_unchanged();
            let is_last = tokio::time::Instant::now() >= deadline;
            let answer = self.call(ask.clone()).await?;
            if is_last || is_ready(&answer) {
                return Ok(answer);
            }
            tokio::time::timeout_at(deadline, wake.changed()).await.ok();
        }
    }

    /// Whether the thread ends another round soon. It sends no event, so that probes cannot pile
    /// up behind a disk that hangs.
    pub(crate) async fn is_responsive(&self) -> bool {
        let mut pulse = self.pulse.clone();
        pulse.mark_unchanged();
        let next = tokio::time::timeout(LONGEST_SILENCE, pulse.changed()).await;
        matches!(next, Ok(Ok(())))
    }

    /// Applies an event that has no result.
    fn tell(&self, event: impl FnOnce(&mut Machine, Millis) + Send + 'static) {
        self.send(Box::new(move |machine, now| {
            event(machine, now);
            Box::new(|| ())
        }));
    }

    fn send(&self, event: Event) {
        self.commands.send(Command::Apply(event)).ok();
    }

    /// Asks the thread to end, once it has stored and answered the events before this.
    pub(crate) fn stop(&self) {
        self.commands.send(Command::Stop).ok();
    }

    /// Waits until the thread has ended, for whatever reason.
    pub(crate) async fn stopped(&self) {
        let mut wake = self.wake.clone();
        while wake.changed().await.is_ok() {}
    }
}

/// Starts the thread. It ends with an error if the store stops taking writes.
pub(crate) fn spawn(
    machine: Machine,
    store: Store,
    translator: Arc<dyn Translator>,
    listing: Option<Listing>,
) -> (Handle, JoinHandle<Result<(), StoreError>>) {
    let (commands, inbox) = channel();
    let (waker, wake) = watch::channel(());
    let (heart, pulse) = watch::channel(());
    let handle = Handle {
        commands,
        wake,
        pulse,
        store: Arc::new(store),
        translator,
        memory: machine.memory().clone(),
    };
    let actor = Actor {
        machine,
        handle: handle.clone(),
        waker,
        heart,
        listing,
    };
    (handle, std::thread::spawn(move || actor.run(&inbox)))
}

struct Actor {
    machine: Machine,
    handle: Handle,
    waker: watch::Sender<()>,
    heart: watch::Sender<()>,
    listing: Option<Listing>,
}

impl Actor {
    fn run(mut self, inbox: &Receiver<Command>) -> Result<(), StoreError> {
        // The date is read once, so that setting the system's clock moves no deadline.
        let started = Instant::now();
        let started_since_1970 = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        // These count from `started`.
        let mut next_tick = Duration::ZERO;
        let mut next_maintenance = Duration::ZERO;
        let mut last_round = Duration::ZERO;
        loop {
            // Its own handle keeps the inbox open, so this fails only if no command comes in time.
            let first = inbox.recv_timeout(next_tick.saturating_sub(started.elapsed()));

            if started.elapsed() >= next_maintenance {
                let has_room = self.handle.store.maintain()?;
                self.machine.set_room(has_room);
                next_maintenance = started.elapsed() + BETWEEN_MAINTENANCE;
            }

            let round = started.elapsed();
            if let Some(pause) = (round - last_round).checked_sub(LONGEST_ROUND) {
                self.machine.allow_for_pause(pause.as_millis() as Millis);
            }
            last_round = round;
            let now = (started_since_1970 + round).as_millis() as Millis;

            let mut answers = Vec::new();
            let mut is_stopping = false;
            let waiting = first.into_iter().chain(inbox.try_iter());
            for command in waiting.take(MAX_BATCH) {
                match command {
                    Command::Apply(event) => answers.push(event(&mut self.machine, now)),
                    Command::Stop => is_stopping = true,
                }
            }
            if started.elapsed() >= next_tick {
                self.machine.tick(now);
                next_tick = started.elapsed() + BETWEEN_TICKS;
            }

            self.commit_then_answer(answers)?;
            self.heart.send_replace(());
            if is_stopping {
                return Ok(());
            }
        }
    }

    fn commit_then_answer(&mut self, answers: Vec<Answer>) -> Result<(), StoreError> {
        let (changes, actions) = self.machine.drain();
        if !changes.is_empty() {
            self.handle.store.commit(changes)?;
        }
        for action in actions {
            self.perform(action);
        }
        for answer in answers {
            answer();
        }
        Ok(())
    }

    fn perform(&mut self, action: Action) {
        match action {
            Action::Wake => self.waker.send_replace(()),
            Action::List(cells) => {
                if let Some(listing) = &mut self.listing {
                    listing(cells);
                }
            }
            Action::Plan(planning) => spawn_plan(self.handle.clone(), planning),
            Action::Finish(job, ending) => spawn_finish(self.handle.clone(), job, ending),
        }
    }
}

fn spawn_plan(handle: Handle, planning: Planning) {
    std::thread::spawn(move || {
        let grid = catch_panic(|| plan(&handle.store, &planning));
        handle.tell(move |machine, now| machine.planned(&planning.job, grid, now));
    });
}

fn spawn_finish(handle: Handle, job: JobId, ending: Ending) {
    std::thread::spawn(move || {
        let start = Instant::now();
        let finisher = Finisher {
            store: &handle.store,
            translator: &*handle.translator,
            memory: &handle.memory,
            job: &job,
        };
        let finished = catch_panic(|| finisher.finish(ending));
        let micros = start.elapsed().as_micros() as u64;
        handle.tell(move |machine, now| machine.finished(&job, finished, micros, now));
    });
}

/// A panic in one job's work fails that job, and leaves the others running.
fn catch_panic<T>(work: impl FnOnce() -> Result<T, JobError>) -> Result<T, JobError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(JobError::Panicked))
}
