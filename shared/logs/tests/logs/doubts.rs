//! Headings, codes and counts that could be misread: each is understood, asked about or warned of.

use pumpsynth_logs::{Holds, Options};

use crate::support::{daily, every_hour, in_cubic_metres_and_hours, log, number, refusal, totals};

/// Four days by the hour, with these cells after the time.
fn hourly(header: &str, cells: impl Fn(u32, u32) -> String) -> String {
    let row = |day, hour| format!("2024-05-0{day} {hour:02}:00,{}", cells(day, hour));
    daily(&format!("Time,{header}"), 1..=4, &every_hour(), row)
}

fn steady(heading: &str) -> String {
    hourly(&format!("\"{heading}\""), |_, _| "10".into())
}

/// The complete cycles, their mean draw, and the warnings.
fn read(text: &str, options: &Options) -> (usize, f64, String) {
    let log = log(text, options);
    let (cycles, _, total) = totals(&log);
    (
        cycles,
        total.parse().unwrap(),
        log.interpretation().warnings.join("\n"),
    )
}

#[test]
fn every_word_of_a_unit_counts() {
    for (heading, expected) in [
        ("Usage (gallons x 1000)", 908.5),
        ("Usage (gal) (thousands)", 908.5),
        ("Usage in hundreds of cubic feet", 679.6),
        ("Usage (gallons thousands)", 908.5),
        ("Usage (AF)", 296_036.0),
        ("Usage (Mio. L)", 240_000.0),
        ("Flow (avg, L/s)", 864.0),
    ] {
        let (_, total, warnings) = read(&steady(heading), &in_cubic_metres_and_hours());
        assert!((total / expected - 1.0).abs() < 1e-3, "{heading}: {total}");
        assert_eq!(warnings, "", "{heading}");
    }
}

#[test]
fn a_word_that_is_not_understood_is_asked_about_or_warned_of() {
    let options = in_cubic_metres_and_hours();
    for heading in [
        "Usage (Mcf)",
        "Usage (hm3)",
        "Usage (m3 gross)",
        "Flow (kgpm)",
    ] {
        assert!(
            refusal(&steady(heading), &options).contains("`demand.unit`"),
            "{heading}"
        );
    }
    for (heading, warning) in [
        ("Imperial flow (gpm)", "may name a factor"),
        ("Consumo (mil m3)", "may name a factor"),
        ("Usage (lakh litres)", "\"lakh\""),
        ("Usage (north)", "not known as a unit"),
    ] {
        let (_, _, warnings) = read(&steady(heading), &options);
        assert!(warnings.contains(warning), "{heading}: {warnings}");
    }
}

#[test]
fn a_scale_that_stood_for_a_heading_s_words_still_counts_once() {
    for (heading, scale, expected) in [
        ("Usage (thousands of litres)", "1000", 240.0),
        ("Usage (thousands of litres)", "2", 480.0),
        ("Usage (dl)", "0.0001", 0.024),
        ("Usage (Mcf)", "28", 6720.0),
    ] {
        let mut options = in_cubic_metres_and_hours();
        options.scale = Some(number(scale));
        assert_eq!(read(&steady(heading), &options).1, expected, "{heading}");
    }
}

#[test]
fn a_column_is_demand_only_on_evidence_or_by_name() {
    let mut options = Options::default();
    let pump = hourly("Pump flow", |_, hour| (hour % 3 / 2 * 50).to_string());
    let asked = [
        steady("Tank volume (m3)"),
        steady("Storage (ML)"),
        steady("WTP_LIT-204.PV"),
        pump,
    ];
    for text in &asked {
        assert!(refusal(text, &options).contains("`demand.level`"));
    }
    for heading in ["Reservoir (m3)", "Storage Road (m3)", "PT-12", "Pump flow"] {
        assert!(read(&steady(heading), &options).2.contains("sounds like"));
    }
    for heading in [
        "Tank outlet volume (m3)",
        "Reservoir (m3/h)",
        "FT-101",
        "Little Hill",
    ] {
        assert_eq!(read(&steady(heading), &options).2, "", "{heading}");
    }
    options.column = Some("2".into());
    for text in &asked {
        assert_eq!(read(text, &options).2, "");
    }
}

#[test]
fn quality_codes_follow_their_standards() {
    let with_codes = |usual: &str, odd: &str| {
        let code = |day, hour| format!("10,{}", if (day, hour) == (2, 5) { odd } else { usual });
        read(&hourly("Flow,Quality", code), &Options::default())
    };
    for (usual, odd, cycles) in [
        ("192", "24", 3),
        ("192", "516", 3),
        ("192.0", "257.0", 3),
        ("192", "216", 4),
        ("192", "1216", 4),
        ("0", "2147483648", 3),
        ("0", "-2147483648", 3),
        ("0x00000000", "0x40000000", 3),
    ] {
        assert_eq!(
            with_codes(usual, odd),
            (cycles, 240.0, String::new()),
            "{odd}"
        );
    }
    assert!(with_codes("1", "7").2.contains("not those of OPC"));
}

fn counts(count: impl Fn(u32, u32) -> Option<u32>) -> (usize, f64, String) {
    let row = |day, hour| match count(day, hour) {
        Some(count) => format!("2024-05-0{day} {hour:02}:00,{count}"),
        None => String::new(),
    };
    let mut options = Options::default();
    options.holds = Some(Holds::Total);
    read(&daily("Time,Meter", 1..=7, &every_hour(), row), &options)
}

#[test]
fn a_count_may_restart_each_day() {
    // The row at midnight still shows the whole day.
    let whole_day = counts(|_, hour| Some(10 * ((hour + 23) % 24 + 1)));
    assert_eq!(whole_day, (6, 240.0, String::new()));
    let (_, total, warnings) = counts(|_, hour| Some(10 * ((hour + 18) % 24)));
    assert!(total == 230.0 && warnings.contains("counts as nothing"));
    // One reset is no habit.
    let (cycles, total, _) = counts(|day, hour| Some((24 * day + hour) % 120 * 10));
    assert_eq!((cycles, total), (5, 240.0));
}

#[test]
fn a_false_rise_goes_with_its_fall_days_later() {
    let offset = |hours: u32| if (60..110).contains(&hours) { 5000 } else { 0 };
    let (cycles, total, _) =
        counts(|day, hour| Some(10 * (24 * day + hour) + offset(24 * day + hour)));
    assert_eq!((cycles, total), (4, 240.0));
}

#[test]
fn a_silent_count_is_bridged_only_if_it_hardly_rose() {
    let by_day = |hour: u32| (8..=16).contains(&hour);
    let on_change = counts(|day, hour| by_day(hour).then_some(10 * (9 * day + hour)));
    assert_eq!((on_change.0, on_change.1), (5, 90.0));
    let outage = counts(|day, hour| (day != 3 || by_day(hour)).then_some(10 * (24 * day + hour)));
    assert_eq!((outage.0, outage.1), (4, 240.0));
}
