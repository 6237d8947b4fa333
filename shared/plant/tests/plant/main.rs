//! The plant, through its public interface.
//!
//! `random` and `keyed` make random plants: the first with the paper's keys, and the second with
//! every key. Each other module opens with what it tests.

mod adversary;
mod chain;
mod coverage;
mod demand_file;
mod encoding;
mod every_key;
mod export;
mod guard;
mod keyed;
mod model_file;
mod optimality;
mod prices;
mod pruning;
mod random;
mod reference;
mod whole;
