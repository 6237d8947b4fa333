//! Sending a message of any size as a stream of small ones.

use tonic::{Status, Streaming};

use super::deadline::{LONG_DEADLINE, within};
use crate::v1::Chunk;

const CHUNK: usize = 1 << 20;
/// The most bytes in one stream.
const MAX_STREAM: usize = 256 << 20;

/// Cuts an encoded message into chunks.
pub fn scatter(bytes: &[u8]) -> Vec<Chunk> {
    bytes
        .chunks(CHUNK)
        .map(|data| Chunk {
            data: data.to_vec(),
        })
        .collect()
}

/// Joins a stream of chunks, refusing one that is too long or that stalls.
///
/// # Errors
/// If the stream fails, stalls or is too long.
pub async fn gather(mut stream: Streaming<Chunk>) -> Result<Vec<u8>, Status> {
    let mut bytes = Vec::new();
    while gather_next(&mut stream, &mut bytes).await? {}
    Ok(bytes)
}

/// One step of [`gather`], for a caller that may have to give up. Returns whether there was another
/// chunk.
///
/// # Errors
/// As for [`gather`].
pub async fn gather_next(
    stream: &mut Streaming<Chunk>,
    bytes: &mut Vec<u8>,
) -> Result<bool, Status> {
    let Some(chunk) = within(LONG_DEADLINE, stream.message()).await? else {
        return Ok(false);
    };
    if bytes.len() + chunk.data.len() > MAX_STREAM {
        return Err(Status::out_of_range(format!(
            "a unit's data may be at most {} MiB",
            MAX_STREAM >> 20
        )));
    }
    bytes.extend(chunk.data);
    Ok(true)
}
