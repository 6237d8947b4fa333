//! Handing the guard to its proof.
