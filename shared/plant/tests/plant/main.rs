//! The plant, through its public interface.

mod chain;
mod coverage;
mod demand;
mod keyed;
mod keys;
mod literal;
mod optimality;
mod priced;
mod pruning;
mod random;
mod reading;
