//! One call for each command that works on a model, a script or a result.
//!
//! | File | Calls |
//! |---|---|
//! | `start` | `init` |
//! | `demand` | `demand` |
//! | `solve` | `solve`, `cell`, `merge` |
//! | `sweep` | `sweep`, and a worker's part in it |
//! | `controller` | `verify`, `schedule`, `simulate`, `replay`, `certificate`, `export`, `report` |
//! | `qe` | `qe`, `eliminate` |
//! | `optimize` | `optimize`, `encode` |

pub(crate) mod controller;
pub(crate) mod demand;
pub(crate) mod optimize;
pub(crate) mod qe;
pub(crate) mod solve;
pub(crate) mod start;
pub(crate) mod sweep;
