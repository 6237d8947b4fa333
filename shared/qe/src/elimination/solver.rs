//! Satisfiability of quantifier-free formulas: a SAT solver with the simplex as its theory.
//!
//! Formulas are in negation normal form, so a literal need only *imply* its subformula. A true
//! constraint literal is handed to the simplex; a false one says nothing. Every literal is tried
//! false first, which keeps the simplex as small as the formula allows.
//!
//! Once its budget is cancelled, a solver takes in no more formulas or constraints, and every check
//! fails.

use batsat::{Lit, SolverInterface, SolverOpts, Theory, TheoryArg, lbool};
use pumpsynth_exact::{Budget, Stopped};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::convex::{Polyhedron, Simplex};
use crate::linear::Constraint;
use crate::logic::{Formula, Node};
use crate::sat::{Sat, StopOnBudget};
use crate::stack::with_stack;

/// An incremental solver. Every formula given to it must be free of quantifiers.
pub(super) struct Solver {
    sat: Sat,
    arithmetic: Arithmetic,
    formula_literals: FxHashMap<Formula, Lit>,
    constraint_literals: FxHashMap<Constraint, Lit>,
}

impl Solver {
    /// A solver that has asserted one formula.
    pub(super) fn new(formula: &Formula, budget: &Budget) -> Solver {
        // Learnt clauses of two literals are never dropped. Once they alone pass this limit, the
        // solver sorts all its learnt clauses at every decision.
        let options = SolverOpts {
            min_learnts_lim: 50_000,
            ..SolverOpts::default()
        };
        let mut solver = Solver {
            sat: Sat::new(options, StopOnBudget(budget.clone())),
            arithmetic: Arithmetic::new(budget),
            formula_literals: FxHashMap::default(),
            constraint_literals: FxHashMap::default(),
        };
        solver.assert(formula);
        solver
    }

    /// Makes a formula hold in every later check.
    pub(super) fn assert(&mut self, formula: &Formula) {
        let literal = self.literal(formula);
        self.sat.add_clause_reuse(&mut vec![literal]);
    }

    /// Whether the assertions and the assumptions can all hold.
    pub(super) fn check(&mut self, assumptions: &[Formula]) -> Result<bool, Stopped> {
        let assumptions: Vec<Lit> = assumptions
            .iter()
            .map(|formula| self.literal(formula))
            .collect();
        let answer = self
            .sat
            .solve_limited_th(&mut self.arithmetic, &assumptions);
        self.arithmetic.budget.check()?;
        if answer == lbool::UNDEF {
            Err(Stopped)
        } else {
            Ok(answer == lbool::TRUE)
        }
    }

    /// After a failed check, whether it needed this assumption to fail.
    fn is_in_unsat_core(&mut self, assumption: &Formula) -> bool {
        let literal = self.literal(assumption);
        self.sat.unsat_core_contains_var(literal.var())
    }

    /// After a successful check, whether the point it found satisfies a constraint.
    pub(super) fn point_satisfies(&self, constraint: &Constraint) -> bool {
        constraint.accepts(self.arithmetic.simplex.sign_of(constraint.row()))
    }

    /// After a successful check, a polyhedron around its point within an asserted formula.
    pub(super) fn implicant(&self, formula: &Formula) -> Polyhedron {
        let is_true =
            |part: &Formula| self.sat.value_lit(self.formula_literals[part]) == lbool::TRUE;
        let mut pending = vec![formula.clone()];
        let mut visited = FxHashSet::default();
        let mut constraints = Vec::new();
        while let Some(formula) = pending.pop() {
            if !visited.insert(formula.clone()) {
                continue;
            }
            match formula.node() {
                Node::Atom(constraint) => constraints.push(constraint),
                Node::All(parts) => pending.extend(parts),
                Node::Any(parts) => pending.extend(parts.into_iter().find(is_true)),
                Node::Exists(..) | Node::Forall(..) => unreachable!("rejected when asserted"),
            }
        }
        constraints.into_iter().collect()
    }

    /// Drops constraints from a polyhedron for as long as it has no point where the assertions
    /// hold.
    pub(super) fn enlarge_outside(
        &mut self,
        polyhedron: &Polyhedron,
    ) -> Result<Polyhedron, Stopped> {
        // Formulas are known by identity, so each constraint is made into one only once.
        let mut untried: Vec<(&Constraint, Formula)> = polyhedron
            .constraints()
            .iter()
            .map(|constraint| (constraint, constraint.clone().into()))
            .collect();
        let mut needed: Vec<(&Constraint, Formula)> = Vec::new();
        while let Some(candidate) = untried.pop() {
            let others = needed.iter().chain(&untried);
            let others: Vec<Formula> = others.map(|(_, formula)| formula.clone()).collect();
            if self.check(&others)? {
                needed.push(candidate);
            } else {
                // The candidate goes, and with it all that the refutation did not use.
                untried.retain(|(_, formula)| self.is_in_unsat_core(formula));
            }
        }
        let constraints = needed.into_iter().map(|(constraint, _)| constraint.clone());
        Ok(constraints.collect())
    }

