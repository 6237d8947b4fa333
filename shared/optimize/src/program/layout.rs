//! The order of a problem's variables: the outer ones or the parameters, the adversary, and then
//! the inner ones. A script declares them in any order, with Booleans among them.

use indexmap::IndexMap;
use pumpsynth_qe::smtlib::{Context, Polynomial, Sort, Symbol};
use pumpsynth_qe::{Polyhedron, Var};

use super::roles::Roles;
use crate::algebra::{Quadratic, Surd, renumber};

/// Translates between a script's variables and its problem's.
#[derive(Debug, Clone)]
pub(super) struct Layout {
    /// The script's variable behind each of the problem's. The adversary may be absent.
    sources: Vec<Option<Var>>,
    outer: usize,
}

impl Layout {
    pub(super) fn new(context: &Context, roles: &Roles) -> Layout {
        let outer = roles.outer.iter().chain(&roles.parameters);
        let mut sources: Vec<Option<Var>> = outer.copied().map(Some).collect();
        let outer = sources.len();
        sources.push(roles.adversary);
        for (index, constant) in context.constants.iter().enumerate() {
            if constant.value.sort == Sort::Real && !roles.has_role(Var(index)) {
                sources.push(Some(Var(index)));
            }
        }
        Layout { sources, outer }
    }

    /// How many outer variables the problem has. Parameters count as such.
    pub(super) fn outer(&self) -> usize {
        self.outer
    }

    /// The problem's adversary. It has one even if the script does not.
    pub(super) fn adversary(&self) -> Var {
        Var(self.outer)
    }

    /// The problem's inner variables.
    pub(super) fn inner(&self) -> Vec<Var> {
        (self.outer + 1..self.sources.len()).map(Var).collect()
    }

    /// All the problem's variables.
    pub(super) fn all(&self) -> Vec<Var> {
        (0..self.sources.len()).map(Var).collect()
    }

    /// A polyhedron of the script, in the problem's variables.
    pub(super) fn polyhedron(&self, polyhedron: &Polyhedron) -> Polyhedron {
        renumber::polyhedron(polyhedron, &self.sources)
    }

    /// A cost of the script, in the problem's variables.
    pub(super) fn cost(&self, cost: &Polynomial) -> Quadratic {
        renumber::cost(cost, &self.sources)
    }

    /// The names of the problem's variables. An absent adversary has an empty one.
    pub(super) fn symbols(&self, context: &Context) -> Vec<Symbol> {
        let name = |source: &Option<Var>| match source {
            Some(var) => context.constants[var.0].value.name.as_str(),
            None => "",
        };
        Symbol::reals(self.sources.iter().map(name))
    }

    /// Names values that are in the problem's order, and puts them in the script's.
    pub(super) fn named(&self, values: Vec<Surd>, context: &Context) -> IndexMap<String, Surd> {
        let mut pairs: Vec<(Var, Surd)> = Vec::new();
        for (source, value) in self.sources.iter().zip(values) {
            if let Some(var) = source {
                pairs.push((*var, value));
            }
        }
        pairs.sort();
        let name = |var: Var| context.constants[var.0].value.name.clone();
        pairs
            .into_iter()
            .map(|(var, value)| (name(var), value))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use pumpsynth_qe::smtlib::Dialogue;
    use pumpsynth_qe::{Budget, Int, Row};

    use super::*;

    #[test]
    fn an_absent_adversary_keeps_its_place_and_booleans_have_none() {
        let text = "(declare-const x Real) (declare-const on Bool) (declare-const a Real)";
        let script = Dialogue::read(text, &Budget::unlimited()).unwrap();
        let roles = Roles {
            outer: vec![Var(2)],
            ..Roles::default()
        };
        let layout = Layout::new(&script.context(&script.end), &roles);
        assert_eq!(layout.sources, [Some(Var(2)), None, Some(Var(0))]);
        assert_eq!(layout.inner(), [Var(2)]);

        // 1 + 2x + 3a becomes 1 + 3a + 2x.
        let row = Row::new([1, 2, 0, 3].map(Int::from).to_vec());
        assert_eq!(
            renumber::entries(&row, &layout.sources),
            [1, 3, 0, 2].map(Int::from)
        );
    }
}
