//! Finding the table, and the one column that is meant.

use pumpsynth_logs::{File, Log, Options};

use crate::support::{daily, refusal, stretches, stretches_in, with};

const READ: &str = "2024-03-04 00:00: 12@5.5 12@17.5 12@5.5 12@17.5";

/// `cells` follow the time, with `#` for the demand.
fn table(header: &str, cells: &str) -> String {
    let row = |day, hour| {
        format!(
            "2024-03-0{day} {hour:02}:00,{}",
            cells.replace('#', &format!("{}.5", 5 + hour))
        )
    };
    daily(header, 4..=5, &[0, 12], row)
}

#[test]
fn a_column_that_cannot_be_demand_is_passed_over() {
    for (header, cells) in [
        ("Time,Zone 3 (m3/h),Tariff rate (p/kWh)", "#,30"),
        ("Time,Pressure (bar),FT-101,Level (m)", "3.1,#,2"),
        ("Time,Site,Value,Unit", "North,#,m3/h"),
        ("Zeitpunkt,Abgabe", "#"),
        (",Flow,Pressure\nTime,L/s,bar", "#,3.1"),
        (
            "TOA5,Station,Hourly\nTIMESTAMP,RECORD,BattV,Flow_Avg\nTS,RN,Volts,m3/h\n,,Smp,Avg",
            "7,12.5,#",
        ),
        ("", "#"),
    ] {
        assert_eq!(
            stretches_in(&table(header, cells), &Options::default()),
            READ,
            "{header}"
        );
    }
}

#[test]
fn rivals_are_listed_and_either_can_be_named() {
    for (first, second) in [
        ("Pump flow (m3/h)", "To town (m3/h)"),
        ("Flow A", "Flow B"),
        ("North", "South"),
    ] {
        let text = table(&format!("Time,{first},{second}"), "1,#");
        let message = refusal(&text, &Options::default());
        assert!(
            message.contains(&format!("{first:?} and {second:?}"))
                && message.contains("`demand.column`")
        );
        for name in [second, &second.to_uppercase(), "3"] {
            assert_eq!(
                stretches_in(&text, &with(|options| options.column = Some(name.into()))),
                READ
            );
        }
        assert!(
            refusal(&text, &with(|options| options.column = Some("East".into()))).contains(second)
        );
    }
    assert!(
        refusal(&table("", "1,#"), &Options::default()).contains("\"column 2\" and \"column 3\"")
    );
}

#[test]
fn a_log_of_several_meters_needs_a_tag() {
    let text = table("Time,Tag,Value", "FT1,#") + &table("", "FT2,3");
    assert!(refusal(&text, &Options::default()).contains("`demand.tag`"));
    assert_eq!(
        stretches_in(&text, &with(|options| options.tag = Some("FT1".into()))),
        READ
    );
}

#[test]
fn encodings_separators_and_line_ends_do_not_matter() {
    let text = table("Zeit,Abfluß Süd (m³/h)", "#");
    let german = text.replace(',', ";").replace('.', ",");
    let quoted: String = text
        .lines()
        .map(|line| format!("\"{}\"\n", line.replace(',', "\",\"")))
        .collect();
    let utf16 = format!("\u{feff}{}", text.replace(',', "\t"));
    for bytes in [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace(',', " | ").into_bytes(),
        text.replace(',', "   ").into_bytes(),
        format!("sep=;\n{german}").into_bytes(),
        german.chars().map(|latin1| latin1 as u8).collect(),
        quoted.into_bytes(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        let options = Options::default();
        let read = Log::read(&File::from_bytes(&bytes, &options).unwrap(), &options).unwrap();
        assert_eq!(stretches(&read), READ);
        assert_eq!(read.interpretation().unit.as_ref().unwrap().name(), "m³/h");
    }
}

#[test]
fn a_decimal_comma_between_commas_is_refused() {
    assert!(
        refusal(
            &table("Time,Flow", "#").replace('.', ","),
            &Options::default()
        )
        .contains("more cells than")
    );
}