    /// A literal that implies the formula.
    fn literal(&mut self, formula: &Formula) -> Lit {
        if let Some(literal) = self.formula_literals.get(formula) {
            return *literal;
        }
        if self.arithmetic.budget.check().is_err() {
            return self.fresh_literal(None);
        }
        let literal = with_stack(|| match formula.node() {
            Node::Atom(constraint) => self.constraint_literal(constraint),
            Node::All(parts) => self.conjunction_literal(&parts),
            Node::Any(parts) => self.disjunction_literal(&parts),
            Node::Exists(..) | Node::Forall(..) => {
                unreachable!("quantifiers are eliminated before solving")
            }
        });
        self.formula_literals.insert(formula.clone(), literal);
        literal
    }

    fn conjunction_literal(&mut self, parts: &[Formula]) -> Lit {
        let literal = self.fresh_literal(None);
        for part in parts {
            let part = self.literal(part);
            self.sat.add_clause_reuse(&mut vec![!literal, part]);
        }
        literal
    }

    fn disjunction_literal(&mut self, parts: &[Formula]) -> Lit {
        let literal = self.fresh_literal(None);
        let parts = parts.iter().map(|part| self.literal(part));
        let mut clause = parts.chain([!literal]).collect();
        self.sat.add_clause_reuse(&mut clause);
        literal
    }

    /// A constraint and its complement have a variable each, and a clause against both being true.
    fn constraint_literal(&mut self, constraint: Constraint) -> Lit {
        if let Some(literal) = self.constraint_literals.get(&constraint) {
            return *literal;
        }
        let literal = self.fresh_literal(Some(constraint.clone()));
        if let Some(opposite) = self.constraint_literals.get(&constraint.negated()) {
            self.sat.add_clause_reuse(&mut vec![!literal, !*opposite]);
        }
        self.constraint_literals.insert(constraint, literal);
        literal
    }

    fn fresh_literal(&mut self, meaning: Option<Constraint>) -> Lit {
        self.arithmetic.meanings.push(meaning);
        Lit::new(self.sat.new_var(lbool::FALSE, true), true)
    }
}

/// Keeps the simplex in step with the SAT solver's trail.
struct Arithmetic {
    budget: Budget,
    /// The constraint, if any, that each SAT variable stands for.
    meanings: Vec<Option<Constraint>>,
    simplex: Simplex,
    /// The literal behind each constraint in the simplex.
    reasons: Vec<Lit>,
    /// How much of the trail has been read.
    trail_read: usize,
    decision_levels: Vec<DecisionLevel>,
}

/// What to restore when the SAT solver takes a decision back.
struct DecisionLevel {
    trail_read: usize,
    simplex_depth: usize,
}

impl Arithmetic {
    fn new(budget: &Budget) -> Arithmetic {
        Arithmetic {
            budget: budget.clone(),
            meanings: vec![],
            simplex: Simplex::default(),
            reasons: vec![],
            trail_read: 0,
            decision_levels: vec![],
        }
    }
}

impl Theory for Arithmetic {
    fn partial_check(&mut self, sat: &mut TheoryArg) {
        let unread = &sat.model()[self.trail_read..];
        for literal in unread.iter().filter(|literal| literal.sign()) {
            if let Some(constraint) = &self.meanings[literal.var().idx() as usize] {
                if self.budget.check().is_err() {
                    return;
                }
                self.simplex.push(constraint.clone());
                self.reasons.push(*literal);
            }
        }
        self.trail_read = sat.model().len();
        if !self.simplex.check() {
            let clause: Vec<Lit> = self
                .simplex
                .conflict()
                .map(|index| !self.reasons[index])
                .collect();
            sat.raise_conflict(&clause, true);
        }
    }

    fn final_check(&mut self, sat: &mut TheoryArg) {
        self.partial_check(sat);
    }

    fn create_level(&mut self) {
        self.decision_levels.push(DecisionLevel {
            trail_read: self.trail_read,
            simplex_depth: self.simplex.depth(),
        });
    }

    fn pop_levels(&mut self, count: usize) {
        let remaining = self.decision_levels.len() - count;
        if let Some(earliest) = self.decision_levels.drain(remaining..).next() {
            self.trail_read = earliest.trail_read;
            self.simplex.truncate(earliest.simplex_depth);
            self.reasons.truncate(earliest.simplex_depth);
        }
    }

    fn n_levels(&self) -> usize {
        self.decision_levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("this theory propagates nothing")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_polyhedron_grows_until_it_would_meet_the_assertions() {
        // Of 1 <= x <= 2 and y >= 0, only x <= 2 keeps it away from x >= 3.
        let at_most_two = Constraint::of(&[2, -1]);
        let strip = Polyhedron::from_iter([
            Constraint::of(&[-1, 1]),
            at_most_two.clone(),
            Constraint::of(&[0, 0, 1]),
        ]);
        let mut solver = Solver::new(&Constraint::of(&[-3, 1]).into(), &Budget::unlimited());
        let enlarged = solver.enlarge_outside(&strip).unwrap();
        assert_eq!(enlarged.constraints(), [at_most_two]);
    }
}
