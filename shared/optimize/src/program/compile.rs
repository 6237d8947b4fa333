//! From a program to a problem: eliminate its quantifiers, and check that the feasible set is
//! compact, as Proposition 1 requires.

use pumpsynth_qe::smtlib::{Located, Polynomial, ScriptError, Sort};
use pumpsynth_qe::{
    Affine, Budget, Constraint, Formula, Int, Polyhedron, Rational, Row, Stopped, Var, disjuncts, eliminate,
    is_satisfiable,
};

use super::{Program, ProgramError};
use crate::extent::{escape, extent};
use crate::{Case, Coverage, Problem, Quadratic, default_step};

/// Where one branch of the cost applies, in the script's variables.
struct Branch {
    set: Formula,
    parts: Vec<Polyhedron>,
    cost: Polynomial,
}

impl Program {
    /// The problem. The adversary ranges over the values that leave the inner problem feasible.
    pub fn problem(&self, budget: &Budget) -> Result<Problem, ProgramError> {
        let (asserted, objective) = (eliminate(&self.script.asserted(), budget)?, &self.script.objectives[0]);
        let mut branches = Vec::new();
        for (condition, cost) in &objective.value {
            let set = self.without_booleans(Formula::all([asserted.clone(), condition.clone()]), budget)?;
            branches.push(Branch { parts: disjuncts(&set, budget)?, set, cost: cost.clone() });
        }
        let feasible = Formula::any(branches.iter().map(|branch| branch.set.clone()));
        for branch in &branches {
            for part in &branch.parts {
                self.check_bounded(part)?;
                if *part != part.closed()
                    && is_satisfiable(&Formula::all([(&part.closed()).into(), !branch.set.clone()]), budget)?
                {
                    self.check_closed(part, &feasible, budget)?;
                    self.check_no_jump(part, branch, &branches, budget)?;
                }
            }
        }
        let parts =
            |branch: &Branch| branch.parts.iter().map(|part| self.renumbered(&part.closed(), 0)).collect::<Vec<_>>();
        let (from, to) = self.layout[self.outer]
            .and_then(|var| extent(branches.iter().flat_map(|branch| &branch.parts), var))
            .unwrap_or_default();
        let adversary = Affine::from(Var(self.outer));
        let domain = Formula::all([Affine::from(&from).at_most(&adversary), adversary.at_most(&(&to).into())])
            .atoms()
            .into_iter()
            .collect();
        let cases = branches
            .iter()
            .map(|branch| Case { feasible: Formula::union(&parts(branch)), cost: self.cost(&branch.cost, 0) })
            .collect();
        let problem = Problem::new(self.outer, self.layout.len() - self.outer - 1, domain, Coverage::Feasible, cases);
        Ok(problem.map_err(|cause| ScriptError::new(format!("the problem has {cause}"), &objective.span))?)
    }

    /// The script's `:step`, or else the largest power of ten that gives the widest outer variable
    /// of its problem at least 100 steps, or 10 if there are more than two.
    pub fn step(&self, problem: &Problem, budget: &Budget) -> Result<Rational, Stopped> {
        if let Some(step) = &self.step {
            return Ok(step.clone());
        }
        let mut parts = Vec::new();
        for case in problem.cases().iter().filter(|_| self.outer > 0 && !self.is_explicit) {
            pumpsynth_qe::for_each_branch(&case.feasible, pumpsynth_qe::Share::WHOLE, budget, |part| {
                parts.push(part);
                Ok(())
            })?;
        }
        let widest = (0..self.outer).filter_map(|axis| extent(&parts, Var(axis))).map(|(from, to)| to - from).max();
        Ok(default_step(&widest.unwrap_or_default(), if self.outer > 2 { 10 } else { 100 }))
    }

    /// Free Booleans are chosen along with the inner variables.
    fn without_booleans(&self, formula: Formula, budget: &Budget) -> Result<Formula, Stopped> {
        let booleans =
            self.script.constants.iter().enumerate().filter(|(_, constant)| constant.value.sort == Sort::Bool);
        eliminate(&Formula::exists(booleans.map(|(index, _)| Var(index)), formula), budget)
    }

