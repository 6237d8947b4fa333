//! Conversions for problems along chains, and for the state of their search.

use pumpsynth_optimize::chain::{Chain, Findings, Incumbent, OpenBox, Rank, Side};
use pumpsynth_optimize::{Cell, Policy, PolicyPiece, Problem, Span, Surd};
use pumpsynth_qe::{Rational, parse_fraction};

use crate::wire::malformed;
use crate::{Malformed, Wire, v1};

/// Keeps the sum and the difference of any two of a box's corners within 64 bits.
const MAX_INDEX: u64 = 1 << 61;

fn write<'a>(numbers: impl IntoIterator<Item = &'a Rational>) -> Vec<String> {
    numbers.into_iter().map(Rational::to_string).collect()
}

fn fraction(text: &str) -> Result<Rational, Malformed> {
    parse_fraction(text).map_err(malformed)
}

fn surd(text: &str) -> Result<Surd, Malformed> {
    text.parse().map_err(malformed)
}

fn exactly<T, const N: usize>(items: Vec<T>) -> Result<[T; N], Malformed> {
    items
        .try_into()
        .map_err(|_| malformed(format!("a list does not have {N} entries")))
}

fn fractions<const N: usize>(texts: &[String]) -> Result<[Rational; N], Malformed> {
    exactly(
        texts
            .iter()
            .map(|text| fraction(text))
            .collect::<Result<_, _>>()?,
    )
}

fn pairs(texts: &[String]) -> Result<Vec<[Rational; 2]>, Malformed> {
    texts.chunks(2).map(fractions).collect()
}

impl Wire for Side {
    type Message = v1::chain::Side;

    fn to_wire(&self) -> v1::chain::Side {
        v1::chain::Side {
            rate: self.rate.to_string(),
            limit: write(self.limit.as_flattened()),
            extreme: self.extreme.to_string(),
            drawn: self.drawn.to_string(),
        }
    }

    fn from_wire(message: &v1::chain::Side) -> Result<Side, Malformed> {
        let mut side = Side::default();
        side.rate = fraction(&message.rate)?;
        side.limit = pairs(&message.limit)?;
        side.extreme = fraction(&message.extreme)?;
        side.drawn = fraction(&message.drawn)?;
        Ok(side)
    }
}

impl Wire for Chain {
    type Message = v1::Chain;

    fn to_wire(&self) -> v1::Chain {
        v1::Chain {
            period: self.period.to_string(),
            runs: self.runs as u32,
            min_on: self.min_on.to_string(),
            min_off: self.min_off.to_string(),
            latest: self.latest.to_string(),
            slip: self.slip.to_string(),
            range: write(&self.range),
            sides: self.sides.iter().map(Wire::to_wire).collect(),
            price: write(self.price.as_flattened()),
            holding: self.holding.to_string(),
            charge: self.charge.to_string(),
            start_cost: write(&self.start_cost),
            enumerated: self
                .enumerated
                .as_ref()
                .map(|problem| prost::Message::encode_to_vec(&problem.to_wire())),
        }
    }

    fn from_wire(message: &v1::Chain) -> Result<Chain, Malformed> {
        let mut chain = Chain::default();
        chain.period = fraction(&message.period)?;
        chain.runs = message.runs as usize;
        chain.min_on = fraction(&message.min_on)?;
        chain.min_off = fraction(&message.min_off)?;
        chain.latest = fraction(&message.latest)?;
        chain.slip = fraction(&message.slip)?;
        chain.range = fractions(&message.range)?;
        chain.sides = exactly(
            message
                .sides
                .iter()
                .map(Side::from_wire)
                .collect::<Result<_, _>>()?,
        )?;
        chain.price = pairs(&message.price)?;
        chain.holding = fraction(&message.holding)?;
        chain.charge = fraction(&message.charge)?;
        chain.start_cost = fractions(&message.start_cost)?;
        chain.enumerated = message.enumerated.as_deref().map(enumerated).transpose()?;
        Ok(chain)
    }
}

