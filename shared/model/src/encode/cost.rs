//! The cost of a cycle: the bill for energy, a charge for each run, and the weighted mean volume.
//!
//! Each form of the problem states it in its own way, and a new part of the cost needs all of them:
//!
//! | Function | States the cost as |
//! |---|---|
//! | [`cases`] | One polynomial for each number of runs and each placing of the switches |
//! | [`set_in_chain`] | The chain's price curve and coefficients |
//! | [`for_script`] | One polynomial, with more variables |
//! | [`least_conceivable`] | A lower bound that takes no search |

use num_traits::Zero;
use pumpsynth_optimize::chain::Chain;
use pumpsynth_optimize::{Case, Quadratic};
use pumpsynth_qe::smtlib::Symbol;
use pumpsynth_qe::{Affine, Formula, Int, Rational, Var};

use crate::encode::lines::{lies_within, line_through};
use crate::encode::variables::{START, run_times, switch, switch_count};
use crate::model::Model;
use crate::model::curve::Knot;

/// The nominal mean volume over a cycle (g).
fn mean_volume(model: &Model, runs: usize) -> Quadratic {
    let period = model.period();
    let half = Rational::new(1.into(), 2.into());
    let without_pump = Affine::from(START) - &(model.drawn_nominally().area() / period);
    let mut mean = Quadratic::from(&without_pump);
    for [on, off] in (0..runs).map(run_times) {
        // A run's delivery stays for the rest of the cycle, counted from its middle.
        let middle = (&on + &off) * &half;
        let stay = Affine::from(period) - &middle;
        let length = off - &on;
        mean = mean + &(Quadratic::product(&length, &stay) * &(&model.pump.rate / period));
    }
    mean
}

/// The bill with one more switch, given the price of running from the reading until that switch. A
/// run costs that at its switch off, less that at its switch on.
fn with_switch(bill: Affine, index: usize, paid: &Affine) -> Affine {
    let is_on = index.is_multiple_of(2);
    if is_on { bill - paid } else { bill + paid }
}

/// The schedules that are `allowed` for each number of runs, cut into cases on which the cost is
/// one polynomial. That takes a case for each placing of the switches in the tariff's steps.
pub(super) fn cases(model: &Model, allowed: Vec<Formula>) -> Vec<Case> {
    let prices = model.price_curve();
    let steps: Vec<[&Knot; 2]> = prices.lines().collect();
    let mut cases = Vec::new();
    for (runs, allowed) in allowed.into_iter().enumerate() {
        let charges = Affine::from(&(&model.cost.start * Int::from(runs as u64)));
        let unpriced = mean_volume(model, runs) * &model.cost.volume + &Quadratic::from(&charges);
        for placing in placings(2 * runs, steps.len()) {
            let mut conditions = vec![allowed.clone()];
            let mut bill = Affine::from(0);
            for (index, step) in placing.into_iter().enumerate() {
                let time = Affine::from(switch(index));
                bill = with_switch(bill, index, &line_through(steps[step], &time));
                conditions.push(lies_within(steps[step], &time));
            }
            // A single step holds every switch anyway.
            let feasible = match steps.len() {
                1 => allowed.clone(),
                _ => Formula::all(conditions),
            };
            let cost = Quadratic::from(&bill) + &unpriced;
            cases.push(Case { feasible, cost });
        }
    }
    cases
}

/// Every way to put so many switches in so many steps, keeping their order.
fn placings(switches: usize, steps: usize) -> Vec<Vec<usize>> {
    let mut all: Vec<Vec<usize>> = vec![vec![]];
    for _ in 0..switches {
        let mut longer = Vec::new();
        for placed in &all {
            let earliest = placed.last().copied().unwrap_or(0);
            longer.extend((earliest..steps).map(|step| [&placed[..], &[step]].concat()));
        }
        all = longer;
    }
    all
}

/// How many [`placings`] there are.
pub(super) fn count_placings(switches: usize, steps: usize) -> f64 {
    (1..=switches)
        .map(|placed| (steps - 1 + placed) as f64 / placed as f64)
        .product()
}

