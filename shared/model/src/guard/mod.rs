//! The guard: two levels that keep the tank under any demand up to the guard's, whatever the
//! policy asks.
//!
//! Below the low level the pump runs, as soon as it has rested. Above the high level it stops at
//! once. This stage derives the levels. Their proof, in `pumpsynth-verify`, shares nothing with it.
//!
//! | File | Holds |
//! |---|---|
//! | `levels` | The levels, as a result stores them |
//! | `derive` | `Model::guard_levels`, and the volumes that they leave to the plan |
//! | `supply` | The flow that it can count on, where that follows the volume |
//! | `reserve` | What the tank must hold for a running pump to outlast the demand |
//! | `surge` | The same when the demand is a bound on the draw |
//! | `window` | When a limit by time of day holds |
//! | `shortfall` | Why a model has no levels |

pub(crate) mod derive;
pub(crate) mod levels;
mod reserve;
pub(crate) mod shortfall;
pub(crate) mod supply;
pub(crate) mod surge;
pub(crate) mod window;

pub use self::levels::{Corner, GuardLevels};
pub use crate::model::guard::GuardDemand;
