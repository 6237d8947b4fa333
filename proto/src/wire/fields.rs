//! Walking the fields of an encoded problem without decoding them.

use prost::encoding::{DecodeContext, decode_key, skip_field};

use super::{Malformed, malformed};

/// The number of the field `chains`, which is a problem's last.
pub(super) const CHAINS: u32 = 7;

/// Removes the first field from an encoded message, and returns its number and its bytes.
pub(super) fn take_field<'a>(bytes: &mut &'a [u8]) -> Result<(u32, &'a [u8]), Malformed> {
    let whole = *bytes;
    let (number, wire_type) = decode_key(bytes).map_err(malformed)?;
    skip_field(wire_type, number, bytes, DecodeContext::default()).map_err(malformed)?;
    Ok((number, &whole[..whole.len() - bytes.len()]))
}

/// Whether an encoded problem has any chain.
pub(super) fn has_chains(mut bytes: &[u8]) -> Result<bool, Malformed> {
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
    use prost::Message;

    use super::*;
    use crate::latest;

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
