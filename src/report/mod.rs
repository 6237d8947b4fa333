//! A result as one HTML page, with no script and nothing fetched from anywhere.
//!
//! | File | Makes |
//! |---|---|
//! | `page` | The whole page, section by section |
//! | `controller` | The controller in words, and the table of its pieces |
//! | `levels` | The same for a table of levels |
//! | `figures` | The plan's and the demand's charts, with their captions |
//! | `replay` | The section on a replay |
//! | `sweep` | The page of a sweep |
//! | `plant` | The model in words |
//! | `markup` | The HTML around a page, a chart or some rows |
//! | `charts` | The charts themselves, as SVG |

mod charts;
mod controller;
mod figures;
mod levels;
mod markup;
mod page;
mod plant;
mod replay;
mod sweep;

pub(crate) use charts::first_cycles::FirstCycles;
pub(crate) use charts::frame::ChartError;
pub(crate) use page::{answer_page, pump_page};
pub(crate) use replay::ReplayRecord;
