//! Writing and reading a problem one chain at a time.
//!
//! A model with many starts has hundreds of chains, whose message takes as much memory again as they do.
//! Encoded messages that are joined make one message with all their fields, so it need never be built whole.

use prost::Message;
use prost::encoding::{DecodeContext, decode_key, skip_field};
use pumpsynth_optimize::Problem;
use pumpsynth_optimize::chain::Chain;
use pumpsynth_qe::{Budget, Stopped};

use crate::wire::{malformed, read_with_chains, write_without_chains};
use crate::{Malformed, Wire, v1};

/// Reading an encoded message of formulas or pieces takes about this many times its length in memory.
pub const GROWTH_OF_INTEGERS: u64 = 32;
/// The same for one whose numbers are text, such as a chain.
pub const GROWTH_OF_TEXT: u64 = 12;

/// The number of the field `chains`, which is a problem's last.
const CHAINS: u32 = 7;

/// Why [`read_problem`] has no problem.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    /// The bytes are not a problem.
    #[error(transparent)]
    Malformed(#[from] Malformed),
    /// The caller stopped it.
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

/// The bytes of a problem's message.
pub fn write_problem(problem: &Problem, budget: &Budget) -> Result<Vec<u8>, Stopped> {
    let mut bytes = write_without_chains(problem).encode_to_vec();
    for chain in problem
        .chains()
        .into_iter()
        .flat_map(|chains| chains.iter())
    {
        budget.check()?;
        bytes.extend(
            v1::Problem {
                chains: vec![chain.to_wire()],
                ..v1::Problem::default()
            }
            .encode_to_vec(),
        );
    }
    Ok(bytes)
}

/// Reads and checks an encoded problem. Before each step, `reserve` is told about how many bytes it will take.
pub fn read_problem(
    mut bytes: &[u8],
    reserve: impl Fn(u64) -> Result<(), Stopped>,
) -> Result<Problem, ReadError> {
    let mut chains = Vec::new();
    let mut other_fields = Vec::new();
    while !bytes.is_empty() {
        let (number, field) = take_field(&mut bytes)?;
        if number != CHAINS {
            other_fields.extend_from_slice(field);
            continue;
        }
        reserve(field.len() as u64 * GROWTH_OF_TEXT)?;
        for chain in &v1::Problem::decode(field).map_err(malformed)?.chains {
            chains.push(Chain::from_wire(chain)?);
        }
    }
    reserve(other_fields.len() as u64 * GROWTH_OF_INTEGERS)?;
    Ok(read_with_chains(
        &v1::Problem::decode(&other_fields[..]).map_err(malformed)?,
        chains,
    )?)
}

/// Removes the first field from an encoded message, and returns its number and its bytes.
fn take_field<'a>(bytes: &mut &'a [u8]) -> Result<(u32, &'a [u8]), Malformed> {
    let whole = *bytes;
    let (number, wire_type) = decode_key(bytes).map_err(malformed)?;
    skip_field(wire_type, number, bytes, DecodeContext::default()).map_err(malformed)?;
    Ok((number, &whole[..whole.len() - bytes.len()]))
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use pumpsynth_optimize::chain::Chains;
    use pumpsynth_qe::{Int, Rational};

    use super::*;

    fn three_chains() -> Problem {
        let number = |value: i32| Rational::from(Int::from(value));
        let chain = |period: i32| {
            let level = vec![[number(0), number(0)], [number(period), number(0)]];
            let mut chain = Chain::default();
            chain.period = number(period);
            for side in &mut chain.sides {
                side.rate = number(1);
                side.limit = level.clone();
            }
            chain.price = level;
            chain
        };
        Problem::along(Chains::new((1..=3).map(chain).collect()).unwrap(), vec![]).unwrap()
    }

    /// A problem is stored under the hash of these bytes.
    #[test]
    fn the_bytes_are_those_of_the_whole_message() {
        let message = three_chains().to_wire();
        let bytes = write_problem(&three_chains(), &Budget::unlimited()).unwrap();
        assert_eq!(bytes, message.encode_to_vec());
        assert_eq!(Problem::from_bytes(&bytes).unwrap().to_wire(), message);
        assert!(Problem::from_bytes(&bytes[..bytes.len() - 1]).is_err());
    }

    #[test]
    fn reading_stops_between_chains() {
        let asked = Cell::new(0);
        let room_for_one = |_| {
            if asked.replace(asked.get() + 1) == 0 {
                Ok(())
            } else {
                Err(Stopped)
            }
        };
        let read = read_problem(&three_chains().to_wire().encode_to_vec(), room_for_one);
        assert_eq!(
            (read.err(), asked.get()),
            (Some(ReadError::Stopped(Stopped)), 2)
        );
    }
}
