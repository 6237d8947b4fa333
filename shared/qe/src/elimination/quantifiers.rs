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

use pumpsynth_exact::{Budget, Stopped};
use rustc_hash::FxHashMap;

use super::solver::Solver;
use crate::convex::Polyhedron;
use crate::linear::Var;
use crate::logic::{Formula, Node};
use crate::stack::with_stack;

/// An equivalent formula without quantifiers.
///
/// # Errors
/// If the budget ends first.
pub fn eliminate(formula: &Formula, budget: &Budget) -> Result<Formula, Stopped> {
    let mut eliminator = Eliminator {
        budget,
        uses: formula.count_uses(Formula::has_quantifier),
        shared_answers: FxHashMap::default(),
    };
    eliminator.eliminate(formula, &mut vec![])
}

/// Whether some values of the free variables make the formula true.
///
/// # Errors
/// If the budget ends first.
pub fn is_satisfiable(formula: &Formula, budget: &Budget) -> Result<bool, Stopped> {
    Solver::new(&eliminate(formula, budget)?, budget).check(&[])
}

/// Removes the quantifiers of one formula, from the inside out.
struct Eliminator<'a> {
    budget: &'a Budget,
    /// How often each quantified subformula is used, with either sign.
    uses: FxHashMap<Formula, usize>,
    /// The answers for those used more than once, which are found with no context.
    shared_answers: FxHashMap<Formula, Formula>,
}

impl Eliminator<'_> {
    /// A formula without quantifiers that agrees with this one wherever the context holds.
    fn eliminate(
        &mut self,
        formula: &Formula,
        context: &mut Vec<Formula>,
    ) -> Result<Formula, Stopped> {
        if !formula.has_quantifier() {
            return Ok(formula.clone());
        }
        let unsigned = formula.unsigned();
        if unsigned != *formula {
            return Ok(!self.eliminate(&unsigned, context)?);
        }
        if self.uses[formula] == 1 {
            return self.eliminate_unsigned(formula, context);
        }
        if let Some(answer) = self.shared_answers.get(formula) {
            return Ok(answer.clone());
        }
        let answer = self.eliminate_unsigned(formula, &mut vec![])?;
        self.shared_answers.insert(unsigned, answer.clone());
        Ok(answer)
    }

    fn eliminate_unsigned(
        &mut self,
        formula: &Formula,
        context: &mut Vec<Formula>,
    ) -> Result<Formula, Stopped> {
        with_stack(|| match formula.node() {
            Node::All(parts) => self.conjunction(parts, context),
            Node::Exists(vars, body) => self.existential(&vars, &body, context),
            _ => unreachable!(
                "an unsigned formula with a quantifier is a conjunction or an existential"
            ),
        })
    }

    /// The plain operands, and each answer as it is found, are context for the operands to come.
    fn conjunction(
        &mut self,
        parts: Vec<Formula>,
        context: &mut Vec<Formula>,
    ) -> Result<Formula, Stopped> {
        let start = context.len();
        let (quantified, plain): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(Formula::has_quantifier);
        context.extend(plain);
        for part in &quantified {
            let answer = self.eliminate(part, context)?;
            context.push(answer);
        }
        Ok(Formula::all(context.split_off(start)))
    }

    fn existential(
        &mut self,
        vars: &[Var],
        body: &Formula,
        context: &[Formula],
    ) -> Result<Formula, Stopped> {
        // Further out, the same numbers may stand for other variables.
        let first = vars.iter().copied().min().unwrap_or(Var(0));
        let usable = context.iter().filter(|fact| fact.is_before(first));
        let mut context: Vec<Formula> = usable.cloned().collect();

        let body = self.eliminate(body, &mut context)?;
        let shadows = shadows(vars, &body, &Formula::all(context), self.budget)?;
        Ok(Formula::union(&shadows))
    }
}

/// Polyhedra whose union is `exists hidden. body` within the context.
fn shadows(
    hidden: &[Var],
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Result<Vec<Polyhedron>, Stopped> {
    // Each solver is named for the points of the context that it accepts.
    let mut uncovered_body = Solver::new(context, budget);
    uncovered_body.assert(body);
    let mut outside_body = Solver::new(&Formula::all([context.clone(), !body.clone()]), budget);
    let mut outside_shadows = Solver::new(context, budget);

    let mut shadows = Vec::new();
    while uncovered_body.check(&[])? {
        let within_body = outside_body.enlarge_outside(&uncovered_body.implicant(body))?;
        let shadow = within_body
            .project(|var| hidden.contains(&var), budget)?
            .expect("it contains the solver's point");
        // The shadow may grow into what is already covered or is outside the context.
        outside_shadows.assert(&!Formula::from(&shadow));
        let shadow = outside_shadows.enlarge_outside(&shadow)?;
        uncovered_body.assert(&!Formula::from(&shadow));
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
