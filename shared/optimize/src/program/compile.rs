//! From a program to a problem: eliminate its quantifiers, and check that the inner minimum exists, as
//! Proposition 1 requires.

use num_traits::Signed;
use pumpsynth_qe::smtlib::{Located, Polynomial, ScriptError, Sort};
use pumpsynth_qe::{
    Affine, Budget, Constraint, Formula, Int, Node, Polyhedron, Rational, Row, Simplex, Stopped,
    Var, disjuncts, eliminate, is_satisfiable,
};

use super::{Program, ProgramError};
use crate::extent::{escape, extent};
use crate::kkt::for_each_candidate;
use crate::{AdversaryRange, Case, Problem, Quadratic, default_step};

/// Where one branch of the cost applies, in the script's variables.
struct Branch {
    set: Formula,
    parts: Vec<Polyhedron>,
    cost: Polynomial,
}

pub(super) struct Compiled {
    problem: Problem,
    /// Empty if the feasible set is closed. Otherwise each case is the closure of one of these.
    pub(super) open_parts: Vec<Polyhedron>,
}

impl Program {
    /// The problem. The adversary ranges over the values that leave the inner problem feasible.
    pub fn problem(&self, budget: &Budget) -> Result<Problem, ProgramError> {
        self.compile(budget).map(|compiled| compiled.problem)
    }

    /// The same, but only for a feasible set that is closed, even with parameters.
    pub(super) fn closed_problem(&self, budget: &Budget) -> Result<Problem, ProgramError> {
        let branches = self.branches(budget)?;
        self.check_borders(&branches, budget)?;
        self.assemble(&branches)
    }

    pub(super) fn compile(&self, budget: &Budget) -> Result<Compiled, ProgramError> {
        let branches = self.branches(budget)?;
        match self.check_borders(&branches, budget) {
            Ok(()) => {
                return Ok(Compiled {
                    problem: self.assemble(&branches)?,
                    open_parts: vec![],
                });
            }
            Err(ProgramError::Script(_)) if self.is_explicit() => {}
            Err(refusal) => return Err(refusal),
        }
        let mut singles = Vec::new();
        for Branch { parts, cost, .. } in branches {
            let single = |part: Polyhedron| Branch {
                set: (&part).into(),
                parts: vec![part],
                cost: cost.clone(),
            };
            singles.extend(parts.into_iter().map(single));
        }
        let open_parts = singles
            .iter()
            .map(|single| self.renumbered(&single.parts[0]))
            .collect();
        Ok(Compiled {
            problem: self.assemble(&singles)?,
            open_parts,
        })
    }

    /// If not, the feasible set is closed and the cost has no jump.
    pub(super) fn may_be_open(&self) -> bool {
        let has_strict = |node: Node<bool>| match node {
            Node::Atom(constraint) => constraint.is_strict(),
            Node::All(parts) | Node::Any(parts) => parts.contains(&true),
            Node::Exists(..) | Node::Forall(..) => true,
        };
        self.objective().cost.len() > 1 || self.context.asserted().fold(has_strict)
    }

    pub(super) fn has_booleans(&self) -> bool {
        self.context
            .constants
            .iter()
            .any(|constant| constant.value.sort == Sort::Bool)
    }

    fn branches(&self, budget: &Budget) -> Result<Vec<Branch>, ProgramError> {
        let asserted = eliminate(&self.context.asserted(), budget)?;
        let mut branches = Vec::new();
        for (condition, cost) in &self.objective().cost {
            let set =
                self.without_booleans(Formula::all([asserted.clone(), condition.clone()]), budget)?;
            let parts = disjuncts(&set, budget)?;
            parts
                .iter()
                .try_for_each(|part| self.check_bounded(part, cost, budget))?;
            branches.push(Branch {
                parts,
                set,
                cost: cost.clone(),
            });
        }
        Ok(branches)
    }

