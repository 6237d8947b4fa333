//! What a sweep varies, and what it finds.
//!
//! | File | Holds |
//! |---|---|
//! | `axis` | A key and its values, as `--set` writes them |
//! | `points` | The document of a sweep, and its CSV |

mod axis;
mod points;

pub use axis::Axis;
pub use points::{Point, Sweep};
