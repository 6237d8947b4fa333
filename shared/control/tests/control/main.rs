//! The running controller, on settings that are made up and prove nothing. The plant's tests hold it
//! to its proof.
//!
//! | File | Job |
//! |---|---|
//! | `interpreter` | Runs Structured Text |
//! | `wild` | Random settings, and calls in which everything goes wrong |
//! | `languages` | Rust against Structured Text, call by call |
//! | `transcript`, `compiled` | The same for C and Python, which need their tools |
//! | `guard` | The guard's decision, in all its cases |
//! | `pumps` | Several pumps |

mod compiled;
mod guard;
mod interpreter;
mod languages;
mod pumps;
mod transcript;
mod wild;