    /// Fails if closing each part would change the minimum.
    fn check_borders(&self, branches: &[Branch], budget: &Budget) -> Result<(), ProgramError> {
        let feasible = Formula::any(branches.iter().map(|branch| branch.set.clone()));
        for branch in branches {
            for part in branch.parts.iter().filter(|part| **part != part.closed()) {
                if is_satisfiable(
                    &Formula::all([(&part.closed()).into(), !branch.set.clone()]),
                    budget,
                )? {
                    self.check_closed(part, &feasible, budget)?;
                    self.check_no_jump(part, branch, branches, budget)?;
                }
            }
        }
        Ok(())
    }

    fn assemble(&self, branches: &[Branch]) -> Result<Problem, ProgramError> {
        let all_parts = branches.iter().flat_map(|branch| &branch.parts);
        let (from, to) = self
            .roles
            .adversary
            .and_then(|var| extent(all_parts, var))
            .unwrap_or_default();
        let adversary = Affine::from(Var(self.outer));
        let range = Formula::all([
            Affine::from(&from).at_most(&adversary),
            adversary.at_most(&(&to).into()),
        ]);
        let case = |branch: &Branch| {
            let parts: Vec<Polyhedron> = branch
                .parts
                .iter()
                .map(|part| self.renumbered(&part.closed()))
                .collect();
            Case {
                feasible: Formula::union(&parts),
                cost: self.cost(&branch.cost),
            }
        };
        let domain = range.atoms().into_iter().collect();
        let cases = branches.iter().map(case).collect();
        let problem = Problem::new(
            self.outer,
            self.inner().len(),
            domain,
            AdversaryRange::Feasible,
            cases,
        );
        problem.map_err(|cause| self.at_objective(format!("the problem has {cause}")))
    }

    fn at_objective(&self, message: impl Into<String>) -> ProgramError {
        ScriptError::new(message, &self.context.objectives[0].span).into()
    }

    /// In the problem's numbering.
    fn inner(&self) -> Vec<Var> {
        (self.outer + 1..self.layout.len()).map(Var).collect()
    }

    /// The script's `:step`, or else the largest power of ten that gives the widest outer variable
    /// of its problem at least 100 steps, or 10 if there are more than two.
    pub fn step(&self, problem: &Problem, budget: &Budget) -> Result<Rational, Stopped> {
        if let Some(step) = &self.roles.step {
            return Ok(step.clone());
        }
        let mut parts = Vec::new();
        for case in problem
            .cases()
            .iter()
            .filter(|_| !self.roles.outer.is_empty())
        {
            pumpsynth_qe::for_each_branch(
                &case.feasible,
                pumpsynth_qe::Share::WHOLE,
                budget,
                |part| {
                    parts.push(part);
                    Ok(())
                },
            )?;
        }
        let widest = (0..self.outer)
            .filter_map(|axis| extent(&parts, Var(axis)))
            .map(|(from, to)| to - from)
            .max();
        Ok(default_step(
            &widest.unwrap_or_default(),
            if self.outer > 2 { 10 } else { 100 },
        ))
    }

    /// Free Booleans are chosen along with the inner variables.
    fn without_booleans(&self, formula: Formula, budget: &Budget) -> Result<Formula, Stopped> {
        let booleans = self
            .context
            .constants
            .iter()
            .enumerate()
            .filter(|(_, constant)| constant.value.sort == Sort::Bool);
        eliminate(
            &Formula::exists(booleans.map(|(index, _)| Var(index)), formula),
            budget,
        )
    }

    fn renumbered_row(&self, row: &Row) -> Vec<Int> {
        let coefficients = self
            .layout
            .iter()
            .map(|var| var.map_or(Int::ZERO, |var| row.coefficient(var).clone()));
        [row.entry(0).clone()]
            .into_iter()
            .chain(coefficients)
            .collect()
    }

    /// The polyhedron in the problem's variables.
    fn renumbered(&self, part: &Polyhedron) -> Polyhedron {
        let renumber = |wall: &Constraint| {
            Constraint::new(&Row::new(self.renumbered_row(wall.row())), wall.is_strict())
        };
        part.constraints().iter().map(renumber).collect()
    }

