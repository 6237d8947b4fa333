//! Files as people and meters save them: each gives the right values, or a message that names the
//! cause.

mod band;
mod columns;
mod cycles;
mod dates;
mod doubts;
mod gaps;
mod level;
mod prices;
mod support;
mod values;
mod workbooks;
