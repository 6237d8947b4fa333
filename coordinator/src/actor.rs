//! The thread that owns the state machine and does its I/O.
//!
//! It applies every event that is waiting, commits their changes with one flush, and only then
//! answers them. So nothing is acknowledged before it is stored, and the cost of a flush is shared
//! by more units the busier the coordinator is.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use pumpsynth_memory::Limit;
use tokio::sync::{oneshot, watch};
use tonic::Status;

use crate::machine::{Action, Finished, Machine, Millis};
use crate::store::Store;
use crate::{Frontend, Listing, StoreError, finish};

const TICK: Duration = Duration::from_millis(50);
/// A round of the loop that takes longer than this was held up: by the disk, by a lack of processor, or by a signal.
const LONGEST_ROUND: Duration = Duration::from_millis(100);
const BETWEEN_HOUSEKEEPINGS: Duration = Duration::from_millis(250);
const MAX_BATCH: usize = 1024;

/// Runs after the commit.
type Answer = Box<dyn FnOnce() + Send>;
type Event = Box<dyn FnOnce(&mut Machine, Millis) -> Answer + Send>;

/// The way to the machine. `None` on the channel stops it.
#[derive(Clone)]
pub(crate) struct Handle {
    events: Sender<Option<Event>>,
    /// Changes whenever someone waiting for a unit, or for a job's end, should look again. It
    /// closes when the machine stops.
    pub(crate) wake: watch::Receiver<()>,
    pub(crate) store: Arc<Store>,
    pub(crate) frontend: Arc<dyn Frontend>,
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
            let result = (!reply.is_closed()).then(|| event(machine, now));
            Box::new(move || drop(result.map(|result| reply.send(result))))
        }));
        answer
            .await
            .map_err(|_| Status::unavailable("the coordinator is stopping"))
    }

    fn tell(&self, event: impl FnOnce(&mut Machine, Millis) + Send + 'static) {
        self.send(Box::new(move |machine, now| {
            event(machine, now);
            Box::new(|| ())
        }));
    }

    fn send(&self, event: Event) {
        self.events.send(Some(event)).ok();
    }

    pub(crate) fn stop(&self) {
        self.events.send(None).ok();
    }
}

/// Starts the thread. It ends with an error if the store stops taking writes.
pub(crate) fn spawn(
    machine: Machine,
    store: Store,
    frontend: Arc<dyn Frontend>,
    listing: Option<Listing>,
) -> (Handle, JoinHandle<Result<(), StoreError>>) {
    let ((events, inbox), (waker, wake)) = (channel(), watch::channel(()));
    let handle = Handle {
        events,
        wake,
        store: Arc::new(store),
        frontend,
        memory: machine.memory().clone(),
    };
    let actor = Actor {
        machine,
        handle: handle.clone(),
        waker,
        listing,
    };
    (handle, std::thread::spawn(move || actor.run(&inbox)))
}

struct Actor {
    machine: Machine,
    handle: Handle,
    waker: watch::Sender<()>,
    listing: Option<Listing>,
}

impl Actor {
    fn run(mut self, inbox: &Receiver<Option<Event>>) -> Result<(), StoreError> {
        let (started, epoch) = (
            Instant::now(),
            SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
        );
        let mut next_tick = Duration::ZERO;
        let mut next_housekeeping = Duration::ZERO;
        let mut last_round = Duration::ZERO;
        loop {
            let first = match inbox.recv_timeout(next_tick.saturating_sub(started.elapsed())) {
                Err(RecvTimeoutError::Disconnected) => Some(None),
                received => received.ok(),
            };
            if started.elapsed() >= next_housekeeping {
                self.machine.set_room(self.handle.store.keep_house()?);
                next_housekeeping = started.elapsed() + BETWEEN_HOUSEKEEPINGS;
            }
            let round = started.elapsed();
            if let Some(pause) = (round - last_round).checked_sub(LONGEST_ROUND) {
                self.machine.excuse_pause(pause.as_millis() as Millis);
            }
            last_round = round;
            let now = (epoch + round).as_millis() as Millis;
            let (mut answers, mut stopping) = (Vec::new(), false);
            for event in first.into_iter().chain(inbox.try_iter()).take(MAX_BATCH) {
                match event {
                    Some(event) => answers.push(event(&mut self.machine, now)),
                    None => stopping = true,
                }
            }
            if started.elapsed() >= next_tick {
                self.machine.tick(now);
                next_tick = started.elapsed() + TICK;
            }
            let (changes, actions) = self.machine.drain();
            if !changes.is_empty() {
                self.handle.store.commit(changes)?;
            }
            actions.into_iter().for_each(|action| self.perform(action));
            answers.into_iter().for_each(|answer| answer());
            if stopping {
                return Ok(());
            }
        }
    }

    fn perform(&mut self, action: Action) {
        let handle = self.handle.clone();
        match action {
            Action::Wake => self.waker.send_replace(()),
            Action::List(cells) => self
                .listing
                .iter_mut()
                .zip([cells])
                .for_each(|(listing, cells)| listing(cells)),
            Action::Plan {
                job,
                problem,
                outer,
                step,
            } => drop(std::thread::spawn(move || {
                let grid =
                    contained(|| finish::plan(&handle.store, &problem, outer, step.as_ref()));
                handle.tell(move |machine, now| machine.planned(&job, grid, now));
            })),
            Action::Finish(finishing) => drop(std::thread::spawn(move || {
                let (job, start) = (finishing.job.clone(), Instant::now());
                let finished = contained(|| {
                    finish::finish(&handle.store, &*handle.frontend, &handle.memory, *finishing)
                })
                .unwrap_or_else(Finished::Failed);
                let micros = start.elapsed().as_micros() as u64;
                handle.tell(move |machine, now| machine.finished(&job, finished, micros, now));
            })),
        }
    }
}

/// A panic in one job's work fails that job, and leaves the others running.
fn contained<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err("an internal error, which the coordinator's log describes".into()))
}
