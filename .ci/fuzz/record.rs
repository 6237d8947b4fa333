//! A store with a damaged record is refused, or else works.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    pumpsynth_coordinator::mangled_record(bytes);
});
