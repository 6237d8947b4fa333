//! The plant, through its public interface.

mod chain;
mod demand;
mod keyed;
mod keys;
mod literal;
mod optimality;
mod priced;
mod pruning;
mod random;
mod reading;
