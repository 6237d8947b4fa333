//! The plant, through its public interface.

mod literal;
mod optimality;
mod pruning;
mod random;
mod reading;
