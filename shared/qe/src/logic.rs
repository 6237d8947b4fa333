//! Formulas of linear real arithmetic, as graphs with shared subformulas.
//!
//! A formula is a pointer and a negation flag, so cloning and negating are free and sharing is
//! never lost. Readers see negation normal form through [`Formula::node`].

use std::hash::{Hash, Hasher};
use std::ops::Not;
use std::sync::Arc;

use pumpsynth_exact::Rational;
use rustc_hash::FxHashMap;

use crate::convex::Polyhedron;
use crate::linear::{Affine, Constraint, Var};
use crate::stack::with_stack;

/// A statement about real variables. `!formula` is its negation.
///
/// `==` and hashing go by identity: they tell whether two values are the same shared subformula,
/// not whether they mean the same.
#[derive(Debug, Clone)]
pub struct Formula {
    shared: Arc<Shared>,
    negated: bool,
    has_quantifier: bool,
    /// No variable from this one on occurs in it.
    width: u32,
}

/// What a formula and its negation both point to. Disjunction and `forall` are negations of these.
#[derive(Debug)]
enum Shared {
    Atom(Constraint),
    All(Vec<Formula>),
    /// The body is a list of one, so that `drop` can take it out as it does a conjunction's.
    Exists(Vec<Var>, Vec<Formula>),
}

impl Shared {
    fn has_quantifier(&self) -> bool {
        match self {
            Shared::Atom(_) => false,
            Shared::All(parts) => parts.iter().any(Formula::has_quantifier),
            Shared::Exists(..) => true,
        }
    }

    /// One more than the number of its last variable.
    fn width(&self) -> u32 {
        match self {
            Shared::Atom(constraint) => {
                let last = constraint.row().last_var();
                last.map_or(0, |var| var.0 as u32 + 1)
            }
            Shared::All(parts) => parts.iter().map(|part| part.width).max().unwrap_or(0),
            Shared::Exists(_, body) => body[0].width,
        }
    }
}

/// The outermost connective of a formula, with each operand as a `T`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Node<T> {
    /// One constraint.
    Atom(Constraint),
    /// A conjunction. With no operands it is true.
    All(Vec<T>),
    /// A disjunction. With no operands it is false.
    Any(Vec<T>),
    /// The operand holds for some values of the variables.
    Exists(Vec<Var>, T),
    /// The operand holds for all values of the variables.
    Forall(Vec<Var>, T),
}

impl Formula {
    fn new(shared: Shared) -> Formula {
        Formula {
            negated: false,
            has_quantifier: shared.has_quantifier(),
            width: shared.width(),
            shared: Arc::new(shared),
        }
    }

    pub(crate) fn has_quantifier(&self) -> bool {
        self.has_quantifier
    }

    /// Whether every variable in it comes before `var`.
    pub(crate) fn is_before(&self, var: Var) -> bool {
        self.width as usize <= var.0
    }

    /// This formula or its negation, the same for both.
    pub(crate) fn unsigned(&self) -> Formula {
        Formula {
            negated: false,
            ..self.clone()
        }
    }

    /// Its operands, if it is a conjunction.
    pub(crate) fn conjuncts(&self) -> Option<&[Formula]> {
        match &*self.shared {
            Shared::All(parts) if !self.negated => Some(parts),
            _ => None,
        }
    }

    /// How often each subformula is used, with either sign, by its [unsigned](Formula::unsigned)
    /// form. Only the operands that `is_counted` accepts are looked at.
    pub(crate) fn count_uses(
        &self,
        is_counted: impl Fn(&Formula) -> bool,
    ) -> FxHashMap<Formula, usize> {
        let mut uses = FxHashMap::default();
        let mut pending = vec![self];
        while let Some(formula) = pending.pop() {
            let count = uses.entry(formula.unsigned()).or_default();
            *count += 1;
            if *count == 1
                && let Shared::All(parts) | Shared::Exists(_, parts) = &*formula.shared
            {
                pending.extend(parts.iter().filter(|part| is_counted(part)));
            }
        }
        uses
    }

