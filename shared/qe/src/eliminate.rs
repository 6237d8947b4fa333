//! Quantifier elimination by enumerating and projecting polyhedra.
//!
//! To remove `exists x. F`: find a point of `F` outside the answer so far, take a polyhedron around
//! it that lies within `F`, and add that polyhedron's projection to the answer. Each projection
//! hides many other polyhedra, so the disjunctive normal form is never built. `forall` is the same
//! between two negations, and nested quantifiers go from the inside out. The method is that of
//! Monniaux, *A Quantifier Elimination Algorithm for Linear Real Arithmetic* (2008).
//!
//! A quantified operand of a conjunction matters only where the other operands hold. They are its
//! *context*: its answer may be anything outside them, which saves most of the polyhedra.

use rustc_hash::FxHashMap;

use crate::cover::enlarged;
use crate::formula::descend;
use crate::solver::Solver;
use crate::{Budget, Formula, Node, Polyhedron, Stopped, Var};

/// An equivalent formula without quantifiers.
pub fn eliminate(formula: &Formula, budget: &Budget) -> Result<Formula, Stopped> {
    let mut eliminator = Eliminator {
        budget,
        uses: FxHashMap::default(),
        done: FxHashMap::default(),
    };
    eliminator.count_uses(formula);
    eliminator.run(formula, &mut vec![])
}

/// Whether some values of the free variables make the formula true.
pub fn is_satisfiable(formula: &Formula, budget: &Budget) -> Result<bool, Stopped> {
    Solver::new(&eliminate(formula, budget)?, budget).check(&[])
}

struct Eliminator<'a> {
    budget: &'a Budget,
    /// How often each quantified subformula is used, with either sign.
    uses: FxHashMap<Formula, usize>,
    /// The answers for those used more than once, which are found with no context.
    done: FxHashMap<Formula, Formula>,
}

impl Eliminator<'_> {
    fn count_uses(&mut self, formula: &Formula) {
        let mut pending = vec![formula.unsigned()];
        while let Some(formula) = pending.pop() {
            let uses = self.uses.entry(formula.clone()).or_default();
            *uses += 1;
            match formula.node() {
                Node::All(parts) if *uses == 1 => pending.extend(
                    parts
                        .iter()
                        .filter(|part| part.has_quantifier())
                        .map(Formula::unsigned),
                ),
                Node::Exists(_, body) if *uses == 1 => pending.push(body.unsigned()),
                _ => {}
            }
        }
    }

    /// A formula without quantifiers that agrees with this one wherever the context holds.
    fn run(&mut self, formula: &Formula, context: &mut Vec<Formula>) -> Result<Formula, Stopped> {
        if !formula.has_quantifier() {
            return Ok(formula.clone());
        }
        if formula.unsigned() != *formula {
            return Ok(!self.run(&formula.unsigned(), context)?);
        }
        if self.uses[formula] == 1 {
            return descend(|| self.step(formula, context));
        }
        if !self.done.contains_key(formula) {
            let answer = descend(|| self.step(formula, &mut vec![]))?;
            self.done.insert(formula.clone(), answer);
        }
        Ok(self.done[formula].clone())
    }

    fn step(&mut self, formula: &Formula, context: &mut Vec<Formula>) -> Result<Formula, Stopped> {
        match formula.node() {
            Node::All(parts) => {
                let (start, (quantified, plain)): (_, (Vec<_>, Vec<_>)) = (
                    context.len(),
                    parts.into_iter().partition(Formula::has_quantifier),
                );
                context.extend(plain);
                for part in &quantified {
                    let answer = self.run(part, context)?;
                    context.push(answer);
                }
                Ok(Formula::all(context.split_off(start)))
            }
            Node::Exists(vars, body) => {
                // Further out, the same numbers may stand for other variables.
                let first = vars.iter().copied().min().unwrap_or(Var(0));
                let mut inside: Vec<Formula> = context
                    .iter()
                    .filter(|fact| fact.is_before(first))
                    .cloned()
                    .collect();
                let body = self.run(&body, &mut inside)?;
                Ok(Formula::union(&shadows(
                    &vars,
                    &body,
                    &Formula::all(inside),
                    self.budget,
                )?))
            }
            _ => unreachable!(
                "an unsigned formula with a quantifier is a conjunction or an existential"
            ),
        }
    }
}

/// Polyhedra whose union is `exists hidden. body` within the context.
fn shadows(
    hidden: &[Var],
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Result<Vec<Polyhedron>, Stopped> {
    let (mut uncovered, mut outside) = (Solver::new(context, budget), Solver::new(context, budget));
    uncovered.assert(body);
    let mut refuter = Solver::new(&Formula::all([context.clone(), !body.clone()]), budget);
    let mut shadows = Vec::new();
    while uncovered.check(&[])? {
        let within_body = enlarged(&uncovered.implicant(body), &mut refuter)?;
        let shadow = within_body
            .project(|var| hidden.contains(&var), budget)?
            .expect("it contains the solver's point");
        // The shadow may grow into what is already covered or is outside the context.
        outside.assert(&!Formula::from(&shadow));
        let shadow = enlarged(&shadow, &mut outside)?;
        uncovered.assert(&!Formula::from(&shadow));
        shadows.push(shadow);
    }
    without_covered(shadows, context, budget)
}

/// Drops each polyhedron that the later ones cover within the context.
fn without_covered(
    polyhedra: Vec<Polyhedron>,
    context: &Formula,
    budget: &Budget,
) -> Result<Vec<Polyhedron>, Stopped> {
    let mut outside = Solver::new(context, budget);
    let mut kept = Vec::new();
    for polyhedron in polyhedra.into_iter().rev() {
        let inside = Formula::from(&polyhedron);
        if outside.check(std::slice::from_ref(&inside))? {
            outside.assert(&!inside);
            kept.push(polyhedron);
        }
    }
    Ok(kept)
}
