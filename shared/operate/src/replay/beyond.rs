//! Whether a logged cycle drew more than the guard allows for, so that its proof does not apply.

use std::collections::VecDeque;

use pumpsynth_control::simulation::{Draw, Plant};
use pumpsynth_model::{Model, Surge};
use pumpsynth_qe::approximate;

/// The guard's demand, and what it needs to remember of the log.
pub(super) struct Allowance<'a> {
    plant: &'a Plant,
    /// Under a surge: for each cell of the clock, the most that may be drawn from its beginning in
    /// one cell, two cells and so on.
    most: Vec<Vec<f64>>,
    /// The draws of the cells of the last period, the latest first.
    recent: VecDeque<f64>,
}

impl<'a> Allowance<'a> {
    pub(super) fn new(model: &Model, plant: &'a Plant) -> Allowance<'a> {
        let mut most = Vec::new();
        if let Some((factor, days)) = model.surge() {
            let surge = Surge::new(model, factor, days);
            let allowed =
                |first, length| approximate(&surge.drawn(first, length)) + plant.tolerance;
            let row = |first| {
                (1..=days.cells)
                    .map(|length| allowed(first, length))
                    .collect()
            };
            most = (0..days.cells).map(row).collect();
        }
        Allowance {
            plant,
            most,
            recent: VecDeque::new(),
        }
    }

    /// Whether the next cycle has a rate that is too high, or ends a stretch that draws too much.
    pub(super) fn is_exceeded_by(&mut self, cycle: &[Draw]) -> bool {
        let cells = self.most.len();
        let mut is_exceeded = self.plant.exceeds_guard(cycle);
        for (last, drawn) in drawn_in_cells(cycle, self.plant.period, cells)
            .into_iter()
            .enumerate()
        {
            self.recent.push_front(drawn);
            self.recent.truncate(cells);
            let mut sum = 0.0;
            for (before, drawn) in self.recent.iter().enumerate() {
                sum += drawn;
                is_exceeded |= sum > self.most[(last + cells - before) % cells][before];
            }
        }
        is_exceeded
    }
}

/// What a cycle is known to draw in each of so many equal cells of the clock.
pub(crate) fn drawn_in_cells(cycle: &[Draw], period: f64, cells: usize) -> Vec<f64> {
    let width = period / cells as f64;
    let mut drawn = vec![0.0; cells];
    let mut time = 0.0;
    for draw in cycle {
        let [from, until] = [time, draw.until].map(|time| (time + draw.shift) / width);
        time = draw.until;
        let touched = (drawn.iter_mut().enumerate())
            .take(until.ceil() as usize)
            .skip(from as usize);
        for (cell, drawn) in touched {
            let part = until.min(cell as f64 + 1.0) - from.max(cell as f64);
            *drawn += draw.rate.unwrap_or(0.0) * part.max(0.0) * width;
        }
    }
    drawn
}
