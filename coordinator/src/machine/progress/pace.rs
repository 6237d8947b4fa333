//! Sizing units of cells by what they have been measured to cost.

/// Long enough that the coordinator's share of the work is negligible, and short enough that losing
/// a unit does not matter.
const TARGET_MICROS: f64 = 500_000.0;
/// Near the end units shrink so that threads finish together, but not below this.
const LEAST_MICROS: f64 = 10_000.0;
const FIRST_SIZE: f64 = 128.0;
/// One measurement can only be trusted so far: cells differ, and workers may lie.
const MAX_GROWTH: f64 = 8.0;

/// Chooses the size of each unit from the speed of the last one that was done.
#[derive(Debug, Default)]
pub(super) struct Pace {
    latest: Option<Measurement>,
}

#[derive(Debug, Clone, Copy)]
struct Measurement {
    cells: f64,
    cells_per_micro: f64,
}

impl Pace {
    pub(super) fn observe(&mut self, cells: u64, micros: u64) {
        self.latest = Some(Measurement {
            cells: cells as f64,
            cells_per_micro: cells as f64 / micros.max(1) as f64,
        });
    }

    /// The size of the next unit, when `left` cells are to be shared among `threads`.
    pub(super) fn next_size(&self, left: u64, threads: u64) -> u64 {
        let Some(latest) = self.latest else {
            return FIRST_SIZE as u64;
        };
        let fair_share = left as f64 / (2 * threads.max(1)) as f64;
        let fewest = latest.cells_per_micro * LEAST_MICROS;
        let most = latest.cells_per_micro * TARGET_MICROS;
        let most_trusted = latest.cells.max(FIRST_SIZE) * MAX_GROWTH;
        let size = fair_share.clamp(fewest, most).min(most_trusted);
        size.max(1.0) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_aims_at_half_a_second_and_shrinks_near_the_end() {
        let mut pace = Pace::default();
        assert_eq!(pace.next_size(1_000_000, 4), 128);

        // At 16 µs a cell, half a second is 31,250 cells. But a unit grows only eightfold.
        pace.observe(128, 2048);
        assert_eq!(pace.next_size(1_000_000, 4), 1024);
        pace.observe(10_000, 160_000);
        assert_eq!(pace.next_size(1_000_000, 4), 31_250);

        // Each of four threads gets two of the last units, down to the 625 cells of 10 ms.
        assert_eq!(pace.next_size(16_000, 4), 2000);
        assert_eq!(pace.next_size(800, 4), 625);
    }
}
