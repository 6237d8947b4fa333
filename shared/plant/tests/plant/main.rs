//! The plant, through its public interface.

mod demand;
mod keys;
mod literal;
mod optimality;
mod priced;
mod pruning;
mod random;
mod reading;
