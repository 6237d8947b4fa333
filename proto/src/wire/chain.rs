//! Conversions for problems along chains, and for the state of their search.

use prost::Message;
use prost::encoding::{DecodeContext, decode_key, skip_field};
use pumpsynth_optimize::chain::{Chain, Findings, Incumbent, OpenBox, Rank, Side};
use pumpsynth_optimize::{Policy, PolicyPiece, Problem, Span, Surd};
use pumpsynth_qe::Rational;

use super::enumerated::{read_without_chains, write_without_chains};
use super::{
    Malformed, Wire, each, fraction, malformed, read_fractions, required, surd, write_fractions,
};
use crate::{latest, v1};

/// Keeps the sum and the difference of any two of a box's corners within 64 bits.
const MAX_INDEX: u64 = 1 << 61;

fn exactly<T, const N: usize>(items: Vec<T>) -> Result<[T; N], Malformed> {
    items
        .try_into()
        .map_err(|_| malformed(format!("a list does not have {N} entries")))
}

fn fractions<const N: usize>(texts: &[String]) -> Result<[Rational; N], Malformed> {
    exactly(read_fractions(texts)?)
}

fn pairs(texts: &[String]) -> Result<Vec<[Rational; 2]>, Malformed> {
    texts.chunks(2).map(fractions).collect()
}

impl Wire for Side {
    type Message = latest::chain::Side;

    fn to_wire(&self) -> latest::chain::Side {
        latest::chain::Side {
            rate: self.rate.to_string(),
            limit: write_fractions(self.limit.as_flattened()),
            extreme: self.extreme.to_string(),
            drawn: self.drawn.to_string(),
        }
    }

    fn from_wire(message: &latest::chain::Side) -> Result<Side, Malformed> {
        let mut side = Side::default();
        side.rate = fraction(&message.rate)?;
        side.limit = pairs(&message.limit)?;
        side.extreme = fraction(&message.extreme)?;
        side.drawn = fraction(&message.drawn)?;
        Ok(side)
    }
}

impl Wire for Chain {
    type Message = latest::Chain;

    fn to_wire(&self) -> latest::Chain {
        latest::Chain {
            period: self.period.to_string(),
            runs: self.runs as u32,
            min_on: self.min_on.to_string(),
            min_off: self.min_off.to_string(),
            latest: self.latest.to_string(),
            slip: self.slip.to_string(),
            range: write_fractions(&self.range),
            sides: self.sides.iter().map(Wire::to_wire).collect(),
            price: write_fractions(self.price.as_flattened()),
            holding: self.holding.to_string(),
            charge: self.charge.to_string(),
            start_cost: write_fractions(&self.start_cost),
            enumerated: self
                .enumerated
                .as_ref()
                .map(|problem| write_without_chains(problem).encode_to_vec()),
            is_enumeration_slow: self.is_enumeration_slow,
        }
    }

    fn from_wire(message: &latest::Chain) -> Result<Chain, Malformed> {
        let mut chain = Chain::default();
        chain.period = fraction(&message.period)?;
        chain.runs = message.runs as usize;
        chain.min_on = fraction(&message.min_on)?;
        chain.min_off = fraction(&message.min_off)?;
        chain.latest = fraction(&message.latest)?;
        chain.slip = fraction(&message.slip)?;
        chain.range = fractions(&message.range)?;
        chain.sides = exactly(each(&message.sides)?)?;
        chain.price = pairs(&message.price)?;
        chain.holding = fraction(&message.holding)?;
        chain.charge = fraction(&message.charge)?;
        chain.start_cost = fractions(&message.start_cost)?;
        chain.enumerated = message.enumerated.as_deref().map(enumerated).transpose()?;
        chain.is_enumeration_slow = message.is_enumeration_slow;
        Ok(chain)
    }
}

/// Chains within chains are refused before they are read, so that reading never nests.
fn enumerated(bytes: &[u8]) -> Result<Problem, Malformed> {
    if has_chains(bytes)? {
        return Err(malformed("a chain holds a chain"));
    }
    read_without_chains(&v1::Problem::decode(bytes).map_err(malformed)?)
}

impl Wire for OpenBox {
    type Message = latest::OpenBox;

    fn to_wire(&self) -> latest::OpenBox {
        latest::OpenBox {
            bound: self.bound.as_ref().map(Surd::to_string),
            chain: self.chain as u32,
            low: self.low.to_vec(),
            high: self.high.to_vec(),
            resolution: self.resolution as u32,
            cells: self.cells,
            is_spent: self.is_spent,
        }
    }

    fn from_wire(message: &latest::OpenBox) -> Result<OpenBox, Malformed> {
        let mut open_box = OpenBox::default();
        open_box.bound = message.bound.as_deref().map(surd).transpose()?;
        open_box.chain = message.chain as usize;
        open_box.low = exactly(message.low.clone())?;
        open_box.high = exactly(message.high.clone())?;
        open_box.resolution = message.resolution as usize;
        open_box.cells = message.cells;
        open_box.is_spent = message.is_spent;
        let is_near = open_box
            .low
            .iter()
            .chain(&open_box.high)
            .all(|index| index.unsigned_abs() <= MAX_INDEX);
        if is_near && open_box.contains(&open_box) {
            Ok(open_box)
        } else {
            Err(malformed("a box has the wrong corners"))
        }
    }
}

