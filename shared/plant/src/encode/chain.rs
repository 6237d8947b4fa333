//! A model as a chain of switches, and the choice between that and listing its polyhedra.

use num_traits::Zero;
use pumpsynth_optimize::Problem;
use pumpsynth_optimize::chain::{Chain, Chains, Side};
use pumpsynth_qe::{Budget, Rational, Stopped};

use crate::Model;
use crate::encode::corridor::Corridor;
use crate::model::curve::Curve;

/// Up to this [work](Model::enumeration_work), listing the polyhedra takes a fraction of a second.
const QUICK_WORK: f64 = 10_000.0;
/// Up to this, it settles a cell that passes can only bound.
const CELL_WORK: f64 = 100_000.0;
/// Up to this, it beats a pass for every cell.
const GRID_WORK: f64 = 1_500_000.0;
/// Each run multiplies the faces of a polyhedron by about this.
const FACES_A_RUN: f64 = 4.0;
/// Up to this many segments times activations, the stable set takes a second or less.
const QUICK_STABLE_SET: usize = 200;
/// Up to this many it is tried too, if the demand is smooth enough to keep the work below the second.
const SMOOTH_STABLE_SET: (usize, f64) = (600, 1e9);

impl Model {
    /// The problem in the form that is expected to be searched soonest: [`Model::problem`] for a
    /// small plant, and otherwise one along [`Model::chains`]. Evaluating `every_cell` favours the
    /// first, whose pieces serve them all.
    pub fn problem_to_search(&self, every_cell: bool) -> Problem {
        self.problem_to_search_within(every_cell, &Budget::unlimited())
            .expect("the budget is unlimited")
    }

    /// The same under a budget. With many starts and many segments it takes seconds, and much memory.
    pub fn problem_to_search_within(
        &self,
        every_cell: bool,
        budget: &Budget,
    ) -> Result<Problem, Stopped> {
        if self.is_enumerated(every_cell) {
            return Ok(self.problem());
        }
        let cases = if self.seeks_stable_set() {
            self.costless_problem().cases().to_vec()
        } else {
            vec![]
        };
        Ok(Problem::along(self.chains_within(budget)?, cases)
            .expect("a checked model fits the limits"))
    }

    /// A search along the chain needs no stable set, so it is sought only where that adds little.
    fn seeks_stable_set(&self) -> bool {
        let size = self.demand.len() * self.pump.activations;
        let (smooth_size, smooth_work) = SMOOTH_STABLE_SET;
        let is_smooth = size <= smooth_size && self.enumeration_work() <= smooth_work;
        !self.seeks_best_start() && (size <= QUICK_STABLE_SET || is_smooth)
    }

    pub(crate) fn is_enumerated(&self, every_cell: bool) -> bool {
        let has_bands = self.cost.tariff.len() > 1;
        let limit = match (has_bands, every_cell) {
            (false, false) => QUICK_WORK,
            (false, true) => GRID_WORK,
            // Bands make many cases with many ties, which the chain takes in its stride.
            (true, false) => 0.0,
            (true, true) => QUICK_WORK,
        };
        !self.seeks_best_start() && self.enumeration_work() <= limit
    }

    /// The work of listing the polyhedra and their faces, counted in polyhedra of two runs.
    fn enumeration_work(&self) -> f64 {
        self.enumeration_size() * FACES_A_RUN.powi(self.pump.activations as i32 - 2)
    }

    /// The model's chain for each of its [starts](Model::cycle_starts).
    pub fn chains(&self) -> Chains {
        self.chains_within(&Budget::unlimited())
            .expect("the budget is unlimited")
    }

    pub(crate) fn chains_within(&self, budget: &Budget) -> Result<Chains, Stopped> {
        let chain = |start: &Rational| budget.check().map(|()| self.starting_at(start).chain());
        let chains = self
            .cycle_starts()
            .iter()
            .map(chain)
            .collect::<Result<_, _>>()?;
        Ok(Chains::new(chains).expect("a checked model makes valid chains"))
    }

    /// The chain for recovery laws. Whatever the margin, their last switch never slips into the next cycle.
    pub(crate) fn recovery_chains(&self) -> Chains {
        let mut chain = self.chain_of_passes();
        chain.latest = self.period() - &self.uncertainty.time;
        Chains::new(vec![chain]).expect("a checked model makes valid chains")
    }

    fn chain(&self) -> Chain {
        let mut chain = self.chain_of_passes();
        let needs_polyhedra =
            !self.uncertainty.pump_rate.is_zero() && self.enumeration_work() <= CELL_WORK;
        chain.enumerated = needs_polyhedra.then(|| self.problem());
        chain
    }

    fn chain_of_passes(&self) -> Chain {
        let Corridor {
            floor,
            ceiling,
            least_flow,
            greatest_flow,
            margin,
            slip,
        } = self.corridor();
        let [least_drawn, most_drawn] = self.drawn_bounds();
        let period = self.period();

        let mut lower = Side::default();
        lower.limit = points(&floor, &slip, &margin);
        lower.extreme = floor.total() + &margin;
        lower.drawn = most_drawn.total() + &margin;
        lower.rate = least_flow;

        let mut upper = Side::default();
        upper.limit = points(&ceiling, &slip, &-&margin);
        upper.extreme = &ceiling.0[0].volume - &margin;
        upper.drawn = least_drawn.total() - &margin;
        upper.rate = greatest_flow;

        let mut chain = Chain::default();
        chain.period = period.clone();
        chain.runs = self.pump.activations;
        chain.min_on = self.pump.min_on.clone();
        chain.min_off = self.pump.min_off.clone();
        chain.latest = self.latest_switch();
        chain.slip = &slip + &slip;
        chain.range = [&self.tank.min + &margin, &self.tank.max - &margin];
        chain.price = points(&self.priced(), &Rational::zero(), &Rational::zero());
        chain.charge = self.cost.start.clone();

        // What is delivered at a time stays in the tank for the rest of the cycle.
        let weight = &self.cost.volume;
        chain.holding = weight * &self.pump.rate / period;
        chain.start_cost = [
            -weight * self.drawn_nominally().area() / period,
            weight.clone(),
        ];
        chain.sides = [lower, upper];
        chain
    }
}

/// A curve by the commanded time of a switch that comes `late`, and `raised`.
fn points(curve: &Curve, late: &Rational, raised: &Rational) -> Vec<[Rational; 2]> {
    curve
        .0
        .iter()
        .map(|knot| [&knot.time - late, &knot.volume + raised])
        .collect()
}
