//! The product through its binary and its library, needing nothing but Rust.

#[path = "../support/mod.rs"]
mod support;

mod answers;
mod bad_input;
mod chain;
mod compatibility;
mod connections;
mod controller;
mod costs;
mod deadlines;
mod demand;
mod faults;
mod files;
mod guard;
mod level_log;
mod levels;
mod levels_service;
mod library;
mod limits;
mod manual;
mod memory;
mod misreads;
mod optimize;
mod price_files;
mod qe;
mod questions;
mod replay;
mod search;
mod security;
mod service;
mod shards;
mod solve;
mod stations;
mod store;
mod sweep;
mod tune;
mod unix;
mod verdicts;
