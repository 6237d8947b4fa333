//! The product against other people's tools. `.ci/run` installs them and runs these tests.

#[path = "../support/mod.rs"]
mod support;

mod browser;
mod certificates;
mod epanet;
mod exports;
mod guard;
mod kills;
mod modbus;
mod networks;
mod optima;
mod solvers;
mod tls;
mod tools;
mod whole;