impl Wire for Rank {
    type Message = latest::Rank;

    fn to_wire(&self) -> latest::Rank {
        latest::Rank {
            value: self.value.to_string(),
            chain: self.chain as u32,
            point: write_fractions(&self.point),
            is_provisional: self.is_provisional,
        }
    }

    fn from_wire(message: &latest::Rank) -> Result<Rank, Malformed> {
        Ok(Rank {
            value: surd(&message.value)?,
            chain: message.chain as usize,
            point: fractions(&message.point)?,
            is_provisional: message.is_provisional,
        })
    }
}

/// Only policies over L and U travel.
impl Wire for Policy {
    type Message = latest::Policy;

    fn to_wire(&self) -> latest::Policy {
        let write_piece = |piece: &PolicyPiece| latest::policy::Piece {
            from: piece.span.from.to_string(),
            to: piece.span.to.to_string(),
            from_closed: piece.span.from_closed,
            to_closed: piece.span.to_closed,
            case: piece.case as u32,
            optimiser: write_fractions(piece.optimiser.as_flattened()),
            cost: write_fractions(&piece.cost),
        };
        latest::Policy {
            point: write_fractions(&self.point),
            value: self.value.to_string(),
            attained: self.attained,
            worst: self.worst.to_string(),
            pieces: self.rules.iter().map(write_piece).collect(),
        }
    }

    fn from_wire(message: &latest::Policy) -> Result<Policy, Malformed> {
        let read_piece = |piece: &latest::policy::Piece| {
            Ok(PolicyPiece {
                span: Span {
                    from: surd(&piece.from)?,
                    to: surd(&piece.to)?,
                    from_closed: piece.from_closed,
                    to_closed: piece.to_closed,
                },
                case: piece.case as usize,
                optimiser: pairs(&piece.optimiser)?,
                cost: fractions(&piece.cost)?,
            })
        };
        Ok(Policy {
            point: fractions::<2>(&message.point)?.into(),
            value: surd(&message.value)?,
            attained: message.attained,
            worst: surd(&message.worst)?,
            rules: message
                .pieces
                .iter()
                .map(read_piece)
                .collect::<Result<_, Malformed>>()?,
        })
    }
}

impl Wire for Findings {
    type Message = latest::unit_report::Explored;

    fn to_wire(&self) -> latest::unit_report::Explored {
        latest::unit_report::Explored {
            boxes: self.boxes.iter().map(Wire::to_wire).collect(),
            best: self.best.as_ref().map(|best| best.rank.to_wire()),
            policy: self.best.as_ref().map(|best| best.policy.to_wire()),
            evaluated: self.evaluated,
            listed: self.listed.iter().map(Wire::to_wire).collect(),
        }
    }

    fn from_wire(message: &latest::unit_report::Explored) -> Result<Findings, Malformed> {
        let mut findings = Findings::default();
        findings.boxes = each(&message.boxes)?;
        findings.evaluated = message.evaluated;
        findings.listed = each(&message.listed)?;
        let Some(rank) = message.best.as_ref().map(Rank::from_wire).transpose()? else {
            return Ok(findings);
        };
        let policy = required(&message.policy)?;
        let best = Incumbent::new(rank.chain, policy, rank.is_provisional);
        if best.rank != rank {
            return Err(malformed("a policy is not that of its cell"));
        }
        findings.best = Some(best);
        Ok(findings)
    }
}

/// The number of the field `chains`, which is a problem's last.
pub(super) const CHAINS: u32 = 7;

/// Removes the first field from an encoded message, and returns its number and its bytes.
pub(super) fn take_field<'a>(bytes: &mut &'a [u8]) -> Result<(u32, &'a [u8]), Malformed> {
    let whole = *bytes;
    let (number, wire_type) = decode_key(bytes).map_err(malformed)?;
    skip_field(wire_type, number, bytes, DecodeContext::default()).map_err(malformed)?;
    Ok((number, &whole[..whole.len() - bytes.len()]))
}

/// Whether an encoded problem has any chain. Its fields are walked, and not decoded.
fn has_chains(mut bytes: &[u8]) -> Result<bool, Malformed> {
    while !bytes.is_empty() {
        let (number, _) = take_field(&mut bytes)?;
        if number == CHAINS {
            return Ok(true);
        }
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_is_found_behind_other_fields() {
        let mut problem = latest::Problem {
            outer: 2,
            ..latest::Problem::default()
        };
        assert_eq!(has_chains(&problem.encode_to_vec()), Ok(false));

        problem.chains.push(latest::Chain::default());
        let bytes = problem.encode_to_vec();
        assert_eq!(has_chains(&bytes), Ok(true));
        assert!(has_chains(&bytes[..bytes.len() - 1]).is_err());
    }
}
