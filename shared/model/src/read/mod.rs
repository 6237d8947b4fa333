//! From the model file to a checked [`Model`](crate::Model), and back to the keys that a result
//! stores. Every error names its key or flag, and says where it lies.
//!
//! | File | Holds |
//! |---|---|
//! | `entry_points` | The methods of `Model` that lead here, and its serde traits |
//! | `source` | The text and the flags that are read |
//! | `model_file` | The whole file: its tables, in the order in which they depend on each other |
//! | `tables/` | One file for each table, which reads its keys and stores them |
//! | `syntax`, `field`, `clock` | TOML, its values with their places, and times like `06:30` |
//! | `stored` | How values are written in a result |
//! | `size` | How long a list or a number may be |
//! | `error` | What is wrong, and where |
//! | `varied` | Setting keys by their names, and a text in which that can be done without the files |
//! | `data_file` | The keys that say how a file of demand or prices is read |
//! | `other_log` | Reading a log or prices that the model does not name, as for a replay |
//! | `draft/` | Writing a first model to fit a file of demand |

mod clock;
mod data_file;
pub(crate) mod draft;
mod entry_points;
pub(crate) mod error;
mod field;
mod model_file;
pub(crate) mod other_log;
mod size;
mod source;
mod stored;
mod syntax;
mod tables;
mod varied;

pub use self::source::Source;
