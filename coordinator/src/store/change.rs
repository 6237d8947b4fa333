//! What a commit is made of.

use crate::key::Key;

/// A record to write, or with no bytes, to remove.
pub(crate) type Change = (Key, Option<Vec<u8>>);
