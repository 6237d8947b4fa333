//! The coordinator: it splits jobs into units, leases them to workers over gRPC, keeps their
//! results in a store, and reduces them to the answer.
//!
//! It knows a general min-max-min problem and a tuning, and nothing about models. The crate
//! `pumpsynth` supplies those, and serves it as `pumpsynth coordinator`. On its own, this crate is for
//! work on a store:
//!
//! ```
//! let folder = tempfile::tempdir()?;
//! let [damaged, new] = ["state", "salvaged"].map(|name| folder.path().join(name));
//! match pumpsynth_coordinator::salvage(&damaged, &new) {
//!     Ok(saved) => println!("{} job(s) must be submitted again", saved.lost.len()),
//!     Err(error) => assert!(error.to_string().contains("state")),
//! }
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! Items that this documentation hides are public only for pumpsynth's own crates. They may change or
//! go in any release.
//!
//! | Module | Job |
//! |---|---|
//! | `service` | gRPC and HTTP. Each call becomes an event |
//! | `actor` | The thread that applies events, commits their changes, and then answers |
//! | `compute` | The two things that the coordinator computes: the grid, and the answer |
//! | `sweep` | The points that a sweep takes from earlier ones |
//! | `machine` | Jobs, units and leases, with no I/O |
//! | `store`, `key`, `migrate` | Records on disk, their names, and those of earlier protocols |
//! | `shelving` | How an unfinished tuning or sweep is stored, so that earlier releases leave it alone |
//! | `translator`, `frontend` | The users' languages, and the deprecated trait for them |
//! | `config`, `error` | The owner's settings, and why a job fails |

mod actor;
mod compute;
mod config;
mod error;
mod frontend;
mod key;
mod machine;
mod migrate;
mod service;
mod shelving;
mod store;
mod sweep;
mod translator;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use config::{Config, Listing};
#[allow(deprecated)]
pub use frontend::Frontend;
#[cfg(fuzzing)]
pub use machine::tests::mangled::{mangled_record, mangled_report};
pub use service::{Coordinator, ServeError, Serving};
pub use store::{LostJob, Salvage, StoreError, salvage, unpack_backup};
pub use translator::Compiled;

// For the workspace's other crates only.
#[doc(hidden)]
pub use translator::{Translated, TranslationError, Translator};

/// Takes a lock even if a thread has panicked under it, so that one call's panic fails no other.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
