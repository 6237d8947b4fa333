//! Satisfiability of quantifier-free formulas: a SAT solver with the simplex as its theory.
//!
//! Formulas are in negation normal form, so a literal need only *imply* its subformula. A true
//! constraint literal is handed to the simplex; a false one says nothing. Every literal is tried
//! false first, which keeps the simplex as small as the formula allows.
//!
//! Once its budget is cancelled, a solver takes in no more formulas or constraints, and every check fails.

use batsat::{Callbacks, Lit, SolverInterface, SolverOpts, Theory, TheoryArg, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::descend;
use crate::{Budget, Constraint, Formula, Node, Polyhedron, Simplex, Stopped};

/// An incremental solver. Every formula given to it must be free of quantifiers.
pub(crate) struct Solver {
    sat: batsat::Solver<Spend>,
    arithmetic: Arithmetic,
    of_formula: FxHashMap<Formula, Lit>,
    of_constraint: FxHashMap<Constraint, Lit>,
}

impl Solver {
    pub(crate) fn new(formula: &Formula, budget: &Budget) -> Solver {
        // Learnt clauses of two literals are never dropped. Once they alone pass this limit, the solver
        // sorts all its learnt clauses at every decision.
        let options = SolverOpts {
            min_learnts_lim: 50_000,
            ..SolverOpts::default()
        };
        let mut solver = Solver {
            sat: batsat::Solver::new(options, Spend(budget.clone())),
            arithmetic: Arithmetic::new(budget),
            of_formula: FxHashMap::default(),
            of_constraint: FxHashMap::default(),
        };
        solver.assert(formula);
        solver
    }

    pub(crate) fn assert(&mut self, formula: &Formula) {
        let literal = self.literal(formula);
        self.sat.add_clause_reuse(&mut vec![literal]);
    }

    /// Whether the assertions and the assumptions can all hold.
    pub(crate) fn check(&mut self, assumptions: &[Formula]) -> Result<bool, Stopped> {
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
    pub(crate) fn blames(&mut self, assumption: &Formula) -> bool {
        let literal = self.literal(assumption);
        self.sat.unsat_core_contains_var(literal.var())
    }

    /// After a successful check, whether the point it found satisfies a constraint.
    pub(crate) fn point_satisfies(&self, constraint: &Constraint) -> bool {
        constraint.accepts(self.arithmetic.simplex.sign_of(constraint.row()))
    }

    /// After a successful check, a polyhedron around its point within an asserted formula.
    pub(crate) fn implicant(&self, formula: &Formula) -> Polyhedron {
        let chosen = |part: &Formula| self.sat.value_lit(self.of_formula[part]) == lbool::TRUE;
        let (mut pending, mut seen, mut constraints) =
            (vec![formula.clone()], FxHashSet::default(), vec![]);
        while let Some(formula) = pending.pop() {
            if !seen.insert(formula.clone()) {
                continue;
            }
            match formula.node() {
                Node::Atom(constraint) => constraints.push(constraint),
                Node::All(parts) => pending.extend(parts),
                Node::Any(parts) => pending.extend(parts.into_iter().find(chosen)),
                Node::Exists(..) | Node::Forall(..) => unreachable!("rejected when asserted"),
            }
        }
        constraints.into_iter().collect()
    }

    fn literal(&mut self, formula: &Formula) -> Lit {
        if let Some(literal) = self.of_formula.get(formula) {
            return *literal;
        }
        if self.arithmetic.budget.check().is_err() {
            return self.fresh(None);
        }
        let literal = descend(|| match formula.node() {
            Node::Atom(constraint) => self.constraint_literal(constraint),
            Node::All(parts) => {
                let literal = self.fresh(None);
                for part in &parts {
                    let part = self.literal(part);
                    self.sat.add_clause_reuse(&mut vec![!literal, part]);
                }
                literal
            }
            Node::Any(parts) => {
                let literal = self.fresh(None);
                let mut clause = parts
                    .iter()
                    .map(|part| self.literal(part))
                    .chain([!literal])
                    .collect();
                self.sat.add_clause_reuse(&mut clause);
                literal
            }
            Node::Exists(..) | Node::Forall(..) => {
                unreachable!("quantifiers are eliminated before solving")
            }
        });
        self.of_formula.insert(formula.clone(), literal);
        literal
    }

    fn constraint_literal(&mut self, constraint: Constraint) -> Lit {
        if let Some(literal) = self.of_constraint.get(&constraint) {
            return *literal;
        }
        let literal = self.fresh(Some(constraint.clone()));
        if let Some(opposite) = self.of_constraint.get(&constraint.negated()) {
            self.sat.add_clause_reuse(&mut vec![!literal, !*opposite]);
        }
        self.of_constraint.insert(constraint, literal);
        literal
    }

    fn fresh(&mut self, meaning: Option<Constraint>) -> Lit {
        self.arithmetic.meanings.push(meaning);
        Lit::new(self.sat.new_var(lbool::FALSE, true), true)
    }
}

/// Stops the SAT solver when the budget ends.
pub(crate) struct Spend(pub(crate) Budget);

impl Callbacks for Spend {
    fn stop(&self) -> bool {
        self.0.spend().is_err()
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
    read: usize,
    /// `read` and the simplex's depth at the start of each decision level.
    levels: Vec<(usize, usize)>,
}

impl Arithmetic {
    fn new(budget: &Budget) -> Arithmetic {
        let simplex = Simplex::default();
        Arithmetic {
            budget: budget.clone(),
            meanings: vec![],
            simplex,
            reasons: vec![],
            read: 0,
            levels: vec![],
        }
    }
}

impl Theory for Arithmetic {
    fn partial_check(&mut self, sat: &mut TheoryArg) {
        for literal in sat.model()[self.read..]
            .iter()
            .filter(|literal| literal.sign())
        {
            if let Some(constraint) = &self.meanings[literal.var().idx() as usize] {
                if self.budget.check().is_err() {
                    return;
                }
                self.simplex.push(constraint.clone());
                self.reasons.push(*literal);
            }
        }
        self.read = sat.model().len();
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
        self.levels.push((self.read, self.simplex.depth()));
    }

    fn pop_levels(&mut self, count: usize) {
        let remaining = self.levels.len() - count;
        if let Some((read, depth)) = self.levels.drain(remaining..).next() {
            self.read = read;
            self.simplex.truncate(depth);
            self.reasons.truncate(depth);
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("this theory propagates nothing")
    }
}
