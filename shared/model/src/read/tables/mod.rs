//! The tables of the model file. Each has a file of its name with its known keys, a `read` that
//! checks them, and a `store` that writes them into a result. A key needs all three: a result's
//! model is read back through `read`, so what `store` leaves out is lost.
//!
//! `[demand]` has two more files: `log` turns `demand.log` into bands, and `band` reads and stores
//! those. `[pump]` has `station`, for several pumps and their curves. `[cost]` has `tariff`,
//! for its rows, and `price_file`.

mod band;
pub(super) mod control;
pub(super) mod cost;
pub(super) mod cycle;
mod days;
pub(super) mod demand;
pub(super) mod grid;
pub(super) mod guard;
mod log;
pub(super) mod price_file;
pub(super) mod pump;
mod station;
pub(super) mod tank;
mod tariff;
pub(super) mod uncertainty;
pub(super) mod units;
