//! The model file: what it may leave out, and how it may be saved.

use pumpsynth_plant::{Margin, Model, Source, decode};

use crate::random::fraction;

const SMALL: &str = "name = 'Réservoir à côté de la chaudière'\n\
    tank = { min = 0, max = 10 }\n\
    pump = { rate = 2, activations = 2, min_on = 1, min_off = 1 }\n\
    demand.segments = [{ until = 4, rate = 1 }]\n";

fn read(text: &str) -> Model {
    Model::read(&Source::new(text)).unwrap()
}

#[test]
fn errors_default_to_zero_and_the_margin_to_the_bound() {
    let model = read(SMALL);
    assert_eq!(model.uncertainty().margin, Margin::Bound);
    assert_eq!(model.error_bound(), fraction(0, 1));
}

#[test]
fn the_default_step_is_the_largest_power_of_ten_with_a_hundred_steps() {
    for (max, step) in [
        ("10", "1/10"),
        ("9.99", "1/100"),
        ("2836", "10"),
        ("0.001", "1/100000"),
    ] {
        assert_eq!(
            read(&SMALL.replace("max = 10", &format!("max = {max}")))
                .step()
                .to_string(),
            step
        );
    }
}

#[test]
fn no_number_passes_through_a_float() {
    for (written, exact) in [
        ("0.1", "1/10"),
        ("\"1/3\"", "1/3"),
        ("'2.5'", "5/2"),
        ("+1_000.5e-1", "2001/20"),
        (
            "1.000000000000000000001",
            "1000000000000000000001/1000000000000000000000",
        ),
    ] {
        assert_eq!(
            read(&SMALL.replace("rate = 2", &format!("rate = {written}")))
                .pump()
                .rate
                .to_string(),
            exact
        );
    }
}

#[test]
fn neighbouring_segments_of_one_rate_are_one() {
    assert_eq!(
        read(&SMALL.replace("[{", "[{ until = 1.5, rate = 1.0 }, {")),
        read(SMALL)
    );
}

#[test]
fn only_a_margin_below_the_bound_draws_a_warning() {
    let warnings = |margin: &str| {
        read(&format!(
            "{SMALL}uncertainty = {{ volume = 0.1, time = 0.01, margin = {margin} }}"
        ))
        .warnings()
    };
    assert!(warnings("0.179")[0].contains("below 0.18"));
    assert!(
        warnings("0.18").is_empty()
            && warnings("'bound'").is_empty()
            && warnings("'worst-case'").is_empty()
    );
}

#[test]
fn a_character_from_a_word_processor_is_named() {
    for (typed, code) in [("max =\u{a0}10", "U+00A0"), ("max = “10”", "U+201C")] {
        let error = Model::read(&Source::new(&SMALL.replace("max = 10", typed))).unwrap_err();
        assert!(error.message.contains(code), "{error}");
    }
}

#[test]
fn every_way_of_saving_gives_the_same_model() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for bytes in [
        format!("\u{feff}{}", SMALL.replace('\n', "\r\n")).into_bytes(),
        SMALL.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{SMALL}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{SMALL}"), u16::to_be_bytes),
        utf16(SMALL, u16::to_le_bytes),
        SMALL.chars().map(|latin1| latin1 as u8).collect(),
    ] {
        assert_eq!(read(&decode(&bytes).0), read(SMALL));
    }
}
