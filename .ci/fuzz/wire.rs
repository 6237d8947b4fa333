//! Messages are refused or survive a round trip, and no report harms a coordinator.

#![no_main]

use pumpsynth_optimize::{Cell, Piece, Problem};
use pumpsynth_proto::Wire;
use pumpsynth_qe::Polyhedron;

fn round_trip<T: Wire>(bytes: &[u8]) {
    if let Ok(value) = T::from_bytes(bytes) {
        assert!(T::from_wire(&value.to_wire()).is_ok());
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    round_trip::<Problem>(bytes);
    round_trip::<Vec<Piece>>(bytes);
    round_trip::<Vec<Polyhedron>>(bytes);
    round_trip::<Cell>(bytes);
    pumpsynth_coordinator::mangled_report(bytes);
});