    /// The conjunction.
    pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
        let mut parts: Vec<Formula> = parts
            .into_iter()
            .filter(|part| part.as_constant() != Some(true))
            .collect();
        parts.dedup();
        // A lone operand is the answer. So is a constant, which by now can only be false.
        let is_decisive = |part: &Formula| parts.len() == 1 || part.as_constant().is_some();
        match parts.iter().position(is_decisive) {
            Some(decisive) => parts.swap_remove(decisive),
            None => Formula::new(Shared::All(parts)),
        }
    }

    /// The disjunction.
    pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
        !Formula::all(parts.into_iter().map(Not::not))
    }

    /// The points that lie in any of the polyhedra.
    pub fn union(polyhedra: &[Polyhedron]) -> Formula {
        Formula::any(polyhedra.iter().map(Formula::from))
    }

    /// If this holds, so does `conclusion`.
    pub fn implies(self, conclusion: Formula) -> Formula {
        Formula::any([!self, conclusion])
    }

    /// Both hold or neither does.
    pub fn iff(self, other: Formula) -> Formula {
        Formula::any([
            Formula::all([self.clone(), other.clone()]),
            Formula::all([!self, !other]),
        ])
    }

    /// `body` holds for some values of `vars`.
    pub fn exists(vars: impl IntoIterator<Item = Var>, body: Formula) -> Formula {
        let vars: Vec<Var> = vars.into_iter().collect();
        if vars.is_empty() || body.as_constant().is_some() {
            return body;
        }
        match body.node() {
            Node::Exists(inner, body) => {
                Formula::new(Shared::Exists([vars, inner].concat(), vec![body]))
            }
            _ => Formula::new(Shared::Exists(vars, vec![body])),
        }
    }

    /// `body` holds for all values of `vars`.
    pub fn forall(vars: impl IntoIterator<Item = Var>, body: Formula) -> Formula {
        !Formula::exists(vars, !body)
    }

    /// Its truth value, if it is plainly true or false.
    pub fn as_constant(&self) -> Option<bool> {
        match &*self.shared {
            Shared::All(parts) if parts.is_empty() => Some(!self.negated),
            _ => None,
        }
    }

    /// The outermost connective, with negation pushed inwards.
    pub fn node(&self) -> Node<Formula> {
        match (&*self.shared, self.negated) {
            (Shared::Atom(constraint), false) => Node::Atom(constraint.clone()),
            (Shared::Atom(constraint), true) => Node::Atom(constraint.negated()),
            (Shared::All(parts), false) => Node::All(parts.clone()),
            (Shared::All(parts), true) => Node::Any(parts.iter().cloned().map(Not::not).collect()),
            (Shared::Exists(vars, body), false) => Node::Exists(vars.clone(), body[0].clone()),
            (Shared::Exists(vars, body), true) => Node::Forall(vars.clone(), !body[0].clone()),
        }
    }

    /// Computes a value from the atoms up, visiting each shared subformula once.
    pub fn fold<T: Clone>(&self, mut combine: impl FnMut(Node<T>) -> T) -> T {
        self.fold_with(&mut combine, &mut FxHashMap::default())
    }

    fn fold_with<T: Clone>(
        &self,
        combine: &mut impl FnMut(Node<T>) -> T,
        results: &mut FxHashMap<Formula, T>,
    ) -> T {
        if let Some(value) = results.get(self) {
            return value.clone();
        }
        let mut fold = |part: Formula| with_stack(|| part.fold_with(combine, results));
        let node = match self.node() {
            Node::Atom(constraint) => Node::Atom(constraint),
            Node::All(parts) => Node::All(parts.into_iter().map(fold).collect()),
            Node::Any(parts) => Node::Any(parts.into_iter().map(fold).collect()),
            Node::Exists(vars, body) => Node::Exists(vars, fold(body)),
            Node::Forall(vars, body) => Node::Forall(vars, fold(body)),
        };
        let value = combine(node);
        results.insert(self.clone(), value.clone());
        value
    }

    /// Its constraints in negation normal form, sorted, each once.
    pub fn atoms(&self) -> Vec<Constraint> {
        let mut atoms = Vec::new();
        self.fold(|node| {
            if let Node::Atom(constraint) = node {
                atoms.push(constraint);
            }
        });
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    /// Whether it holds at a point, or `None` if it has quantifiers.
    pub fn holds_at(&self, point: &[Rational]) -> Option<bool> {
        self.fold(|node: Node<Option<bool>>| match node {
            Node::Atom(constraint) => Some(constraint.holds_at(point)),
            Node::All(parts) => parts
                .into_iter()
                .try_fold(true, |all, part| Some(part? && all)),
            Node::Any(parts) => parts
                .into_iter()
                .try_fold(false, |any, part| Some(part? || any)),
            Node::Exists(..) | Node::Forall(..) => None,
        })
    }
}

