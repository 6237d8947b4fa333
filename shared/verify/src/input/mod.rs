//! What a proof is given, and the checks that it makes sense.
//!
//! | File | Holds |
//! |---|---|
//! | `plant` | The numbers that a model states |
//! | `controller` | The interval and its pieces |
//! | `plan` | The same with exact ends, costs and a value, and the rules that it must keep |
//! | `guard` | A guard's levels and its demand |
//! | `timeline` | The plant's cycle from the reading on, cut into stretches |

pub(crate) mod controller;
pub(crate) mod guard;
pub(crate) mod plan;
pub(crate) mod plant;
pub(crate) mod timeline;
