//! Searching a range of cells for the best.

use std::fmt;
use std::ops::Range;

use pumpsynth_qe::{Budget, Int, Rational, Stopped, readable};

use crate::floor::Surveyor;
use crate::grid::Run;
use crate::narrow::Narrower;
use crate::patch::View;
use crate::sweep::Sweep;
use crate::{Grid, Landscape, Surd};

/// Runs this short are evaluated cell by cell, without narrowing the pieces again.
const SHORT_RUN: i64 = 12;
/// Longer runs are split this many ways.
const SPLITS: i64 = 4;

/// A cell and its value. The order is the tie rule: by value, then by each coordinate in turn.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    /// The supremum over the adversary of the least cost.
    pub value: Surd,
    /// The outer variables.
    pub point: Vec<Rational>,
}

/// The value, rounded, and the point: `7.5 at [1, 2.5]`.
impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let point: Vec<String> = self.point.iter().map(readable).collect();
        let place = if point.is_empty() {
            String::new()
        } else {
            format!(" at [{}]", point.join(", "))
        };
        write!(out, "{}{place}", self.value.rounded())
    }
}

/// What to search.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Task {
    /// The cells, by number.
    pub cells: Range<u64>,
    /// Cells of the grid that is this many times coarser have been searched, and are passed over.
    pub coarser: Option<u64>,
    /// Whether to return the value of every cell evaluated.
    pub list: bool,
    /// Whether to pass over cells that are proven unable to win, if the problem is
    /// [monotone](crate::Problem::is_monotone). A list overrules it.
    pub prune: bool,
    /// The best cell known from elsewhere. Only a better one is returned from a pruned search.
    pub best: Option<Cell>,
}

impl Task {
    /// Evaluate every one of these cells.
    pub fn new(cells: Range<u64>) -> Task {
        Task {
            cells,
            coarser: None,
            list: false,
            prune: false,
            best: None,
        }
    }

    fn passes_over(&self, indices: &[i64]) -> bool {
        self.coarser.is_some_and(|factor| {
            indices
                .iter()
                .all(|index| index.unsigned_abs().is_multiple_of(factor))
        })
    }
}

/// What a search found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tally {
    /// How many cells were evaluated.
    pub evaluated: u64,
    /// How many were passed over as part of the coarser grid.
    pub reused: u64,
    /// How many were proven unable to win.
    pub pruned: u64,
    /// The best of those evaluated.
    pub best: Option<Cell>,
    /// The stable ones among them in order, if a list was asked for.
    pub listed: Vec<Cell>,
}

impl Landscape {
    /// Searches some cells of a grid. The best over any partition of the cells is the same.
    pub fn search(&self, grid: &Grid, task: &Task, budget: &Budget) -> Result<Tally, Stopped> {
        let mut search = Search::new(self, grid, task, budget);
        if let Some(surveyor) = Surveyor::new(self).filter(|_| task.prune && !task.list) {
            search.prune(surveyor)?;
        } else {
            let everything = self.everything();
            grid.runs(task.cells.clone())
                .try_for_each(|run| search.run(&run, &everything))?;
        }
        let cells = task
            .cells
            .end
            .min(grid.cells())
            .saturating_sub(task.cells.start);
        let reused = task.coarser.map_or(0, |factor| {
            grid.shared_with_coarser(task.cells.clone(), factor)
        });
        Ok(Tally {
            reused,
            pruned: cells.saturating_sub(reused + search.tally.evaluated),
            ..search.tally
        })
    }
}

pub(crate) struct Search<'a> {
    pub(crate) landscape: &'a Landscape,
    pub(crate) grid: &'a Grid,
    pub(crate) task: &'a Task,
    pub(crate) budget: &'a Budget,
    narrower: Narrower,
    sweep: Sweep<'a>,
    view: View,
    z: Vec<Int>,
    tally: Tally,
}

impl<'a> Search<'a> {
    fn new(
        landscape: &'a Landscape,
        grid: &'a Grid,
        task: &'a Task,
        budget: &'a Budget,
    ) -> Search<'a> {
        let (narrower, sweep, view) = (Narrower::default(), Sweep::new(landscape), View::default());
        Search {
            landscape,
            grid,
            task,
            budget,
            narrower,
            sweep,
            view,
            z: vec![],
            tally: Tally::default(),
        }
    }

    /// Those of the `live` pieces that matter in a box of indices.
    fn narrow(&mut self, live: &[usize], low: &[i64], high: &[i64]) -> Vec<usize> {
        self.view
            .set(self.grid.sides(low, high), &self.landscape.domain);
        self.narrower
            .narrow(&self.landscape.patches, live, &self.view)
    }

    fn run(&mut self, run: &Run, live: &[usize]) -> Result<(), Stopped> {
        self.budget.spend()?;
        let (start, end) = (run.along.start, run.along.end);
        let mut indices = [&run.line[..], &[start]].concat();
        let live = self.narrow(live, &indices, &[&run.line[..], &[end - 1]].concat());
        if end - start <= SHORT_RUN {
            for last in start..end {
                indices[run.line.len()] = last;
                self.evaluate(&indices, &live);
            }
            return Ok(());
        }
        let cut = |k: i64| start + (end - start) * k / SPLITS;
        (0..SPLITS).try_for_each(|k| {
            self.run(
                &Run {
                    line: run.line.clone(),
                    along: cut(k)..cut(k + 1),
                },
                &live,
            )
        })
    }

    pub(crate) fn to_beat(&self) -> Option<&Cell> {
        self.tally
            .best
            .as_ref()
            .or(self.task.best.as_ref().filter(|_| self.task.prune))
    }

    pub(crate) fn evaluate(&mut self, indices: &[i64], live: &[usize]) {
        if self.task.passes_over(indices) {
            return;
        }
        self.tally.evaluated += 1;
        self.grid.homogeneous(indices, &mut self.z);
        let Some(value) = self.sweep.cell(live, &self.z) else {
            return;
        };
        let contends = self.to_beat().is_none_or(|best| value <= best.value);
        if contends || self.task.list {
            let cell = Cell {
                value,
                point: self.grid.point(indices),
            };
            if self.task.list {
                self.tally.listed.push(cell.clone());
            }
            if self.to_beat().is_none_or(|best| cell < *best) {
                self.tally.best = Some(cell);
            }
        }
    }
}