impl From<bool> for Formula {
    fn from(truth: bool) -> Formula {
        Formula {
            negated: !truth,
            ..Formula::new(Shared::All(vec![]))
        }
    }
}

impl From<Constraint> for Formula {
    fn from(constraint: Constraint) -> Formula {
        match constraint.as_constant() {
            Some(truth) => truth.into(),
            None => Formula::new(Shared::Atom(constraint)),
        }
    }
}

impl From<&Polyhedron> for Formula {
    fn from(polyhedron: &Polyhedron) -> Formula {
        Formula::all(polyhedron.constraints().iter().cloned().map(Formula::from))
    }
}

impl From<Node<Formula>> for Formula {
    fn from(node: Node<Formula>) -> Formula {
        match node {
            Node::Atom(constraint) => constraint.into(),
            Node::All(parts) => Formula::all(parts),
            Node::Any(parts) => Formula::any(parts),
            Node::Exists(vars, body) => Formula::exists(vars, body),
            Node::Forall(vars, body) => Formula::forall(vars, body),
        }
    }
}

impl Not for Formula {
    type Output = Formula;
    fn not(self) -> Formula {
        Formula {
            negated: !self.negated,
            ..self
        }
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Formula) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared) && self.negated == other.negated
    }
}

impl Eq for Formula {}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (Arc::as_ptr(&self.shared), self.negated).hash(state);
    }
}

/// Freeing a deep formula is a recursion too.
impl Drop for Shared {
    fn drop(&mut self) {
        if let Shared::All(parts) | Shared::Exists(_, parts) = self {
            with_stack(|| parts.clear());
        }
    }
}

/// Comparing linear terms, which is how most formulas begin.
impl Affine {
    /// `self <= other`.
    pub fn at_most(&self, other: &Affine) -> Formula {
        Constraint::non_negative((other - self).numerator()).into()
    }

    /// `self < other`.
    pub fn below(&self, other: &Affine) -> Formula {
        !other.at_most(self)
    }

    /// `self = other`.
    pub fn equals(&self, other: &Affine) -> Formula {
        Formula::all([self.at_most(other), other.at_most(self)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_conjunction_drops_what_cannot_matter() {
        let atom = Formula::from(Constraint::of(&[0, 1]));
        assert_eq!(
            Formula::all([true.into(), atom.clone(), atom.clone()]),
            atom
        );
        assert_eq!(
            Formula::all([atom, false.into()]).as_constant(),
            Some(false)
        );
    }

    #[test]
    fn a_fold_visits_a_shared_subformula_once() {
        let shared = Formula::from(Constraint::of(&[0, 1]));
        let other = Formula::from(Constraint::of(&[0, 0, 1]));
        let formula = Formula::all([shared.clone(), Formula::any([other, shared])]);
        let mut visits = 0;
        formula.fold(|_| visits += 1);
        assert_eq!(visits, 4);
    }
}
