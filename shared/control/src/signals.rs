//! What the parts of the controller tell one another.

/// What a policy asks for.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Request {
    /// How many pumps should run.
    pub(crate) stage: usize,
    /// Whether the guard's levels apply.
    pub(crate) is_watched: bool,
    /// Whether its margins do.
    pub(crate) needs_margins: bool,
    /// Whether a plan has no law for the cycle's reading, and no guard.
    pub(crate) has_no_schedule: bool,
    /// How long ago a switch made now was due. The next switch need not wait for that.
    pub(crate) late: f64,
}

/// Where the volume may be, beside the guard's levels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Verdict {
    /// It may be too near the high level for a run to begin.
    pub lacks_room: bool,
    /// It may be below the low level, or too near the rested one, for a rest to begin.
    pub lacks_reserve: bool,
    /// It may be below the rested low level.
    pub is_too_low: bool,
    /// It may be above the high level.
    pub is_too_high: bool,
}

/// What the guard has decided.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Order {
    /// How many pumps are to run.
    pub(crate) stage: usize,
    pub(crate) verdict: Verdict,
    /// Whether it rests on the first reading since power-on.
    pub(crate) is_first: bool,
    /// How long ago a switch made now was due.
    pub(crate) late: f64,
}

/// What the pumps have delivered in a unit of time since the call before.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Inflow {
    pub(crate) least: f64,
    pub(crate) most: f64,
}
