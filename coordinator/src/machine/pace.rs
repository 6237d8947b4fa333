//! Sizing units of cells by what they have been measured to cost.

/// Long enough that the coordinator's share of the work is negligible, and short enough that losing
/// a unit does not matter.
const TARGET_MICROS: f64 = 500_000.0;
/// Near the end units shrink so that threads finish together, but not below this.
const LEAST_MICROS: f64 = 10_000.0;
const FIRST_SIZE: f64 = 128.0;
/// One measurement can only be trusted so far: cells differ, and workers may lie.
const MAX_GROWTH: f64 = 8.0;

#[derive(Debug, Default)]
pub(super) struct Pace {
    /// The size of the latest unit, and its cells a microsecond.
    latest: Option<(f64, f64)>,
}

impl Pace {
    pub(super) fn observe(&mut self, cells: u64, micros: u64) {
        self.latest = Some((cells as f64, cells as f64 / micros.max(1) as f64));
    }

    /// The size of the next unit, when `left` cells are to be shared among `threads`.
    pub(super) fn next_size(&self, left: u64, threads: u64) -> u64 {
        let Some((size, rate)) = self.latest else {
            return FIRST_SIZE as u64;
        };
        let fair_share = left as f64 / (2 * threads.max(1)) as f64;
        let wanted = fair_share.clamp(rate * LEAST_MICROS, rate * TARGET_MICROS);
        wanted.min(size.max(FIRST_SIZE) * MAX_GROWTH).max(1.0) as u64
    }
}
