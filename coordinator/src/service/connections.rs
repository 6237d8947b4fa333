//! Accepting connections within the process's file descriptors, and closing those that are not
//! used.

use std::convert::Infallible;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use tokio::time::sleep;
use tokio_stream::{Stream, StreamExt};

use super::activity::{Activity, Connection, Usage};
use crate::locked;

/// How long a new connection has for its handshakes and the head of its first request.
const FIRST_REQUEST: Duration = Duration::from_secs(10);
/// How long a connection may be without a call while descriptors are short. A worker calls at least
/// once a second.
const QUIET_WHEN_SHORT: Duration = Duration::from_secs(3);
const BETWEEN_SWEEPS: Duration = Duration::from_millis(500);
const FIRST_PAUSE: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);
const BETWEEN_WARNINGS: Duration = Duration::from_secs(10);
/// However low the limit, a worker and a client can connect.
const FEWEST_CONNECTIONS: usize = 4;
/// What a process has open before it serves, where the system does not list them.
const USUAL_DESCRIPTORS: usize = 16;

/// The open connections of every listener.
pub(super) struct Connections {
    /// How long a connection may stay quiet.
    idle: Option<Duration>,
    /// The descriptors that the process had open before it served.
    other_descriptors: usize,
    /// Each open connection holds a clone.
    counter: Arc<()>,
    activities: Mutex<Vec<Weak<Activity>>>,
    /// Whether a listener has had to pause since the last sweep.
    is_short: AtomicBool,
}

impl Connections {
    /// With no `idle`, a quiet connection is closed only while descriptors are short.
    pub(super) fn new(idle: Option<Duration>) -> Connections {
        Connections {
            idle,
            other_descriptors: std::fs::read_dir("/dev/fd")
                .map_or(USUAL_DESCRIPTORS, Iterator::count),
            counter: Arc::new(()),
            activities: Mutex::default(),
            is_short: AtomicBool::new(false),
        }
    }

    pub(super) fn count(&self) -> usize {
        Arc::strong_count(&self.counter) - 1
    }

    /// The connections of `incoming`, taken as there is room for them. `name` is for the log.
    pub(super) fn accept<Io>(
        self: Arc<Self>,
        name: &'static str,
        incoming: impl Stream<Item = io::Result<Io>>,
    ) -> impl Stream<Item = io::Result<Connection<Io>>> {
        let listener = Listener {
            connections: self,
            incoming: Box::pin(incoming),
            log: FailureLog {
                listener: name,
                ..FailureLog::default()
            },
        };
        futures_util::stream::unfold(listener, |mut listener| async {
            Some((Ok(listener.next().await?), listener))
        })
    }

    /// The limit is read each time, so that it can be raised under a running coordinator.
    fn check_room(&self) -> io::Result<()> {
        let open = self.count();
        let Some(limit) = descriptor_limit() else {
            return Ok(());
        };
        if open < most_connections(limit, self.other_descriptors) {
            return Ok(());
        }
        Err(io::Error::other(format!(
            "{open} connections are open, and the rest of the limit of {limit} open files is kept \
             for the store; to serve more, raise that limit (`ulimit -n`, or LimitNOFILE under \
             systemd)"
        )))
    }

    fn admit<Io>(&self, io: Io) -> Connection<Io> {
        let activity = Arc::<Activity>::default();
        locked(&self.activities).push(Arc::downgrade(&activity));
        Connection {
            io,
            activity,
            _counted: self.counter.clone(),
        }
    }

    /// Closes quiet connections, for ever. Time is counted in sweeps, so that a pause of the
    /// coordinator's own is not held against its peers.
    pub(super) async fn close_quiet(&self) -> Infallible {
        loop {
            sleep(BETWEEN_SWEEPS).await;
            self.sweep();
        }
    }

    fn sweep(&self) {
        let is_short = self.is_short.swap(false, Ordering::Relaxed);
        locked(&self.activities).retain(|activity| {
            let Some(activity) = activity.upgrade() else {
                return false;
            };
            let usage = activity.age(BETWEEN_SWEEPS);
            let is_overdue = self.is_overdue(usage, is_short);
            if is_overdue {
                tracing::debug!(has_called = usage.has_called, "closing a quiet connection");
                activity.close();
            }
            !is_overdue
        });
    }

    /// Whether a connection has been quiet for longer than any of the rules allows.
    fn is_overdue(&self, usage: Usage, is_short: bool) -> bool {
        // The first sweep to find it quiet may have come just after its last use.
        let quiet_for = usage.quiet_for.saturating_sub(BETWEEN_SWEEPS);
        let is_idle = self.idle.is_some_and(|idle| quiet_for >= idle);
        let never_called = self.idle.is_some() && !usage.has_called && quiet_for >= FIRST_REQUEST;
        let must_make_room = is_short && usage.open_calls == 0 && quiet_for >= QUIET_WHEN_SHORT;
        is_idle || never_called || must_make_room
    }
}

