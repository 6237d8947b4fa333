//! The coordinator: it splits jobs into units, leases them to workers over gRPC, keeps their
//! results in a store, and reduces them to the answer.
//!
//! It knows a general min-max-min problem and a tuning, and nothing about models; a [`Frontend`]
//! turns submitted text into a problem, and an outcome into a document.
//!
//! | Module | Job |
//! |---|---|
//! | `service` | gRPC and HTTP. Each call becomes an event |
//! | `actor` | The thread that applies events, commits their changes, and then answers |
//! | `plan`, `finish` | The two things that the coordinator computes: the grid, and the answer |
//! | `sweep` | The points that a sweep takes from earlier ones |
//! | `machine` | Jobs, units and leases, with no I/O |
//! | `store`, `key`, `migrate` | Records on disk, their names, and those of earlier protocols |
//! | `shelving` | How an unfinished tuning or sweep is stored, so that earlier releases leave it alone |
//! | `frontend`, `translator` | The users' languages: the public trait, and the fuller one |
//! | `config`, `error` | The owner's settings, and why a job fails |

mod actor;
mod config;
mod error;
mod finish;
mod frontend;
mod key;
mod machine;
mod migrate;
mod plan;
mod service;
mod shelving;
mod store;
mod sweep;
mod translator;

pub use config::{Config, Listing};
pub use frontend::{Compiled, Frontend};
#[cfg(fuzzing)]
pub use machine::tests::mangled::{mangled_record, mangled_report};
pub use service::{Coordinator, ServeError, Serving};
pub use store::{LostJob, Salvage, StoreError, salvage, unpack_backup};

// For the workspace's other crates only.
#[doc(hidden)]
pub use translator::{Translated, TranslationError, Translator};
