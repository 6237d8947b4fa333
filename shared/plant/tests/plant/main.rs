//! The plant, through its public interface.

mod adversary;
mod chain;
mod coverage;
mod demand;
mod export;
mod guard;
mod keyed;
mod keys;
mod literal;
mod optimality;
mod priced;
mod pruning;
mod random;
mod reading;
mod whole;