/// How many connections leave the store enough descriptors: each thread that reads or writes it
/// opens a file. A store that cannot open one stops the coordinator.
fn most_connections(limit: usize, other_descriptors: usize) -> usize {
    let reserve = (limit / 4).clamp(32, 4096);
    limit
        .saturating_sub(other_descriptors + reserve)
        .max(FEWEST_CONNECTIONS)
}

#[cfg(unix)]
fn descriptor_limit() -> Option<usize> {
    rustix::process::getrlimit(rustix::process::Resource::Nofile)
        .current?
        .try_into()
        .ok()
}

#[cfg(not(unix))]
fn descriptor_limit() -> Option<usize> {
    None
}

/// One source of connections, which outlasts its failures to accept.
struct Listener<Incoming> {
    connections: Arc<Connections>,
    incoming: Incoming,
    log: FailureLog,
}

impl<Io, Incoming: Stream<Item = io::Result<Io>> + Unpin> Listener<Incoming> {
    /// The next connection, once there is room for it. Meanwhile peers wait in the system's queue.
    async fn next(&mut self) -> Option<Connection<Io>> {
        let mut pause = FIRST_PAUSE;
        loop {
            let accepted = match self.connections.check_room() {
                Ok(()) => self.incoming.next().await?,
                Err(full) => Err(full),
            };
            match accepted {
                Ok(io) => {
                    self.log.recovered();
                    return Some(self.connections.admit(io));
                }
                // That peer gave up while it was in the queue, which says nothing of the next.
                Err(cause) if cause.kind() == io::ErrorKind::ConnectionAborted => continue,
                Err(cause) => self.log.failed(&cause),
            }
            self.connections.is_short.store(true, Ordering::Relaxed);
            sleep(pause).await;
            // A sweep may have come in between, and the shortage has lasted through it.
            self.connections.is_short.store(true, Ordering::Relaxed);
            pause = (2 * pause).min(LONGEST_PAUSE);
        }
    }
}

/// Tells of one listener's failures, but not of each.
#[derive(Default)]
struct FailureLog {
    listener: &'static str,
    /// Since the last line in the log.
    failures: u64,
    last_warning: Option<Instant>,
    /// Whether the log's last word is that the listener fails.
    has_warned: bool,
}

impl FailureLog {
    fn failed(&mut self, cause: &io::Error) {
        self.failures += 1;
        if self
            .last_warning
            .is_none_or(|last| last.elapsed() >= BETWEEN_WARNINGS)
        {
            let tries = std::mem::take(&mut self.failures);
            tracing::warn!(listener = self.listener, %cause, tries, "cannot accept connections");
            self.last_warning = Some(Instant::now());
            self.has_warned = true;
        }
    }

    fn recovered(&mut self) {
        if std::mem::take(&mut self.has_warned) {
            let tries = std::mem::take(&mut self.failures);
            tracing::info!(
                listener = self.listener,
                tries,
                "accepting connections again"
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reserve_grows_with_the_limit() {
        assert_eq!(
            [8, 64, 1024, 1 << 20].map(|limit| most_connections(limit, 12)),
            [4, 20, 756, (1 << 20) - 4108]
        );
    }

    #[tokio::test]
    async fn a_failed_accept_is_tried_again_after_a_pause_and_never_reaches_the_server() {
        let connections = Arc::new(Connections::new(None));
        let incoming =
            tokio_stream::iter([Err(io::Error::other("too many open files")), Ok("peer")]);
        let mut accepted = Box::pin(connections.clone().accept("test", incoming));
        assert_eq!(accepted.next().await.unwrap().unwrap().io, "peer");
        assert!(connections.is_short.load(Ordering::Relaxed));
    }

    #[test]
    fn a_peer_that_never_calls_has_less_time_and_less_still_in_a_shortage() {
        for (is_short, allowed) in [(false, FIRST_REQUEST), (true, QUIET_WHEN_SHORT)] {
            let connections = Connections::new(Some(Duration::from_secs(60)));
            let _connection = connections.admit(());
            let mut waited = Duration::ZERO;
            while !locked(&connections.activities).is_empty() {
                connections.is_short.store(is_short, Ordering::Relaxed);
                connections.sweep();
                waited += BETWEEN_SWEEPS;
            }
            assert_eq!(waited, allowed + BETWEEN_SWEEPS);
        }
    }
}
