//! The coordinator: it splits jobs into units, leases them to workers over gRPC, keeps their results
//! in a store, and reduces them to the answer.
//!
//! It knows a general min-max-min problem and nothing about pumps; a [`Frontend`] turns submitted
//! text into a problem, and an outcome into a document.

mod actor;
mod config;
mod finish;
mod frontend;
mod key;
mod machine;
mod migrate;
mod service;
mod store;

pub use config::{Config, Listing};
pub use frontend::{Compiled, Frontend};
#[cfg(fuzzing)]
pub use machine::tests::mangled::{mangled_record, mangled_report};
pub use service::{Coordinator, ServeError, Serving};
pub use store::{LostJob, Salvage, StoreError, salvage, unpack_backup};
