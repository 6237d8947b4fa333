//! The two kinds of switch, on and off.
//!
//! A run costs what has accrued by its end, less what had by its start, plus the charge. So each
//! switch has a cost of its own, which depends on its time alone.

use pumpsynth_qe::{Budget, Stopped};

use super::request::Request;
use super::wall::{Edge, Wall};
use crate::chain::Chain;
use crate::chain::numbers::{Interval, Lazy, Line, Quad};
use crate::chain::polyline::Polyline;

/// A range of times in which a cost is one quadratic.
#[derive(Debug, Clone)]
pub(crate) struct CostRange {
    pub(crate) times: Interval,
    pub(crate) cost: Quad,
    /// The derivative of the cost.
    pub(crate) derivative: Line,
}

impl CostRange {
    pub(crate) fn new(times: Interval, cost: Quad) -> CostRange {
        CostRange {
            times,
            derivative: cost.derivative(),
            cost,
        }
    }
}

/// What all switches on have in common, or all switches off.
#[derive(Debug)]
pub(super) struct SwitchKind {
    pub(super) starts_run: bool,
    /// The least time from such a switch to the next.
    pub(super) spacing: Lazy,
    pub(super) wall: Wall,
    /// How much higher the wall is for each run before.
    pub(super) slip: Lazy,
    /// Its cost, in order of time. They reach well beyond every time at which a switch can come.
    pub(super) ranges: Vec<CostRange>,
}

impl SwitchKind {
    /// The switch on if it `starts_run`, or else the switch off.
    pub(super) fn new(
        chain: &Chain,
        request: &Request<'_>,
        starts_run: bool,
        budget: &Budget,
    ) -> Result<SwitchKind, Stopped> {
        let [on_wall, off_wall] = request.walls;
        let wall = if starts_run { on_wall } else { off_wall };
        let spacing = if starts_run {
            &chain.min_on
        } else {
            &chain.min_off
        };
        let mut ranges = cost_ranges(chain, request.price, starts_run, budget)?;

        // The outer ranges and the wall go on, so that no block ends where the period does.
        let period = Lazy::from(&chain.period);
        let last = ranges.len() - 1;
        ranges[0].times.from = -period;
        ranges[last].times.to = period + period;
        Ok(SwitchKind {
            starts_run,
            spacing: Lazy::from(spacing),
            wall: Wall::new(wall).extended(&period),
            slip: Lazy::from(&chain.slip),
            ranges,
        })
    }
}

/// The cost of one switch, with a range for each straight part of `price`.
fn cost_ranges(
    chain: &Chain,
    price: &Polyline,
    starts_run: bool,
    budget: &Budget,
) -> Result<Vec<CostRange>, Stopped> {
    let holding = Quad(chain.holding_cost().each_ref().map(Lazy::from));
    let charge = Quad([Lazy::from(&chain.charge), Lazy::ZERO, Lazy::ZERO]);
    let mut ranges = Vec::new();
    for Edge { times, height } in Edge::all_of(price) {
        budget.check()?;
        let accrued = Quad([height.constant, height.slope, Lazy::ZERO]).plus(&holding);
        let cost = if starts_run {
            charge.minus(&accrued)
        } else {
            accrued
        };
        let mut range = CostRange::new(times, cost);
        range.derivative.constant.force();
        ranges.push(range);
    }
    Ok(ranges)
}