    fn cost(&self, cost: &Polynomial) -> Quadratic {
        Quadratic::of(cost, |term| {
            Affine::new(
                self.renumbered_row(term.numerator()),
                term.denominator().clone(),
            )
        })
    }

    /// A grid and an adversary need ends. Other variables do not, as long as the cost has a least value.
    fn check_bounded(
        &self,
        part: &Polyhedron,
        cost: &Polynomial,
        budget: &Budget,
    ) -> Result<(), ProgramError> {
        if let Some((var, upwards)) = escape(
            part,
            self.roles.outer.iter().copied().chain(self.roles.adversary),
        ) {
            let Located {
                value: symbol,
                span,
            } = &self.context.constants[var.0];
            let side = if upwards { "above" } else { "below" };
            let message = format!(
                "`{symbol}` is unbounded {side}; an outer variable or an adversary needs both bounds"
            );
            return Err(ScriptError::new(message, span).into());
        }
        let part = self.renumbered(part);
        if escape(&part, self.inner()).is_none()
            || for_each_candidate(&part, &self.cost(cost), &self.inner(), budget, |_| {})?
        {
            return Ok(());
        }
        Err(match self.is_explicit() {
            true => ProgramError::Unbounded,
            false => {
                self.at_objective("the objective is unbounded over the inner variables, for some values of the others")
            }
        })
    }

    fn check_closed(
        &self,
        part: &Polyhedron,
        feasible: &Formula,
        budget: &Budget,
    ) -> Result<(), ProgramError> {
        for strict in part
            .constraints()
            .iter()
            .filter(|constraint| constraint.is_strict())
        {
            let missing = Formula::all([
                (&part.closed()).into(),
                strict.negated().into(),
                !feasible.clone(),
            ]);
            if !is_satisfiable(&missing, budget)? {
                continue;
            }
            let is_source =
                |assertion: &&Located<Formula>| assertion.value.atoms().contains(strict);
            let span = self
                .context
                .assertions
                .iter()
                .find(is_source)
                .map_or(&self.context.objectives[0].span, |assertion| {
                    &assertion.span
                });
            let bound = strict.comparison().infix(&self.context.symbols());
            return Err(ScriptError::new(
                format!("the feasible set is not closed: `{bound}` leaves out its border. With an outer variable or an adversary it must be"),
                span,
            )
            .into());
        }
        Ok(())
    }

    /// A branch of the cost is taken on the closure of its set. That is wrong if it undercuts the
    /// branch that really applies on the border.
    fn check_no_jump(
        &self,
        part: &Polyhedron,
        own: &Branch,
        branches: &[Branch],
        budget: &Budget,
    ) -> Result<(), ProgramError> {
        let vars: Vec<Var> = (0..self.layout.len()).map(Var).collect();
        for other in branches.iter().filter(|other| other.cost != own.cost) {
            let excess = self.cost(&own.cost) + &(self.cost(&other.cost) * &Int::from(-1).into());
            for across in &other.parts {
                let border: Polyhedron = part
                    .closed()
                    .constraints()
                    .iter()
                    .chain(across.constraints())
                    .cloned()
                    .collect();
                if !border
                    .constraints()
                    .iter()
                    .cloned()
                    .collect::<Simplex>()
                    .check()
                {
                    continue;
                }
                let mut undercuts = false;
                let is_bounded = for_each_candidate(
                    &self.renumbered(&border),
                    &excess,
                    &vars,
                    budget,
                    |candidate| {
                        undercuts |= candidate.cost().at(&[]).is_negative();
                    },
                )?;
                if undercuts || !is_bounded {
                    let message = "the cost jumps up at the border of one of its conditions, so a minimum need not exist";
                    return Err(self.at_objective(message));
                }
            }
        }
        Ok(())
    }
}
