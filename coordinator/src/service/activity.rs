//! Telling a connection that is in use from one that only holds a file descriptor.
//!
//! Bytes on the socket do not tell, because an idle HTTP/2 peer still exchanges pings. So each call
//! says whose turn it is. A connection is *quiet* while no call waits for the coordinator, and no
//! body moves either way.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::Request;
use axum::middleware::Next;
use axum::response::Response;
use futures_util::task::AtomicWaker;
use http_body::{Frame, SizeHint};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tonic::transport::server::Connected;

use crate::locked;

/// A body goes out in frames of at most this size, so that a slow reader is seen to make progress.
const LARGEST_FRAME: usize = 64 << 10;

/// What is known of one connection's use.
#[derive(Default)]
pub(super) struct Activity {
    usage: Mutex<Usage>,
    is_closed: AtomicBool,
    task: AtomicWaker,
}

#[derive(Default, Clone, Copy)]
pub(super) struct Usage {
    /// Whether the peer has got through its handshakes, and begun a request.
    pub(super) has_called: bool,
    pub(super) quiet_for: Duration,
    pub(super) open_calls: usize,
    /// The open calls that wait for the coordinator.
    calls_at_work: usize,
}

impl Activity {
    /// Counts time that has passed as quiet, unless a call waits for the coordinator.
    pub(super) fn age(&self, passed: Duration) -> Usage {
        let mut usage = locked(&self.usage);
        if usage.calls_at_work == 0 {
            usage.quiet_for += passed;
        }
        *usage
    }

    /// Makes the connection's reads and writes fail, so that its task drops it.
    pub(super) fn close(&self) {
        self.is_closed.store(true, Ordering::Release);
        self.task.wake();
    }

    fn check_open(&self, context: &Context<'_>) -> io::Result<()> {
        self.task.register(context.waker());
        if self.is_closed.load(Ordering::Acquire) {
            Err(io::ErrorKind::TimedOut.into())
        } else {
            Ok(())
        }
    }
}

/// An accepted connection, which its [`Activity`] can close.
pub(super) struct Connection<Io> {
    pub(super) io: Io,
    pub(super) activity: Arc<Activity>,
    /// Counts it among the open connections until it is dropped.
    pub(super) _counted: Arc<()>,
}

impl<Io> Connected for Connection<Io> {
    type ConnectInfo = Arc<Activity>;

    fn connect_info(&self) -> Arc<Activity> {
        self.activity.clone()
    }
}

impl<Io: AsyncRead + Unpin> AsyncRead for Connection<Io> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        into: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        self.activity.check_open(context)?;
        Pin::new(&mut self.io).poll_read(context, into)
    }
}

impl<Io: AsyncWrite + Unpin> AsyncWrite for Connection<Io> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.activity.check_open(context)?;
        Pin::new(&mut self.io).poll_write(context, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        self.activity.check_open(context)?;
        Pin::new(&mut self.io).poll_write_vectored(context, slices)
    }

    fn is_write_vectored(&self) -> bool {
        self.io.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.io).poll_shutdown(context)
    }
}

/// Who must act for a call to go on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    Coordinator,
    Peer,
}

impl Turn {
    fn other(self) -> Turn {
        match self {
            Turn::Coordinator => Turn::Peer,
            Turn::Peer => Turn::Coordinator,
        }
    }
}

/// One request and its response.
struct Call {
    activity: Arc<Activity>,
    /// Whether it is the coordinator's turn. Changes only under the lock of the activity's usage.
    is_at_work: AtomicBool,
}

impl Call {
    fn begin(activity: Arc<Activity>) -> Arc<Call> {
        locked(&activity.usage).open_calls += 1;
        let call = Call {
            activity,
            is_at_work: AtomicBool::new(false),
        };
        call.pass_to(Turn::Coordinator);
        Arc::new(call)
    }

    fn pass_to(&self, turn: Turn) {
        let mut usage = locked(&self.activity.usage);
        let is_at_work = turn == Turn::Coordinator;
        let was_at_work = self.is_at_work.swap(is_at_work, Ordering::Relaxed);
        match (was_at_work, is_at_work) {
            (false, true) => usage.calls_at_work += 1,
            (true, false) => usage.calls_at_work -= 1,
            _ => return,
        }
        usage.has_called = true;
        usage.quiet_for = Duration::ZERO;
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        self.pass_to(Turn::Peer);
        locked(&self.activity.usage).open_calls -= 1;
    }
}

