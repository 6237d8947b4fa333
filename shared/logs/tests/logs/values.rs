//! Units, volumes and meters' counts.

use pumpsynth_logs::{Holds, Options, Unit};

use crate::support::{
    daily, every_hour, in_cubic_metres_and_hours, log, number, refusal, stretches_in, totals,
};

/// Rows twelve hours apart. `header` follows the heading of the times.
fn table(header: &str, values: &[&str]) -> String {
    let row = |day: u32, hour: u32| {
        format!(
            "2024-03-0{day} {hour}:00,{}",
            values[(2 * day + hour / 12 - 2) as usize]
        )
    };
    daily(
        &format!("Time,{header}"),
        1..=values.len() as u32 / 2,
        &[0, 12],
        row,
    )
}

fn rates(text: &str, options: &Options) -> String {
    stretches_in(text, options).replace("2024-03-01 00:00: ", "")
}

#[test]
fn a_unit_is_converted_wherever_it_is_written() {
    for text in [
        table("Flow (L/s)", &["10", "5"]),
        table("flow_lps", &["10", "5"]),
        table("Flow\n,l/s", &["10", "5"]),
        table("Flow", &["10 L/s", "5 L/s"]),
        table("Value,Unit", &["10,L/s", "5,L/s"]),
        table("Flow (Ml/d)", &["0.864", "0.432"]),
        table("Consumption (m3)", &["432", "216"]),
        table("Usage [litres]", &["432000", "216000"]),
    ] {
        assert_eq!(
            rates(&text, &in_cubic_metres_and_hours()),
            "12@36 12@18",
            "{text}"
        );
    }
}

#[test]
fn a_unit_or_a_scale_may_be_given() {
    let mut options = in_cubic_metres_and_hours();
    options.unit = Unit::parse("L/s");
    options.scale = Some(number("2"));
    assert_eq!(rates(&table("Flow", &["10", "5"]), &options), "12@72 12@36");
}

#[test]
fn a_unit_that_is_unknown_or_changes_is_refused() {
    let options = in_cubic_metres_and_hours();
    assert!(refusal(&table("Flow (kg/h)", &["10", "5"]), &options).contains("`demand.unit`"));
    for text in [
        table("Flow", &["10 L/s", "5 gpm"]),
        table("Flow,Unit", &["10,L/s", "5,gpm"]),
    ] {
        assert!(refusal(&text, &options).contains("use one unit"), "{text}");
    }
}

#[test]
fn a_unit_or_a_factor_in_an_odd_place_is_never_passed_over() {
    let options = in_cubic_metres_and_hours();
    for text in [
        format!("Unit,L/s\n\n{}", table("Flow", &["10", "5"])),
        table("LPS_Zone1", &["10", "5"]),
    ] {
        assert!(
            refusal(&text, &options).contains("may be the unit of the values"),
            "{text}"
        );
    }
    for (heading, key) in [
        ("Flow x1000 (m3/h)", "`demand.scale`"),
        ("Pump flow", "`demand.column`"),
    ] {
        assert!(
            log(&table(heading, &["10", "5"]), &options)
                .interpretation()
                .warnings[0]
                .contains(key)
        );
    }
}

#[test]
fn a_count_becomes_what_was_drawn_between_its_rows() {
    let counts = ["81200", "81260", "81368", "81440", "81536", "81548"];
    let expected = "12@5 12@9 12@6 12@8 12@1";
    assert_eq!(
        rates(&table("Totaliser (m3)", &counts), &Options::default()),
        expected
    );

    let unnamed = table("Meter 7 (m3)", &counts);
    assert!(refusal(&unnamed, &Options::default()).contains("`demand.holds`"));
    let mut options = Options::default();
    options.holds = Some(Holds::Total);
    assert_eq!(rates(&unnamed, &options), expected);
    assert_eq!(totals(&log(&unnamed, &options)), (2, 1, "168".into()));
}

#[test]
fn a_flow_may_rise_all_day_but_not_for_ever() {
    let ramp = |rate: fn(u32, u32) -> u32| {
        daily("Time,Flow", 1..=2, &every_hour(), |day, hour| {
            format!("2024-03-0{day} {hour}:00,{}", rate(day, hour))
        })
    };
    let read = log(&ramp(|_, hour| hour), &Options::default());
    assert_eq!(totals(&read), (2, 0, "276".into()));
    assert!(read.interpretation().warnings[0].contains("was read as a rate"));
    assert!(
        refusal(&ramp(|day, hour| 24 * day + hour), &Options::default()).contains("`demand.holds`")
    );
}

#[test]
fn a_count_that_rolls_over_or_drops_out_leaves_a_gap() {
    let mut options = Options::default();
    options.holds = Some(Holds::Total);
    assert_eq!(
        rates(&table("Meter", &["964", "988", "12", "24"]), &options),
        "12@2 12@? 12@1"
    );
    assert_eq!(
        rates(
            &table("Meter", &["100", "124", "0", "160", "172", "208"]),
            &options
        ),
        "12@2 24@? 12@1 12@3"
    );
}
