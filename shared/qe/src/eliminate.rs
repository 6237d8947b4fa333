//! Quantifier elimination by enumerating and projecting polyhedra.
//!
//! To remove `exists x. F`: find a point of `F` outside the answer so far, take a polyhedron around
//! it that lies within `F`, and add that polyhedron's projection to the answer. Each projection
//! hides many other polyhedra, so the disjunctive normal form is never built. `forall` is the same
//! between two negations, and nested quantifiers go from the inside out. The method is that of
//! Monniaux, *A Quantifier Elimination Algorithm for Linear Real Arithmetic* (2008).

use rustc_hash::FxHashMap;

use crate::formula::descend;
use crate::solver::Solver;
use crate::{Budget, Formula, Node, Polyhedron, Stopped, Var};

/// An equivalent formula without quantifiers.
pub fn eliminate(formula: &Formula, budget: &Budget) -> Result<Formula, Stopped> {
    Eliminator { budget, done: FxHashMap::default() }.run(formula)
}

/// Whether some values of the free variables make the formula true.
pub fn is_satisfiable(formula: &Formula, budget: &Budget) -> Result<bool, Stopped> {
    Solver::new(&eliminate(formula, budget)?, budget).check(&[])
}

struct Eliminator<'a> {
    budget: &'a Budget,
    done: FxHashMap<Formula, Formula>,
}

impl Eliminator<'_> {
    fn run(&mut self, formula: &Formula) -> Result<Formula, Stopped> {
        if let Some(result) = self.done.get(formula) {
            return Ok(result.clone());
        }
        let result = descend(|| match formula.node() {
            Node::Atom(_) => Ok(formula.clone()),
            Node::All(parts) => {
                Ok(Formula::all(parts.iter().map(|part| self.run(part)).collect::<Result<Vec<_>, _>>()?))
            }
            Node::Exists(vars, body) => Ok(Formula::union(&shadows(&vars, &self.run(&body)?, self.budget)?)),
            Node::Any(_) | Node::Forall(..) => Ok(!self.run(&!formula.clone())?),
        })?;
        self.done.insert(formula.clone(), result.clone());
        Ok(result)
    }
}

/// Polyhedra whose union is `exists hidden. body`.
fn shadows(hidden: &[Var], body: &Formula, budget: &Budget) -> Result<Vec<Polyhedron>, Stopped> {
    let mut uncovered = Solver::new(body, budget);
    let mut shadows = Vec::new();
    while uncovered.check(&[])? {
        let shadow = uncovered.implicant(body).project(|var| hidden.contains(&var), budget)?;
        let shadow = shadow.expect("an implicant contains the solver's point");
        uncovered.assert(&!Formula::from(&shadow));
        shadows.push(shadow);
    }
    without_covered(shadows, budget)
}

/// Drops each polyhedron that the later ones cover.
fn without_covered(polyhedra: Vec<Polyhedron>, budget: &Budget) -> Result<Vec<Polyhedron>, Stopped> {
    let mut outside = Solver::new(&true.into(), budget);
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
