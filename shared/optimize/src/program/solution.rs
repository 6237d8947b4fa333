//! The result document of a program.

use indexmap::IndexMap;
use num_traits::Zero;
use pumpsynth_qe::smtlib::{self, Symbol};
use pumpsynth_qe::{Affine, Comparison, Rational, Var};
use serde::{Deserialize, Serialize};

use super::Program;
use crate::{Outcome, Piece, Policy, Rule, Span, Status, Summary, Surd};

/// The answer to a [`Program`].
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
    /// The adversary's name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub adversary: Option<String>,
    /// With an adversary: the best reply to each of its values.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub policy: Vec<Branch>,
    /// With parameters: the explicit solution. Where regions meet or overlap, the cheapest wins.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub regions: Vec<Region>,
    /// With outer variables: what became of the grid's cells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub search: Option<Summary>,
}

/// The best reply over a span of the adversary's values.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Branch {
    /// The adversary's values.
    #[serde(flatten)]
    pub span: Span,
    /// Each inner variable.
    pub optimiser: IndexMap<String, AffineLaw>,
}

/// One closed region of an explicit solution.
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
    fn new<'a>(constant: &Rational, terms: impl IntoIterator<Item = (&'a Symbol, Rational)>) -> AffineLaw {
        let terms = terms.into_iter().filter(|(_, coefficient)| !coefficient.is_zero());
        AffineLaw {
            constant: constant.to_string(),
            coefficients: terms.map(|(symbol, a)| (symbol.name.clone(), a.to_string())).collect(),
        }
    }
}

impl Program {
    /// The document for the outcome of solving [`Program::problem`]. For an explicit solution, `at`
    /// asks for its value at one point instead of its regions.
    pub fn present(&self, outcome: Outcome, at: Option<&[Rational]>) -> Solution {
        let mut solution = Solution {
            format: 1,
            status: Status::Optimal,
            reason: None,
            value: None,
            attained: None,
            point: IndexMap::new(),
            adversary: self.layout[self.outer].map(|var| self.script.constants[var.0].value.name.clone()),
            policy: vec![],
            regions: vec![],
            search: (self.outer > 0 && !self.is_explicit).then_some(outcome.search),
        };
        match (outcome.policy, at) {
            (Some(policy), _) => self.describe(policy, &mut solution),
            (None, Some(point)) => self.evaluate(&outcome.pieces, point, &mut solution),
            (None, None) => solution.regions = outcome.pieces.iter().map(|piece| self.region(piece)).collect(),
        }
        if solution.value.is_none() && solution.regions.is_empty() {
            let reason = match outcome.stable_set.as_deref() {
                Some([]) => "The feasible set is empty.",
                _ if at.is_some() => "The feasible set is empty at these values of the parameters.",
                _ => "The feasible set has no point on the grid. Try a finer --step.",
            };
            (solution.status, solution.reason) = (Status::Infeasible, Some(reason.into()));
        }
        if let Some(reason) = outcome.stopped {
            (solution.status, solution.reason) = (Status::Partial, Some(reason));
        }
        solution
    }

    /// Names values that are in the problem's order, and puts them in the script's.
    fn named(&self, values: impl IntoIterator<Item = Surd>) -> IndexMap<String, Surd> {
        let mut pairs: Vec<(Var, Surd)> =
            self.layout.iter().zip(values).filter_map(|(var, value)| Some(((*var)?, value))).collect();
        pairs.sort();
        pairs.into_iter().map(|(var, value)| (self.script.constants[var.0].value.name.clone(), value)).collect()
    }

    fn describe(&self, policy: Policy, solution: &mut Solution) {
        let (worst, symbols) = (&policy.worst, self.symbols());
        let reaches = |rule: &&Rule| {
            (&rule.span.from..=&rule.span.to).contains(&worst) && worst.apply(&rule.cost) == policy.value
        };
        let rule = policy.rules.iter().filter(reaches).max_by_key(|rule| rule.span.contains(worst));
        let inner = rule
            .iter()
            .flat_map(|rule| &rule.optimiser)
            .map(|[constant, slope]| worst.apply(&[constant.clone(), slope.clone(), Rational::zero()]));
        solution.point = self.named(policy.point.iter().cloned().map(Surd::from).chain([worst.clone()]).chain(inner));
        let law = |(symbol, [constant, slope]): (&Symbol, [Rational; 2])| {
            (symbol.name.clone(), AffineLaw::new(&constant, [(&symbols[self.outer], slope)]))
        };
        let branch = |rule: Rule| Branch {
            span: rule.span,
            optimiser: symbols[self.outer + 1..].iter().zip(rule.optimiser).map(law).collect(),
        };
        solution.policy = policy.rules.into_iter().filter(|_| self.layout[self.outer].is_some()).map(branch).collect();
        (solution.value, solution.attained) = (Some(policy.value), Some(policy.attained));
    }

    fn evaluate(&self, pieces: &[Piece], point: &[Rational], solution: &mut Solution) {
        let Some(piece) =
            pieces.iter().filter(|piece| piece.region.contains(point)).min_by_key(|piece| piece.cost.at(point))
        else {
            return;
        };
        let inner = piece.optimiser.iter().map(|law| law.at(point));
        solution.point = self.named(point.iter().cloned().chain([Rational::zero()]).chain(inner).map(Surd::from));
        (solution.value, solution.attained) = (Some(piece.cost.at(point).into()), Some(true));
    }

    fn region(&self, piece: &Piece) -> Region {
        let symbols = self.symbols();
        let law = |(symbol, law): (&Symbol, &Affine)| {
            let terms = law.numerator().terms().map(|(var, _)| (&symbols[var.0], law.coefficient(var)));
            (symbol.name.clone(), AffineLaw::new(&law.constant(), terms))
        };
        Region {
            region: smtlib::term(&(&piece.region).into(), &symbols),
            region_text: Comparison::list(piece.region.constraints())
                .iter()
                .map(|comparison| comparison.infix(&symbols))
                .collect(),
            optimiser: symbols[self.outer + 1..].iter().zip(&piece.optimiser).map(law).collect(),
            cost: smtlib::polynomial(&piece.cost.polynomial(), &symbols),
        }
    }
}