/// The middleware that keeps a connection's [`Activity`] up to date.
pub(super) async fn track(request: Request, next: Next) -> Response {
    let Some(activity) = request.extensions().get::<Arc<Activity>>() else {
        return next.run(request).await;
    };
    let call = Call::begin(activity.clone());
    let tracked = |body, writer| {
        Body::new(TrackedBody {
            body,
            unsent: Bytes::new(),
            writer,
            call: call.clone(),
        })
    };
    let response = next
        .run(request.map(|body| tracked(body, Turn::Peer)))
        .await;
    call.pass_to(Turn::Peer);
    response.map(|body| tracked(body, Turn::Coordinator))
}

/// A body that makes it the writer's turn while a frame is awaited, and the reader's once one has
/// come.
struct TrackedBody {
    body: Body,
    /// The rest of a large frame.
    unsent: Bytes,
    writer: Turn,
    call: Arc<Call>,
}

impl TrackedBody {
    fn poll_small_frame(
        &mut self,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        if self.unsent.is_empty() {
            let frame = ready!(http_body::Body::poll_frame(
                Pin::new(&mut self.body),
                context
            )?);
            match frame.map(Frame::into_data) {
                Some(Ok(data)) => self.unsent = data,
                Some(Err(trailers)) => return Poll::Ready(Some(Ok(trailers))),
                None => return Poll::Ready(None),
            }
        }
        let length = self.unsent.len().min(LARGEST_FRAME);
        Poll::Ready(Some(Ok(Frame::data(self.unsent.split_to(length)))))
    }
}

impl http_body::Body for TrackedBody {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        self.call.pass_to(self.writer);
        let frame = ready!(self.poll_small_frame(context));
        self.call.pass_to(self.writer.other());
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.unsent.is_empty() && self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        let length = self.body.size_hint().exact();
        length.map_or_else(SizeHint::new, |length| {
            SizeHint::with_exact(length + self.unsent.len() as u64)
        })
    }
}

#[cfg(test)]
mod tests {
    use std::task::Waker;

    use http_body::Body as _;

    use super::*;

    const SECOND: Duration = Duration::from_secs(1);

    fn tracked(body: Body, writer: Turn) -> (TrackedBody, Arc<Activity>) {
        let activity = Arc::<Activity>::default();
        (
            TrackedBody {
                body,
                unsent: Bytes::new(),
                writer,
                call: Call::begin(activity.clone()),
            },
            activity,
        )
    }

    fn next_length(body: &mut TrackedBody) -> Poll<usize> {
        let frame = Pin::new(body).poll_frame(&mut Context::from_waker(Waker::noop()));
        frame.map(|frame| frame.unwrap().unwrap().into_data().unwrap().len())
    }

    #[test]
    fn a_silent_body_is_quiet_only_if_the_peer_writes_it() {
        for (writer, quiet_for) in [(Turn::Peer, SECOND), (Turn::Coordinator, Duration::ZERO)] {
            let (mut body, activity) = tracked(
                Body::from_stream(tokio_stream::pending::<io::Result<Bytes>>()),
                writer,
            );
            assert!(next_length(&mut body).is_pending());
            assert_eq!(activity.age(SECOND).quiet_for, quiet_for);
            drop(body);
            assert_eq!(activity.age(SECOND).quiet_for, quiet_for + SECOND);
        }
    }

    #[test]
    fn a_slow_reader_is_quiet_only_between_frames() {
        let (mut body, activity) = tracked(
            Body::from(vec![0; 2 * LARGEST_FRAME + 5]),
            Turn::Coordinator,
        );
        for (length, left) in [
            (LARGEST_FRAME, LARGEST_FRAME + 5),
            (LARGEST_FRAME, 5),
            (5, 0),
        ] {
            assert_eq!(next_length(&mut body), Poll::Ready(length));
            assert_eq!(
                (body.size_hint().exact(), body.is_end_stream()),
                (Some(left as u64), left == 0)
            );
            assert_eq!(activity.age(SECOND).quiet_for, SECOND);
        }
    }
}
