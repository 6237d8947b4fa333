//! The plant, through its public interface.

mod literal;
mod optimality;
mod random;
mod reading;