    fn renumbered_row(&self, row: &Row, offset: usize) -> Vec<Int> {
        let coefficients = self.layout.iter().map(|var| var.map_or(Int::ZERO, |var| row.coefficient(var).clone()));
        [row.entry(0).clone()].into_iter().chain(std::iter::repeat_n(Int::ZERO, offset)).chain(coefficients).collect()
    }

    /// The polyhedron in the problem's variables, each moved up by `offset`.
    fn renumbered(&self, part: &Polyhedron, offset: usize) -> Polyhedron {
        part.constraints()
            .iter()
            .map(|c| Constraint::new(&Row::new(self.renumbered_row(c.row(), offset)), c.is_strict()))
            .collect()
    }

    fn cost(&self, cost: &Polynomial, offset: usize) -> Quadratic {
        let term =
            |term: &Affine| Affine::new(self.renumbered_row(term.numerator(), offset), term.denominator().clone());
        let products = cost
            .products
            .iter()
            .map(|((x, y), coefficient)| Quadratic::product(&term(&(*x).into()), &(term(&(*y).into()) * coefficient)));
        products.fold(Quadratic::from(&term(&cost.linear)), |sum, product| sum + &product)
    }

    fn check_bounded(&self, part: &Polyhedron) -> Result<(), ScriptError> {
        let Some((var, upwards)) = escape(part, self.layout.iter().flatten().copied()) else { return Ok(()) };
        let (Located { value: symbol, span }, side) =
            (&self.script.constants[var.0], if upwards { "above" } else { "below" });
        Err(ScriptError::new(
            format!("`{symbol}` is unbounded {side}; every variable needs bounds on both sides"),
            span,
        ))
    }

    fn check_closed(&self, part: &Polyhedron, feasible: &Formula, budget: &Budget) -> Result<(), ProgramError> {
        for strict in part.constraints().iter().filter(|constraint| constraint.is_strict()) {
            let missing = Formula::all([(&part.closed()).into(), strict.negated().into(), !feasible.clone()]);
            if !is_satisfiable(&missing, budget)? {
                continue;
            }
            let is_source = |assertion: &&Located<Formula>| assertion.value.atoms().contains(strict);
            let span = self
                .script
                .assertions
                .iter()
                .find(is_source)
                .map_or(&self.script.objectives[0].span, |assertion| &assertion.span);
            let bound = strict.comparison().infix(&self.script.symbols());
            return Err(ScriptError::new(
                format!("the feasible set is not closed: `{bound}` leaves out its border, so a minimum need not exist"),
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
        let held: Polyhedron = Affine::from(Var(0)).equals(&0.into()).atoms().into_iter().collect();
        for (other, across) in branches
            .iter()
            .filter(|other| other.cost != own.cost)
            .flat_map(|other| other.parts.iter().map(move |across| (other, across)))
        {
            let border: Polyhedron = part.closed().constraints().iter().chain(across.constraints()).cloned().collect();
            let mut feasible: Vec<Formula> = vec![(&self.renumbered(&border, 1)).into()];
            feasible
                .extend(self.layout[self.outer].is_none().then(|| Affine::from(Var(self.outer + 1)).equals(&0.into())));
            let cost = self.cost(&own.cost, 1) + &(self.cost(&other.cost, 1) * &Int::from(-1).into());
            let excess = Problem::new(
                0,
                self.layout.len(),
                held.clone(),
                Coverage::Feasible,
                vec![Case { feasible: Formula::all(feasible), cost }],
            );
            let least = excess
                .ok()
                .map(|problem| problem.solve_cell(&[], budget))
                .transpose()?
                .and_then(crate::Verdict::policy);
            if least.is_some_and(|least| least.value.sign().is_lt()) {
                let message = "the cost jumps up at the border of one of its conditions, so a minimum need not exist";
                return Err(ScriptError::new(message, &self.script.objectives[0].span).into());
            }
        }
        Ok(())
    }
}
