//! The problem's variables, in order: `L`, `U`, `v0`, and two switch times for each run.

use pumpsynth_qe::smtlib::Symbol;
use pumpsynth_qe::{Affine, Var};

use crate::model::Model;

/// How many outer variables there are: L and U.
pub(crate) const OUTER: usize = 2;
/// L.
pub(super) const LOW: Var = Var(0);
/// U.
pub(super) const HIGH: Var = Var(1);
/// The start volume, v0.
pub(super) const START: Var = Var(2);

/// How many switch times the problem has.
pub(super) fn switch_count(model: &Model) -> usize {
    2 * model.pump.activations
}

/// The variable for the time of a switch, counted from zero.
pub(super) fn switch(index: usize) -> Var {
    Var(START.0 + 1 + index)
}

/// The times at which a run, counted from zero, begins and ends.
pub(super) fn run_times(run: usize) -> [Affine; 2] {
    [2 * run, 2 * run + 1].map(|index| switch(index).into())
}

/// The names of the variables.
pub(crate) fn symbols(model: &Model) -> Vec<Symbol> {
    let mut names = vec!["L".to_owned(), "U".to_owned(), "v0".to_owned()];
    names.extend((1..=switch_count(model)).map(|number| format!("t{number}")));
    Symbol::reals(names)
}
