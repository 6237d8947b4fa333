//! Computing away from the runtime's threads, where a panic fails the unit and not the worker.

use pumpsynth_memory::on_own_thread;
use tokio::task::spawn_blocking;

use crate::error::UnitError;

/// Runs on a thread that ends with the work, so that freed memory goes back to the system.
pub(crate) async fn on_new_thread<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, UnitError> + Send + 'static,
) -> Result<T, UnitError> {
    spawn_blocking(|| on_own_thread(work)).await?
}