/// Fills in the fields of a chain that make up its cost.
pub(super) fn set_in_chain(model: &Model, chain: &mut Chain) {
    let as_point = |knot: Knot| [knot.time, knot.value];
    chain.price = model.price_curve().0.into_iter().map(as_point).collect();
    chain.charge = model.cost.start.clone();

    // What is delivered at a time stays in the tank for the rest of the cycle.
    let period = model.period();
    let weight = &model.cost.volume;
    let mean_drawn = model.drawn_nominally().area() / period;
    chain.holding = weight * &model.pump.rate / period;
    chain.start_cost = [-weight * mean_drawn, weight.clone()];
}

/// The cost as the one polynomial that a script minimises.
pub(super) struct ScriptCost {
    pub(super) total: Quadratic,
    /// What the variables for the price paid up to each switch mean, if there is a tariff.
    pub(super) price_definitions: Option<Formula>,
}

/// The number of runs and the price paid up to each switch, which choose among the [`cases`], are
/// variables of their own here. They are added to `symbols`, and each of the schedules that are
/// `allowed` for a number of runs is made to say that number.
pub(super) fn for_script(
    model: &Model,
    symbols: &mut Vec<Symbol>,
    allowed: &mut [Formula],
) -> ScriptCost {
    let mut total = mean_volume(model, model.pump.activations) * &model.cost.volume;
    if !model.cost.start.is_zero() {
        let runs = declare(symbols, "runs".into());
        for (count, schedules) in (0..).zip(allowed) {
            *schedules = Formula::all([schedules.clone(), runs.equals(&Affine::from(count))]);
        }
        total = total + &Quadratic::from(&(runs * &model.cost.start));
    }
    let mut price_definitions = None;
    if !model.cost.tariff.is_empty() {
        let (definitions, bill) = script_bill(model, symbols);
        total = total + &Quadratic::from(&bill);
        price_definitions = Some(definitions);
    }
    ScriptCost {
        total,
        price_definitions,
    }
}

/// Declares the price paid up to each switch. Returns what those mean, and the energy's cost.
fn script_bill(model: &Model, symbols: &mut Vec<Symbol>) -> (Formula, Affine) {
    let prices = model.price_curve();
    let mut definitions = Vec::new();
    let mut bill = Affine::from(0);
    for index in 0..switch_count(model) {
        let time = Affine::from(switch(index));
        let paid = declare(symbols, format!("p{}", index + 1));
        let in_step = |step: [&Knot; 2]| {
            let is_on_line = paid.equals(&line_through(step, &time));
            Formula::all([lies_within(step, &time), is_on_line])
        };
        definitions.push(Formula::any(prices.lines().map(in_step)));
        bill = with_switch(bill, index, &paid);
    }
    (Formula::all(definitions), bill)
}

/// Adds a real variable.
fn declare(symbols: &mut Vec<Symbol>, name: String) -> Affine {
    symbols.extend(Symbol::reals([name]));
    Var(symbols.len() - 1).into()
}

/// No cycle costs less than one with the tank at its lower limit, no charge, and the pump running
/// exactly while the price is negative.
pub(crate) fn least_conceivable(model: &Model) -> Rational {
    let prices = model.price_curve();
    let least_bill: Rational = prices
        .lines()
        .map(|[from, to]| (&to.value - &from.value).min(Rational::zero()))
        .sum();
    &model.cost.volume * &model.tank.min + least_bill
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::Source;

    #[test]
    fn placings_keep_their_order_and_are_counted() {
        assert_eq!(placings(2, 2), [[0, 0], [0, 1], [1, 1]]);
        for (switches, steps) in [(0, 3), (4, 1), (4, 5)] {
            assert_eq!(
                placings(switches, steps).len() as f64,
                count_placings(switches, steps).round()
            );
        }
    }

    #[test]
    fn the_least_conceivable_cost_earns_every_negative_price() {
        let text = "
            tank = { min = 5, max = 10 }
            pump = { rate = 2, power = 2, activations = 1, min_on = 1, min_off = 1 }
            demand.segments = [{ until = 8, rate = 1 }]
            cost.volume = 1
            cost.tariff = [{ until = 3, price = -1 }, { until = 8, price = 2 }]";
        let model = Model::read(&Source::new(text)).unwrap();
        assert_eq!(least_conceivable(&model), Int::from(5 - 3 * 2).into());
    }
}
