//! A model's problem as an SMT-LIB script.

use num_traits::Zero;
use pumpsynth_qe::{Formula, readable, smtlib};

use crate::encode::cost;
use crate::encode::enumeration::costless_problem;
use crate::encode::variables::{self, START, switch, switch_count};
use crate::model::Model;

/// The most rows of a model times activations squared, which is about how many constraints a
/// script has.
const MAX_SIZE: usize = 100_000;

/// Why a model has no script.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ScriptRefusal {
    /// The model seeks the best start, which is one problem for each start.
    #[error(
        "a script has one start of the cycle, but this model asks for the best; give a time with \
         --cycle-start"
    )]
    BestStart,
    /// The script would be too large for any use.
    #[error(
        "the script would be too large: the model has {rows} segments, tariff steps and limits, \
         but with {activations} activations a script may have at most {most}. `solve` has no such \
         limit"
    )]
    TooLarge {
        /// The model's segments of demand, tariff steps and limits.
        rows: usize,
        /// The most runs in a cycle.
        activations: usize,
        /// The most rows for so many runs.
        most: usize,
    },
}

/// Whether one script of a useful size can state the model.
pub(super) fn check(model: &Model) -> Result<(), ScriptRefusal> {
    if model.seeks_best_start() {
        return Err(ScriptRefusal::BestStart);
    }
    let rows = model.demand.len() + model.cost.tariff.len() + model.tank.limits.len();
    let activations = model.pump.activations;
    let most = MAX_SIZE / (activations * activations);
    if rows > most {
        return Err(ScriptRefusal::TooLarge {
            rows,
            activations,
            most,
        });
    }
    Ok(())
}

pub(super) fn write(model: &Model) -> String {
    let problem = costless_problem(model);
    let cases = problem.cases().iter();
    let mut allowed: Vec<Formula> = cases.map(|case| case.feasible.clone()).collect();

    // Stability does not depend on the cost, so it is stated without the cost's variables.
    let domain = Formula::from(problem.domain());
    let switches = (0..switch_count(model)).map(switch);
    let has_schedule = Formula::exists(switches, Formula::any(allowed.clone()));
    let is_stable = Formula::forall([START], domain.clone().implies(has_schedule));

    let mut symbols = variables::symbols(model);
    let cost = cost::for_script(model, &mut symbols, &mut allowed);

    let mut script = header(model);
    for symbol in &symbols {
        script += &format!("(declare-const {symbol} Real)\n");
    }
    let mut assert = |comment: &str, formula: &Formula| {
        script += &format!(
            "; {comment}\n(assert {})\n",
            smtlib::term(formula, &symbols)
        );
    };
    assert(
        "The start volume lies in the interval, and the interval in the tank.",
        &domain,
    );
    assert(
        "The schedule is safe, and returns to the interval.",
        &Formula::any(allowed),
    );
    assert(
        "The interval is stable: every start in it has such a schedule.",
        &is_stable,
    );
    if let Some(definitions) = &cost.price_definitions {
        assert(
            "Each p is what it would cost to run the pump from the reading until that switch.",
            definitions,
        );
    }
    let polynomial = smtlib::polynomial(&cost.total.polynomial(), &symbols);
    script += &format!("; The {} over a cycle.\n", model.cost.name());
    script + &format!("(minimize {polynomial})\n")
}

/// The opening comments, and what `pumpsynth optimize` must know of the variables and the grid.
fn header(model: &Model) -> String {
    let name = model.name().unwrap_or_default().escape_default();
    let mut text = format!(
        "; The pump model \"{name}\". Switches that are not used sit at the end of the period.\n"
    );
    if !model.cycle_start().is_zero() {
        let start = readable(model.cycle_start());
        text += &format!("; Times count from the reading, at {start} on the model's clock.\n");
    }
    text += "(set-info :outer \"L U\")\n";
    text += "(set-info :adversary \"v0\")\n";
    text + &format!("(set-info :step \"{}\")\n", model.step)
}
