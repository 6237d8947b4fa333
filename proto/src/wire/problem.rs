//! Writing and reading a problem one chain at a time.
//!
//! A model with many starts has hundreds of chains, whose message takes as much memory again as
//! they do. Encoded messages that are joined make one message with all their fields, so it need
//! never be built whole.

use prost::Message;
use pumpsynth_optimize::Problem;
use pumpsynth_optimize::chain::{Chain, Chains};
use pumpsynth_qe::{Budget, Stopped};

use super::chain::{CHAINS, take_field};
use super::enumerated::{read_cases, read_without_chains, write_without_chains};
use super::{Malformed, Wire, malformed};
use crate::{latest, v1};

/// Reading an encoded message of formulas or pieces takes about this many times its length in
/// memory.
pub const GROWTH_OF_INTEGERS: u64 = 32;
/// The same for one whose numbers are text, such as a chain.
pub const GROWTH_OF_TEXT: u64 = 12;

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

/// The message has no room for chains, and without them it is refused when read.
/// `write_problem` writes any problem, and `from_bytes` reads any.
impl Wire for Problem {
    type Message = v1::Problem;

    fn to_wire(&self) -> v1::Problem {
        write_without_chains(self)
    }

    fn from_wire(message: &v1::Problem) -> Result<Problem, Malformed> {
        read_without_chains(message)
    }

    fn from_bytes(bytes: &[u8]) -> Result<Problem, Malformed> {
        read_problem(bytes, |_| Ok(())).map_err(|error| match error {
            ReadError::Malformed(cause) => cause,
            ReadError::Stopped(stopped) => malformed(stopped),
        })
    }
}

/// The bytes of a problem's message.
///
/// # Errors
/// If the budget ends first.
pub fn write_problem(problem: &Problem, budget: &Budget) -> Result<Vec<u8>, Stopped> {
    let mut bytes = write_without_chains(problem).encode_to_vec();
    for chain in problem.chains().into_iter().flat_map(Chains::iter) {
        budget.check()?;
        let only_this_chain = latest::Problem {
            chains: vec![chain.to_wire()],
            ..latest::Problem::default()
        };
        bytes.extend(only_this_chain.encode_to_vec());
    }
    Ok(bytes)
}

/// Reads and checks an encoded problem. Before each step, `reserve` is told about how many bytes it
/// will take.
///
/// # Errors
/// If it is malformed, or `reserve` refuses.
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
        for chain in &latest::Problem::decode(field).map_err(malformed)?.chains {
            chains.push(Chain::from_wire(chain)?);
        }
    }
    reserve(other_fields.len() as u64 * GROWTH_OF_INTEGERS)?;
    let message = v1::Problem::decode(&other_fields[..]).map_err(malformed)?;
    if chains.is_empty() {
        return Ok(read_without_chains(&message)?);
    }
    let cases = read_cases(&message)?;
    let chains = Chains::new(chains).map_err(malformed)?;
    Ok(Problem::along(chains, cases).map_err(malformed)?)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use pumpsynth_qe::{Int, Rational};

    use super::*;

    fn three_chains() -> Problem {
        let number = |value: i32| Rational::from(Int::from(value));
        let chain = |period: i32| {
            let flat = vec![[number(0), number(0)], [number(period), number(0)]];
            let mut chain = Chain::default();
            chain.period = number(period);
            for side in &mut chain.sides {
                side.rate = number(1);
                side.limit = flat.clone();
            }
            chain.price = flat;
            chain
        };
        Problem::along(Chains::new((1..=3).map(chain).collect()).unwrap(), vec![]).unwrap()
    }

    fn bytes_of(problem: &Problem) -> Vec<u8> {
        write_problem(problem, &Budget::unlimited()).unwrap()
    }

    #[test]
    fn a_message_without_its_chains_is_refused() {
        assert!(Problem::from_wire(&three_chains().to_wire()).is_err());
    }

    /// A problem is stored under the hash of these bytes.
    #[test]
    fn the_bytes_are_those_of_the_whole_message() {
        let bytes = bytes_of(&three_chains());
        let message = latest::Problem::decode(&bytes[..]).unwrap();
        let periods = message.chains.iter().map(|chain| &chain.period);
        assert!(periods.eq(["1", "2", "3"]));
        assert_eq!(bytes, message.encode_to_vec());
        assert_eq!(bytes_of(&Problem::from_bytes(&bytes).unwrap()), bytes);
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
        let read = read_problem(&bytes_of(&three_chains()), room_for_one);
        assert_eq!(
            (read.err(), asked.get()),
            (Some(ReadError::Stopped(Stopped)), 2)
        );
    }
}
