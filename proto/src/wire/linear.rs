//! Conversions for integers, constraints, polyhedra and formulas.

use num_traits::ToPrimitive;
use pumpsynth_qe::{Constraint, Formula, Int, Node, Polyhedron, Row};

use super::{Malformed, Wire, each, fraction, malformed};
use crate::v1::formula::node::Kind;
use crate::{latest, v1};

/// The most integers in one list, which is enough for the largest cost.
const MAX_INTEGERS: usize = 1 << 16;

pub(super) fn write_integers(values: &[Int]) -> v1::Integers {
    match values.iter().map(Int::to_i64).collect() {
        Some(small) => v1::Integers { small, big: vec![] },
        None => v1::Integers {
            small: vec![],
            big: values.iter().map(Int::to_string).collect(),
        },
    }
}

pub(super) fn read_integers(message: Option<&v1::Integers>) -> Result<Vec<Int>, Malformed> {
    let v1::Integers { small, big } =
        message.ok_or_else(|| malformed("a list of integers is missing"))?;
    if small.len() + big.len() > MAX_INTEGERS {
        return Err(malformed("a list of integers is too long"));
    }
    let parse = |text: &String| match fraction(text)? {
        value if value.is_integer() => Ok(value.to_integer()),
        _ => Err(malformed("a fraction stands for an integer")),
    };
    small
        .iter()
        .map(|value| Ok(Int::from(*value)))
        .chain(big.iter().map(parse))
        .collect()
}

impl Wire for Constraint {
    type Message = v1::Constraint;

    fn to_wire(&self) -> v1::Constraint {
        v1::Constraint {
            row: Some(write_integers(self.row().entries())),
            strict: self.is_strict(),
        }
    }

    fn from_wire(message: &v1::Constraint) -> Result<Constraint, Malformed> {
        let row = Row::new(read_integers(message.row.as_ref())?);
        Ok(Constraint::new(&row, message.strict))
    }
}

impl Wire for Polyhedron {
    type Message = v1::Polyhedron;

    fn to_wire(&self) -> v1::Polyhedron {
        v1::Polyhedron {
            constraints: self.constraints().iter().map(Wire::to_wire).collect(),
        }
    }

    fn from_wire(message: &v1::Polyhedron) -> Result<Polyhedron, Malformed> {
        let constraints = message.constraints.iter();
        constraints.map(Constraint::from_wire).collect()
    }
}

impl Wire for Vec<Polyhedron> {
    type Message = v1::Union;

    fn to_wire(&self) -> v1::Union {
        v1::Union {
            parts: self.iter().map(Wire::to_wire).collect(),
        }
    }

    fn from_wire(message: &v1::Union) -> Result<Vec<Polyhedron>, Malformed> {
        each(&message.parts)
    }
}

impl latest::Union {
    /// The message of a stable set, or of a set that only encloses it.
    pub fn new(parts: &[Polyhedron], is_enclosure: bool) -> latest::Union {
        latest::Union {
            parts: parts.iter().map(Wire::to_wire).collect(),
            is_enclosure,
        }
    }

    /// Reads and checks its parts.
    ///
    /// # Errors
    /// If a number or a row is malformed.
    pub fn polyhedra(&self) -> Result<Vec<Polyhedron>, Malformed> {
        each(&self.parts)
    }
}

/// Only a problem's formulas are sent, and those have no quantifiers.
pub(super) fn write_formula(formula: &Formula) -> v1::Formula {
    let mut nodes = Vec::new();
    formula.fold(|node| {
        let kind = match node {
            Node::Atom(constraint) => Some(Kind::Atom(constraint.to_wire())),
            Node::All(nodes) => Some(Kind::All(v1::formula::Operands { nodes })),
            Node::Any(nodes) => Some(Kind::Any(v1::formula::Operands { nodes })),
            Node::Exists(..) | Node::Forall(..) => None,
        };
        nodes.push(v1::formula::Node { kind });
        nodes.len() as u32 - 1
    });
    v1::Formula { nodes }
}

pub(super) fn read_formula(message: Option<&v1::Formula>) -> Result<Formula, Malformed> {
    let mut built: Vec<Formula> = Vec::new();
    for node in message.iter().flat_map(|formula| &formula.nodes) {
        let operands = |operands: &v1::formula::Operands| {
            let parts = operands
                .nodes
                .iter()
                .map(|index| built.get(*index as usize).cloned());
            parts
                .collect::<Option<Vec<_>>>()
                .ok_or_else(|| malformed("a formula refers forwards"))
        };
        built.push(match &node.kind {
            Some(Kind::Atom(constraint)) => Constraint::from_wire(constraint)?.into(),
            Some(Kind::All(parts)) => Formula::all(operands(parts)?),
            Some(Kind::Any(parts)) => Formula::any(operands(parts)?),
            None => return Err(malformed("a formula has an unknown connective")),
        });
    }
    built.pop().ok_or_else(|| malformed("a formula is empty"))
}
