//! The version of a state folder's layout, and the names of its entries.

/// The version of the layout.
pub(super) const FORMAT: u8 = 2;

pub(super) const FORMAT_FILE: &str = "FORMAT";
pub(super) const MARK_FILE: &str = "MARK";
/// It is there while an empty store is first made. Without it, a store that was never finished may
/// have been meant to hold something.
pub(super) const NEW_FILE: &str = "NEW";
pub(super) const RESERVE_FILE: &str = "RESERVE";
pub(super) const FILES: &str = "files";
/// The database in use.
pub(super) const DATABASE: &str = "sled";
/// A database that is being built.
pub(super) const UNFINISHED_DATABASE: &str = "sled.tmp";
/// A database that is whole, and is to take the place of the one in use.
pub(super) const NEXT_DATABASE: &str = "sled.new";
