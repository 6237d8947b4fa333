//! Searching a range of cells for the best.

use std::ops::Range;

use pumpsynth_qe::{Budget, Int, Rational, Stopped};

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
}

impl Task {
    /// Evaluate every one of these cells.
    pub fn new(cells: Range<u64>) -> Task {
        Task { cells, coarser: None, list: false }
    }

    pub(crate) fn passes_over(&self, indices: &[i64]) -> bool {
        self.coarser.is_some_and(|factor| indices.iter().all(|index| index.unsigned_abs().is_multiple_of(factor)))
    }
}

/// What a search found.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tally {
    /// How many cells were evaluated.
    pub evaluated: u64,
    /// The best of them.
    pub best: Option<Cell>,
    /// The stable ones among them in order, if a list was asked for.
    pub listed: Vec<Cell>,
}

impl Landscape {
    /// Searches some cells of a grid. The best over any partition of the cells is the same.
    pub fn search(&self, grid: &Grid, task: &Task, budget: &Budget) -> Result<Tally, Stopped> {
        let mut search = Search::new(self, grid, task, budget);
        let everything = self.everything();
        for run in grid.runs(task.cells.clone()) {
            search.run(&run, &everything)?;
        }
        Ok(search.tally)
    }
}

pub(crate) struct Search<'a> {
    landscape: &'a Landscape,
    pub(crate) grid: &'a Grid,
    pub(crate) task: &'a Task,
    pub(crate) budget: &'a Budget,
    narrower: Narrower,
    pub(crate) sweep: Sweep<'a>,
    pub(crate) view: View,
    z: Vec<Int>,
    pub(crate) tally: Tally,
}

impl<'a> Search<'a> {
    pub(crate) fn new(landscape: &'a Landscape, grid: &'a Grid, task: &'a Task, budget: &'a Budget) -> Search<'a> {
        let (narrower, sweep, view) = (Narrower::default(), Sweep::new(landscape), View::default());
        Search { landscape, grid, task, budget, narrower, sweep, view, z: vec![], tally: Tally::default() }
    }

    /// Those of the `live` pieces that matter in a box of indices.
    pub(crate) fn narrow(&mut self, live: &[usize], low: &[i64], high: &[i64]) -> Vec<usize> {
        self.view.set(self.grid.sides(low, high), &self.landscape.domain);
        self.narrower.narrow(&self.landscape.patches, live, &self.view)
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
        (0..SPLITS).try_for_each(|k| self.run(&Run { line: run.line.clone(), along: cut(k)..cut(k + 1) }, &live))
    }

    pub(crate) fn evaluate(&mut self, indices: &[i64], live: &[usize]) {
        if self.task.passes_over(indices) {
            return;
        }
        self.tally.evaluated += 1;
        self.grid.homogeneous(indices, &mut self.z);
        let Some(value) = self.sweep.cell(live, &self.z) else { return };
        let contends = self.tally.best.as_ref().is_none_or(|best| value <= best.value);
        if contends || self.task.list {
            let cell = Cell { value, point: self.grid.point(indices) };
            if self.task.list {
                self.tally.listed.push(cell.clone());
            }
            self.tally.best = self.tally.best.take().into_iter().chain([cell]).min();
        }
    }
}
