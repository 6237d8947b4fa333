//! The report's charts, each as an SVG element. They are drawn from floats, and decide nothing.
//!
//! | File | Draws |
//! |---|---|
//! | `cycle` | The volume and the tariff over one cycle |
//! | `pieces` | The switch times and the cost, against the reading |
//! | `heat_map` | The value of each interval |
//! | `levels` | A table's levels over the tariff |
//! | `demand` | The logged cycles and their band |
//! | `first_cycles` | A replay's first cycles in full |
//! | `replay` | A whole replay |
//! | `sweep` | A sweep's value against its keys |
//! | `plant` | What several charts show: the tank, the guard, the prices and the pump's runs |
//! | `frame` | What all have: sizes, colours, axes and keys |

pub(super) mod cycle;
pub(super) mod demand;
pub(super) mod first_cycles;
pub(super) mod frame;
pub(super) mod heat_map;
pub(super) mod levels;
pub(super) mod pieces;
mod plant;
pub(super) mod replay;
pub(super) mod sweep;
