//! What several commands do first.

use pumpsynth::internal::Memory;
use pumpsynth::{Error, Input, LoadedModel};
use tokio_util::sync::CancellationToken;

use crate::cli::{MemoryArgs, ModelArgs};
use crate::exit::Failure;
use crate::output::{self, notices};

pub(super) fn load_model(args: &ModelArgs) -> Result<LoadedModel, Error> {
    let input = Input::read(&args.model, notices())?;
    pumpsynth::load(&input, &args.overrides(), notices())
}

/// From now on, the process ends if it goes well past its memory limit. The library only stops its
/// work, and some stages cannot be stopped.
pub(super) fn end_far_past_limit(args: &MemoryArgs) {
    Memory::new(args.memory_limit).when_far_past(|error| {
        let exit = output::tell_failure(error.into());
        std::process::exit(exit as i32)
    });
}

/// Cancelled by SIGTERM or Ctrl-C.
pub(super) fn stop_signal() -> Result<CancellationToken, Failure> {
    #[cfg(unix)]
    let terminate = {
        let listener = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate());
        let mut listener = listener
            .map_err(|cause| Failure::stopped(format!("cannot listen for SIGTERM: {cause}")))?;
        async move { listener.recv().await }
    };
    #[cfg(not(unix))]
    let terminate = std::future::pending::<()>();
    let stop = CancellationToken::new();
    let cancel_on_drop = stop.clone().drop_guard();
    tokio::spawn(async move {
        tokio::select! { _ = terminate => {}, _ = tokio::signal::ctrl_c() => {} }
        tracing::info!("stopping");
        drop(cancel_on_drop);
    });
    Ok(stop)
}

/// Runs a command that serves or reaches a coordinator.
pub(super) fn on_network<T>(
    command: impl Future<Output = Result<T, Failure>>,
) -> Result<T, Failure> {
    let runtime = tokio::runtime::Runtime::new()
        .map_err(|cause| Failure::stopped(format!("cannot start threads: {cause}")))?;
    let ended = runtime.block_on(command);
    // Dropping it would wait for abandoned computations.
    runtime.shutdown_background();
    ended
}
