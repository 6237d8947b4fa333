//! Conversions between messages and mathematics. Reading checks everything and never panics.

use num_traits::{Signed, ToPrimitive};
use pumpsynth_optimize::chain::{Chain, Chains};
use pumpsynth_optimize::{AdversaryRange, Case, Cell, Piece, Problem, Quadratic};
use pumpsynth_qe::{Affine, Constraint, Formula, Int, Node, Polyhedron, Row, Var, parse_fraction};

use crate::v1::formula::node::Kind;
use crate::{ReadError, read_problem, v1};

/// The most integers in one list, which is enough for the largest cost.
const MAX_INTEGERS: usize = 1 << 16;

/// A message that does not describe what it should.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("malformed message: {0}")]
pub struct Malformed(pub String);

pub(crate) fn malformed(what: impl ToString) -> Malformed {
    Malformed(what.to_string())
}

/// A value that travels as a message.
pub trait Wire: Sized {
    /// Its message.
    type Message: prost::Message + Default;

    /// Writes the message.
    fn to_wire(&self) -> Self::Message;

    /// Reads and checks a message.
    fn from_wire(message: &Self::Message) -> Result<Self, Malformed>;

    /// Reads and checks an encoded message.
    fn from_bytes(bytes: &[u8]) -> Result<Self, Malformed> {
        Self::from_wire(&prost::Message::decode(bytes).map_err(malformed)?)
    }
}

fn write_integers(values: &[Int]) -> v1::Integers {
    match values.iter().map(Int::to_i64).collect() {
        Some(small) => v1::Integers { small, big: vec![] },
        None => v1::Integers {
            small: vec![],
            big: values.iter().map(Int::to_string).collect(),
        },
    }
}

fn read_integers(message: Option<&v1::Integers>) -> Result<Vec<Int>, Malformed> {
    let v1::Integers { small, big } =
        message.ok_or_else(|| malformed("a list of integers is missing"))?;
    if small.len() + big.len() > MAX_INTEGERS {
        return Err(malformed("a list of integers is too long"));
    }
    let parse = |text: &String| match parse_fraction(text).map_err(malformed)? {
        value if value.is_integer() => Ok(value.to_integer()),
        _ => Err(malformed("a fraction stands for an integer")),
    };
    small
        .iter()
        .map(|value| Ok(Int::from(*value)))
        .chain(big.iter().map(parse))
        .collect()
}

fn read_cost(message: Option<&v1::Integers>) -> Result<Quadratic, Malformed> {
    Quadratic::from_entries(&read_integers(message)?)
        .ok_or_else(|| malformed("a cost is not a matrix over a denominator"))
}

fn required<T: Wire>(message: &Option<T::Message>) -> Result<T, Malformed> {
    T::from_wire(
        message
            .as_ref()
            .ok_or_else(|| malformed("a part is missing"))?,
    )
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
        Ok(Constraint::new(
            &Row::new(read_integers(message.row.as_ref())?),
            message.strict,
        ))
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
        message
            .constraints
            .iter()
            .map(Constraint::from_wire)
            .collect()
    }
}

impl Wire for Vec<Polyhedron> {
    type Message = v1::Union;

    fn to_wire(&self) -> v1::Union {
        v1::Union {
            parts: self.iter().map(Wire::to_wire).collect(),
            is_enclosure: false,
        }
    }

    fn from_wire(message: &v1::Union) -> Result<Vec<Polyhedron>, Malformed> {
        message.parts.iter().map(Polyhedron::from_wire).collect()
    }
}

