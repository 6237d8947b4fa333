//! Keeping a process within a memory limit.
//!
//! A [`Limit`] has a thread that reads the resident memory, more often the nearer it is to the
//! limit, and stops the budget of all the work that it [watches](Limit::watch). The work itself
//! only looks at its budget. A step that cannot, such as another library's parser, first [asks for
//! room](Watch::reserve).
//!
//! ```
//! use pumpsynth_memory::{Allowance, Limit, MEGABYTE};
//!
//! let limit = Limit::new(Allowance::of_megabytes(1000));
//! assert!(limit.has_room(MEGABYTE).is_ok());
//! assert!(limit.has_room(2000 * MEGABYTE).is_err());
//! ```
//!
//! Items that this documentation hides are public only for pumpsynth's own crates. They may change or
//! go in any release.
//!
//! | Module | Job |
//! |---|---|
//! | `allowance` | How much the process may have |
//! | `cgroup` | The limits of containers, Slurm and systemd |
//! | `resident` | How much it has |
//! | `limit` | Doing work within the limit |
//! | `monitor` | Stopping that work when there is too much |
//! | `release` | Giving freed memory back to the system |

mod allowance;
mod cgroup;
mod limit;
mod monitor;
mod release;
mod resident;

// For the workspace's other crates only.
#[doc(hidden)]
pub use {
    allowance::{Allowance, MEGABYTE},
    limit::{Exceeded, Limit, Watch},
    release::on_own_thread,
};
