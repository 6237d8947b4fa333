//! What happens to the machine from outside. Each event is one of its methods.
//!
//! | File | Holds |
//! |---|---|
//! | `clients` | A job is submitted, cancelled or deleted |
//! | `leasing` | A worker asks for a unit, or renews its leases |
//! | `reports` | A worker reports on a unit |
//! | `tick` | Time passes, the coordinator pauses, or its disk fills |
//! | `retry` | What follows when a unit comes back without a result |
//!
//! The results of the machine's own actions come back through `stages`.

mod clients;
mod leasing;
mod reports;
mod retry;
mod tick;

pub(crate) use clients::{Refusal, Submission};