/// Only a problem's formulas are sent, and those have no quantifiers.
fn write_formula(formula: &Formula) -> v1::Formula {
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

fn read_formula(message: Option<&v1::Formula>) -> Result<Formula, Malformed> {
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

/// A problem's message, but for its chains.
pub(crate) fn write_without_chains(problem: &Problem) -> v1::Problem {
    let case = |case: &Case| v1::problem::Case {
        feasible: Some(write_formula(&case.feasible)),
        cost: Some(write_integers(case.cost.entries())),
    };
    v1::Problem {
        outer: problem.outer() as u32,
        inner: problem.inner() as u32,
        domain: problem
            .chains()
            .is_none()
            .then(|| problem.domain().to_wire()),
        covers_domain: problem.coverage() == AdversaryRange::Domain,
        cases: problem.cases().iter().map(case).collect(),
        ceiling: problem.ceiling().map(ToString::to_string),
        chains: vec![],
    }
}

/// The problem of a message whose chains have already been read.
pub(crate) fn read_with_chains(
    message: &v1::Problem,
    chains: Vec<Chain>,
) -> Result<Problem, Malformed> {
    let case = |case: &v1::problem::Case| {
        Ok(Case {
            feasible: read_formula(case.feasible.as_ref())?,
            cost: read_cost(case.cost.as_ref())?,
        })
    };
    let cases = message
        .cases
        .iter()
        .map(case)
        .collect::<Result<_, Malformed>>()?;
    if !chains.is_empty() {
        return Problem::along(Chains::new(chains).map_err(malformed)?, cases).map_err(malformed);
    }
    let coverage = if message.covers_domain {
        AdversaryRange::Domain
    } else {
        AdversaryRange::Feasible
    };
    let problem = Problem::new(
        message.outer as usize,
        message.inner as usize,
        required(&message.domain)?,
        coverage,
        cases,
    )
    .map_err(malformed)?;
    let Some(ceiling) = &message.ceiling else {
        return Ok(problem);
    };
    Ok(problem.under(ceiling.parse().map_err(malformed)?))
}

impl Wire for Problem {
    type Message = v1::Problem;

    fn to_wire(&self) -> v1::Problem {
        let chains = self
            .chains()
            .iter()
            .flat_map(|chains| chains.iter().map(Wire::to_wire))
            .collect();
        v1::Problem {
            chains,
            ..write_without_chains(self)
        }
    }

    fn from_wire(message: &v1::Problem) -> Result<Problem, Malformed> {
        read_with_chains(
            message,
            message
                .chains
                .iter()
                .map(Chain::from_wire)
                .collect::<Result<_, _>>()?,
        )
    }

    fn from_bytes(bytes: &[u8]) -> Result<Problem, Malformed> {
        read_problem(bytes, |_| Ok(())).map_err(|error| match error {
            ReadError::Malformed(cause) => cause,
            ReadError::Stopped(stopped) => malformed(stopped),
        })
    }
}

impl Wire for Vec<Piece> {
    type Message = v1::Pieces;

    fn to_wire(&self) -> v1::Pieces {
        let term = |term: &Affine| {
            write_integers(
                &[
                    std::slice::from_ref(term.denominator()),
                    term.numerator().entries(),
                ]
                .concat(),
            )
        };
        let piece = |piece: &Piece| v1::Piece {
            case: piece.case as u32,
            region: Some(piece.region.to_wire()),
            cost: Some(write_integers(piece.cost.entries())),
            optimiser: piece.optimiser.iter().map(term).collect(),
        };
        v1::Pieces {
            pieces: self.iter().map(piece).collect(),
        }
    }

    fn from_wire(message: &v1::Pieces) -> Result<Vec<Piece>, Malformed> {
        let term = |term: &v1::Integers| match read_integers(Some(term))?.split_first() {
            Some((denominator, entries)) if denominator.is_positive() => {
                Ok(Affine::new(entries.to_vec(), denominator.clone()))
            }
            _ => Err(malformed("an optimiser has no denominator")),
        };
        let piece = |piece: &v1::Piece| {
            Ok(Piece {
                case: piece.case as usize,
                region: required(&piece.region)?,
                cost: read_cost(piece.cost.as_ref())?,
                optimiser: piece.optimiser.iter().map(term).collect::<Result<_, _>>()?,
            })
        };
        message.pieces.iter().map(piece).collect()
    }
}

impl Wire for Cell {
    type Message = v1::Cell;

    fn to_wire(&self) -> v1::Cell {
        v1::Cell {
            value: self.value.to_string(),
            point: self.point.iter().map(ToString::to_string).collect(),
        }
    }

    fn from_wire(message: &v1::Cell) -> Result<Cell, Malformed> {
        let point = message
            .point
            .iter()
            .map(|text| parse_fraction(text))
            .collect::<Result<_, _>>();
        Ok(Cell {
            value: message.value.parse().map_err(malformed)?,
            point: point.map_err(malformed)?,
        })
    }
}

fn last_var(polyhedron: &Polyhedron) -> Option<Var> {
    polyhedron
        .constraints()
        .iter()
        .filter_map(|constraint| constraint.row().last_var())
        .max()
}

/// Passes on a union only if it speaks of the problem's outer variables alone.
pub fn checked_union(
    union: Vec<Polyhedron>,
    problem: &Problem,
) -> Result<Vec<Polyhedron>, Malformed> {
    let fits = union
        .iter()
        .all(|part| last_var(part) < Some(Var(problem.outer())));
    if fits {
        Ok(union)
    } else {
        Err(malformed(
            "a stable set uses a variable that is not an outer one",
        ))
    }
}

/// Passes on pieces only if they have the problem's shape.
pub fn checked_pieces(pieces: Vec<Piece>, problem: &Problem) -> Result<Vec<Piece>, Malformed> {
    let fits = |piece: &Piece| {
        let laws = piece
            .optimiser
            .iter()
            .map(|term| term.numerator().last_var());
        piece.case < problem.cases().len()
            && piece.optimiser.len() == problem.inner()
            && piece
                .region
                .constraints()
                .iter()
                .all(|constraint| !constraint.is_strict())
            && laws
                .chain([last_var(&piece.region), piece.cost.last_var()])
                .all(|var| var <= Some(Var(problem.outer())))
    };
    if pieces.iter().all(fits) {
        Ok(pieces)
    } else {
        Err(malformed("a piece does not fit the problem"))
    }
}
