//! A price file, with no options and with some that its length chooses.

#![no_main]

mod series;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for options in [0, bytes.len()].map(series::options) {
        let Ok(file) = pumpsynth_logs::File::from_bytes(bytes, &options) else {
            return;
        };
        series::check_prices(&file, &options);
    }
});