/// Chains within chains are refused before they are read, so that reading never nests.
fn enumerated(bytes: &[u8]) -> Result<Problem, Malformed> {
    match <v1::Problem as prost::Message>::decode(bytes).map_err(malformed)? {
        problem if problem.chains.is_empty() => Problem::from_wire(&problem),
        _ => Err(malformed("a chain holds a chain")),
    }
}

impl Wire for OpenBox {
    type Message = v1::OpenBox;

    fn to_wire(&self) -> v1::OpenBox {
        v1::OpenBox {
            bound: self.bound.as_ref().map(Surd::to_string),
            chain: self.chain as u32,
            low: self.low.to_vec(),
            high: self.high.to_vec(),
            level: self.level as u32,
            cells: self.cells,
            is_spent: self.is_spent,
        }
    }

    fn from_wire(message: &v1::OpenBox) -> Result<OpenBox, Malformed> {
        let mut open_box = OpenBox::default();
        open_box.bound = message.bound.as_deref().map(surd).transpose()?;
        open_box.chain = message.chain as usize;
        open_box.low = exactly(message.low.clone())?;
        open_box.high = exactly(message.high.clone())?;
        open_box.level = message.level as usize;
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
    type Message = v1::Rank;

    fn to_wire(&self) -> v1::Rank {
        v1::Rank {
            value: self.value.to_string(),
            chain: self.chain as u32,
            point: write(&self.point),
            is_provisional: self.is_provisional,
        }
    }

    fn from_wire(message: &v1::Rank) -> Result<Rank, Malformed> {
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
    type Message = v1::Policy;

    fn to_wire(&self) -> v1::Policy {
        let rule = |rule: &PolicyPiece| v1::policy::Piece {
            from: rule.span.from.to_string(),
            to: rule.span.to.to_string(),
            from_closed: rule.span.from_closed,
            to_closed: rule.span.to_closed,
            case: rule.case as u32,
            optimiser: write(rule.optimiser.as_flattened()),
            cost: write(&rule.cost),
        };
        v1::Policy {
            point: write(&self.point),
            value: self.value.to_string(),
            attained: self.attained,
            worst: self.worst.to_string(),
            pieces: self.rules.iter().map(rule).collect(),
        }
    }

    fn from_wire(message: &v1::Policy) -> Result<Policy, Malformed> {
        let rule = |rule: &v1::policy::Piece| {
            Ok(PolicyPiece {
                span: Span {
                    from: surd(&rule.from)?,
                    to: surd(&rule.to)?,
                    from_closed: rule.from_closed,
                    to_closed: rule.to_closed,
                },
                case: rule.case as usize,
                optimiser: pairs(&rule.optimiser)?,
                cost: fractions(&rule.cost)?,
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
                .map(rule)
                .collect::<Result<_, Malformed>>()?,
        })
    }
}

impl Wire for Findings {
    type Message = v1::unit_report::Explored;

    fn to_wire(&self) -> v1::unit_report::Explored {
        v1::unit_report::Explored {
            boxes: self.boxes.iter().map(Wire::to_wire).collect(),
            best: self.best.as_ref().map(|best| best.rank.to_wire()),
            policy: self.best.as_ref().map(|best| best.policy.to_wire()),
            evaluated: self.evaluated,
            listed: self.listed.iter().map(Wire::to_wire).collect(),
        }
    }

    fn from_wire(message: &v1::unit_report::Explored) -> Result<Findings, Malformed> {
        let mut findings = Findings::default();
        findings.boxes = message
            .boxes
            .iter()
            .map(OpenBox::from_wire)
            .collect::<Result<_, _>>()?;
        findings.evaluated = message.evaluated;
        findings.listed = message
            .listed
            .iter()
            .map(Cell::from_wire)
            .collect::<Result<_, _>>()?;
        let Some(rank) = message.best.as_ref().map(Rank::from_wire).transpose()? else {
            return Ok(findings);
        };
        let policy = Policy::from_wire(
            message
                .policy
                .as_ref()
                .ok_or_else(|| malformed("a policy is missing"))?,
        )?;
        let best = Incumbent::new(rank.chain, policy, rank.is_provisional);
        if best.rank != rank {
            return Err(malformed("a policy is not that of its cell"));
        }
        findings.best = Some(best);
        Ok(findings)
    }
}
