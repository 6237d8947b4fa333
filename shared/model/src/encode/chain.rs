//! A model as a chain of switches.

use num_traits::Zero;
use pumpsynth_optimize::chain::{Chain, Chains, Side};
use pumpsynth_qe::{Budget, Rational, Stopped};

use crate::encode::corridor::Corridor;
use crate::encode::{cost, enumeration};
use crate::model::Model;
use crate::model::curve::Curve;

/// Up to this [work](enumeration::work), the enumeration is quick enough to settle every cell that
/// passes can only bound.
const CELL_WORK: f64 = 100_000.0;

/// One chain for each of the model's [starts](Model::cycle_starts), in their order.
pub(crate) fn for_each_start(model: &Model, budget: &Budget) -> Result<Chains, Stopped> {
    // Whatever an exhaustive search would settle by the enumeration, the default one can too.
    let is_uncertain = !model.uncertainty.pump_rate.is_zero();
    let may_be_slow = is_uncertain && enumeration::is_enumerated(model, true);
    let mut chains = Vec::new();
    for start in model.cycle_starts() {
        budget.check()?;
        let model = model.starting_at(&start);
        let mut chain = for_passes(&model);
        // With an uncertain pump rate, passes only bound a cell.
        let is_quick = is_uncertain && enumeration::work(&model) <= CELL_WORK;
        if is_quick || may_be_slow {
            chain.enumerated = Some(enumeration::problem(&model));
            chain.is_enumeration_slow = !is_quick;
        }
        chains.push(chain);
    }
    Ok(Chains::new(chains).expect("a checked model makes valid chains"))
}

/// The chain for recovery. Whatever the margin, its last switch never slips into the next cycle.
pub(crate) fn for_recovery(model: &Model) -> Chains {
    let mut chain = for_passes(model);
    chain.latest = model.period() - &model.uncertainty.time;
    Chains::new(vec![chain]).expect("a checked model makes valid chains")
}

/// The chain from the model's first start, for passes alone.
pub(crate) fn for_first_start(model: &Model) -> Chains {
    let chain = for_passes(&model.starting_at(model.cycle_start()));
    Chains::new(vec![chain]).expect("a checked model makes valid chains")
}

/// All that a pass needs, with no enumeration to fall back on.
fn for_passes(model: &Model) -> Chain {
    let Corridor {
        lower_limit,
        upper_limit,
        flows,
        margin,
        slip,
    } = Corridor::of(model);
    let [least_drawn, most_drawn] = model.drawn_bounds();

    // A chain's supply starts from the reading, so the margin moves both sides inwards.
    let mut lower = Side::default();
    lower.limit = by_commanded_time(&lower_limit, &slip, &margin);
    lower.extreme = lower_limit.total() + &margin;
    lower.drawn = most_drawn.total() + &margin;
    lower.rate = flows.least;

    let mut upper = Side::default();
    upper.limit = by_commanded_time(&upper_limit, &slip, &-&margin);
    upper.extreme = upper_limit.initial() - &margin;
    upper.drawn = least_drawn.total() - &margin;
    upper.rate = flows.most;

    let mut chain = Chain::default();
    chain.period = model.period().clone();
    chain.runs = model.pump.activations;
    chain.min_on = model.pump.min_on.clone();
    chain.min_off = model.pump.min_off.clone();
    chain.latest = model.latest_switch();
    chain.slip = &slip + &slip;
    chain.range = model.widest_interval().ends().map(Rational::clone);
    chain.sides = [lower, upper];
    cost::set_in_chain(model, &mut chain);
    chain
}

/// The points of a limit, `raised`, by the commanded time of a switch that comes `late`.
fn by_commanded_time(limit: &Curve, late: &Rational, raised: &Rational) -> Vec<[Rational; 2]> {
    let knots = limit.0.iter();
    knots
        .map(|knot| [&knot.time - late, &knot.value + raised])
        .collect()
}
