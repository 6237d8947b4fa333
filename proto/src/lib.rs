//! The gRPC contract between clients, the coordinator and workers, and the checked conversions
//! between its messages and the mathematics. The `.proto` files document the messages.
//!
//! ```
//! use pumpsynth_optimize::Cell;
//! use pumpsynth_proto::{Wire, v1};
//!
//! let message = v1::Cell { value: "15/2".into(), point: vec!["1/10".into()] };
//! assert_eq!(Cell::from_wire(&message)?.value.approximate(), 7.5);
//! assert!(Cell::from_wire(&v1::Cell { value: "1/0".into(), ..message }).is_err());
//! # Ok::<(), pumpsynth_proto::Malformed>(())
//! ```
//!
//! Items that this documentation hides are public only for pumpsynth's own crates. They may change or
//! go in any release.

mod call;
mod status;
mod sweep;
mod wire;

pub use call::{Bearer, Link, gather, is_transient, retry_delays, scatter};
pub use wire::enumerated::{checked_pieces, checked_union};
pub use wire::{Malformed, Wire};

// For the workspace's other crates only.
#[doc(hidden)]
pub use {
    call::{LONG_DEADLINE, SHORT_DEADLINE, explain, gather_next, within},
    wire::problem::{GROWTH_OF_INTEGERS, GROWTH_OF_TEXT, ReadError, read_problem, write_problem},
    wire::tuning::{GROWTH_OF_FLOATS, read_tuning, write_tuning},
};

/// The generated messages, clients and servers, as they were first released.
///
/// They never change, and they work with every later coordinator. To use a later field, generate
/// code from the `.proto` files or from [`DESCRIPTORS`].
#[allow(missing_docs, clippy::all, clippy::missing_errors_doc, unreachable_pub)]
pub mod v1 {
    include!(concat!(env!("OUT_DIR"), "/first/pumpsynth.v1.rs"));
}

/// The same with every field, for the workspace's other crates only: its structs gain fields.
#[doc(hidden)]
#[allow(missing_docs, clippy::all, clippy::missing_errors_doc, unreachable_pub)]
pub mod latest {
    pub use crate::v1::*;
    include!(concat!(env!("OUT_DIR"), "/latest/pumpsynth.v1.rs"));
}

/// The version of what a unit means. It changes whenever two releases could split an elimination or
/// number cells differently, because their results must then never be mixed.
pub const PROTOCOL: u32 = 2;

/// The encoded `FileDescriptorSet` of the contract, for reflection.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

/// The largest single message, in bytes.
pub const MAX_MESSAGE: usize = 16 << 20;
