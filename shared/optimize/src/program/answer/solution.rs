//! The result document of a program.

use indexmap::IndexMap;
use num_traits::Zero;
use pumpsynth_qe::smtlib::{Context, Sort, Symbol};
use pumpsynth_qe::{Infimum, Rational};
use serde::{Deserialize, Serialize};

use crate::algebra::Surd;
use crate::problem::Span;
use crate::search::{Status, Summary};

/// The answer to one of a script's [questions](crate::Questions).
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// The version of this layout, which is 1.
    pub format: u32,
    /// Whether there is an optimum.
    pub status: Status,
    /// Why the status is not `optimal`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The optimum.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<Surd>,
    /// Whether `point` costs exactly `value`. If not, the value is approached near it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub attained: Option<bool>,
    /// Every real variable at the optimum.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub point: IndexMap<String, Surd>,
    /// Every Boolean variable there.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub booleans: IndexMap<String, bool>,
    /// Whether the objective was maximised. Of regions that overlap, the greatest then wins.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub maximize: bool,
    /// The adversary's name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adversary: Option<String>,
    /// With an adversary: the cheapest inner choice for each of its values.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub policy: Vec<SolutionPiece>,
    /// With parameters: the explicit solution. Where regions meet or overlap, the cheapest wins.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub regions: Vec<Region>,
    /// With outer variables: what became of the grid's cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub search: Option<Summary>,
    /// The response to each `get-model` and `get-value`, in SMT-LIB.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub responses: Vec<String>,
    /// If a script asks several questions: the line of this one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// If it does: the answer to each, in order. The other fields repeat the last.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub answers: Vec<Solution>,
}

impl Solution {
    /// One that says nothing yet.
    pub(super) fn new(context: &Context) -> Solution {
        Solution {
            format: 1,
            status: Status::Optimal,
            reason: None,
            value: None,
            attained: None,
            point: IndexMap::new(),
            booleans: IndexMap::new(),
            maximize: context
                .objectives
                .iter()
                .any(|objective| objective.value.is_maximum),
            adversary: None,
            policy: vec![],
            regions: vec![],
            search: None,
            responses: vec![],
            line: None,
            answers: vec![],
        }
    }

    pub(super) fn set_status(&mut self, status: Status, reason: &str) {
        self.status = status;
        self.reason = Some(reason.to_owned());
    }

    /// Sets the status, the value and the point from what a direct search found.
    pub(super) fn set_infimum(&mut self, context: &Context, found: &Infimum) {
        let Some(cost) = &found.value else {
            let side = if self.maximize { "above" } else { "below" };
            let reason = format!("The objective is unbounded {side}.");
            self.set_status(Status::Unbounded, &reason);
            return;
        };
        if context.objectives.is_empty() {
            let reason = "The assertions can hold. No objective is in scope.";
            self.set_status(Status::Feasible, reason);
        } else {
            let value = if self.maximize { -cost } else { cost.clone() };
            self.value = Some(value.into());
            self.attained = Some(found.is_attained);
        }
        for (constant, value) in context.constants.iter().zip(&found.limit_point) {
            let symbol = &constant.value;
            if symbol.sort == Sort::Real && !symbol.is_auxiliary() {
                self.point.insert(symbol.name.clone(), value.clone().into());
            }
        }
        self.set_booleans(context, &found.point);
    }

    /// Sets the Booleans from a point, in which one is true if its value is not negative.
    pub(super) fn set_booleans(&mut self, context: &Context, point: &[Rational]) {
        for (constant, value) in context.constants.iter().zip(point) {
            let symbol = &constant.value;
            if symbol.sort == Sort::Bool {
                let is_true = value.numer().sign().is_ge();
                self.booleans.insert(symbol.name.clone(), is_true);
            }
        }
    }
}

/// The reason that goes with [`Status::Infeasible`] if the assertions cannot hold.
pub(super) fn empty_set_reason(has_parameter_values: bool) -> &'static str {
    if has_parameter_values {
        "The feasible set is empty at these values of the parameters."
    } else {
        "The feasible set is empty."
    }
}

/// The cheapest inner choice over a span of the adversary's values.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolutionPiece {
    /// The adversary's values.
    #[serde(flatten)]
    pub span: Span,
    /// Each inner variable.
    pub optimiser: IndexMap<String, AffineLaw>,
}

/// One region of an explicit solution. It is closed if the feasible set is.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Region {
    /// The parameters' values, as an SMT-LIB term.
    pub region: String,
    /// The same as inequalities in ordinary notation.
    pub region_text: Vec<String>,
    /// Each inner variable.
    pub optimiser: IndexMap<String, AffineLaw>,
    /// The cost, as an SMT-LIB term.
    pub cost: String,
    /// If not, the optimiser is for some of these values on a border that the script leaves out.
    /// The cost is then approached near it.
    #[serde(default = "yes", skip_serializing_if = "Clone::clone")]
    pub attained: bool,
}

/// The default of [`Region::attained`].
fn yes() -> bool {
    true
}

/// A constant plus multiples of variables, all as fractions.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AffineLaw {
    /// The constant.
    pub constant: String,
    /// The coefficient of each variable that occurs.
    pub coefficients: IndexMap<String, String>,
}

impl AffineLaw {
    /// Terms whose coefficient is zero are left out.
    pub(super) fn new<'a>(
        constant: &Rational,
        terms: impl IntoIterator<Item = (&'a Symbol, Rational)>,
    ) -> AffineLaw {
        let terms = terms
            .into_iter()
            .filter(|(_, coefficient)| !coefficient.is_zero());
        AffineLaw {
            constant: constant.to_string(),
            coefficients: terms
                .map(|(symbol, coefficient)| (symbol.name.clone(), coefficient.to_string()))
                .collect(),
        }
    }
}
