//! A message is refused or can be used, and no report harms a coordinator. The bytes are added to
//! an honest message, which in protobuf can change any part of it.

#![no_main]

use std::sync::LazyLock;

use prost::Message;
use pumpsynth_optimize::{Cell, Grid, Landscape, Piece, Problem, Task};
use pumpsynth_plant::{Model, Source};
use pumpsynth_proto::{Wire, checked_pieces, checked_union, write_problem};
use pumpsynth_qe::{Budget, Int, Polyhedron, Share};

const MODEL: &str = "tank = { min = 0, max = 4 }
pump = { rate = 2, activations = 1, min_on = 1, min_off = 1 }
demand.segments = [{ until = 4, rate = 1 }]";

static HONEST: LazyLock<(Problem, Vec<Polyhedron>, Vec<Piece>)> = LazyLock::new(|| {
    let problem = Model::read(&Source::new(MODEL)).unwrap().problem();
    let budget = Budget::unlimited();
    let stable_set = problem.stable_set(&budget).unwrap();
    let pieces = problem.pieces(Share::WHOLE, &budget).unwrap();
    (problem, stable_set, pieces)
});

fn mangled<T: Wire>(honest: &T, extra: &[u8]) -> Option<T> {
    let value = T::from_bytes(&[&honest.to_wire().encode_to_vec(), extra].concat()).ok()?;
    Some(T::from_wire(&value.to_wire()).expect("what was read can be sent on"))
}

/// The same for a problem, which may gain chains that its `Wire` message cannot hold.
fn mangled_problem(honest: &Problem, extra: &[u8]) -> Option<Problem> {
    let bytes_of = |problem: &Problem| write_problem(problem, &Budget::unlimited()).unwrap();
    let problem = Problem::from_bytes(&[&bytes_of(honest), extra].concat()).ok()?;
    Some(Problem::from_bytes(&bytes_of(&problem)).expect("what was read can be sent on"))
}

fn search(kind: u8, extra: &[u8]) -> Option<()> {
    let (mut problem, mut stable_set, mut pieces) = HONEST.clone();
    match kind % 4 {
        0 => problem = mangled_problem(&problem, extra)?,
        1 => stable_set = mangled(&stable_set, extra)?,
        2 => pieces = mangled(&pieces, extra)?,
        _ => {
            return Cell::from_bytes(extra)
                .ok()
                .map(|cell| drop(cell.to_string()));
        }
    }
    let budget = Budget::unlimited().limited_to(200);
    let grid = Grid::new(
        &checked_union(stable_set, &problem).ok()?,
        problem.outer(),
        &Int::from(1).into(),
    )
    .ok()?;
    let mut task = Task::new(0..8);
    task.prune = kind & 4 > 0;
    Landscape::new(&problem, checked_pieces(pieces, &problem).ok()?)
        .search(&grid, &task, &budget)
        .ok()?;
    problem.pieces(Share::WHOLE, &budget).ok().map(drop)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match bytes {
        [240..=255, rest @ ..] => _ = pumpsynth_coordinator::mangled_report(rest),
        [kind, rest @ ..] => _ = search(*kind, rest),
        [] => {}
    }
});
