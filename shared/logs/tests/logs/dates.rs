//! Orders of dates, zones and changes of the clock.

use pumpsynth_logs::{DateOrder, Moment, Options, Stamps, Zone};

use crate::support::{
    daily, every_hour, log, number, refusal, stretches, stretches_in, totals, with,
};

/// Rows at midnight and at noon on some days of March 2024, whose times `stamp` writes.
fn march(
    header: &str,
    days: std::ops::RangeInclusive<u32>,
    stamp: impl Fn(u32, u32) -> String,
) -> String {
    daily(header, days, &[0, 12], |day, hour| {
        format!("{};{}", stamp(day, hour), 5 + hour / 3)
    })
}

#[test]
fn every_spelling_gives_the_same_log() {
    const MARCH_IN_UNIX_DAYS: u32 = 19_782;
    const MARCH_IN_SERIAL_DAYS: u32 = 45_351;
    type Spelling = fn(u32, u32) -> String;
    let spellings: [(&str, Spelling); 14] = [
        ("Time", |day, hour| format!("2024-03-{day} {hour:02}:00")),
        ("Time", |day, hour| {
            format!("2024-03-{day}T{hour:02}:00:00.000+01:00")
        }),
        ("Time", |day, hour| format!("{day}/03/2024 {hour}:00")),
        ("Time", |day, hour| {
            format!("3/{day}/2024 12:00 {}", if hour == 0 { "AM" } else { "PM" })
        }),
        ("Time", |day, hour| format!("3/{day}/24 {hour}:00")),
        ("Zeit", |day, hour| format!("{day}.03.24 {hour}:00")),
        ("Time", |day, hour| format!("24/03/{day} {hour}:00")),
        ("When", |day, hour| format!("{day}-Mar-2024 {hour}:00")),
        ("Time", |day, hour| format!("202403{day}{hour:02}00")),
        ("Date;Time", |day, hour| format!("{day}/03/2024;{hour}:00")),
        ("Time;Date", |day, hour| format!("{hour}:00;03/{day}/2024")),
        ("Date;Hour", |day, hour| format!("2024-03-{day};{hour}")),
        ("Timestamp", |day, hour| {
            (((MARCH_IN_UNIX_DAYS + day) * 24 + hour) * 3600).to_string()
        }),
        ("Date", |day, hour| {
            format!("{}.{}", MARCH_IN_SERIAL_DAYS + day, hour * 10 / 24)
        }),
    ];
    for (heading, stamp) in spellings {
        for first in [12, 13] {
            let text = march(&format!("{heading};Flow"), first..=first + 1, stamp);
            let expected = format!("2024-03-{first} 00:00: 12@5 12@9 12@5 12@9");
            assert_eq!(stretches_in(&text, &Options::default()), expected, "{text}");
        }
    }
}

#[test]
fn numbers_beside_dates_are_times_of_day() {
    for (date, first, second) in [
        ("2024-03-0", "0000", "1030"),
        ("2024-03-0", "00.00", "10.30"),
        ("2024-03-0", "0.00", "10.50"),
        ("2024-03-0", "0", "0.4375"),
        ("serial", "00:00", "10:30"),
    ] {
        let date = |day: u32| {
            if date == "serial" {
                (45_351 + day).to_string()
            } else {
                format!("{date}{day}")
            }
        };
        let text = daily("Date,Time,Flow", 4..=6, &[0], |day, _| {
            format!("{0},{first},5\n{0},{second},9", date(day))
        });
        let read = stretches_in(&text, &Options::default());
        assert!(
            read.starts_with("2024-03-04 00:00: 10.5@5 13.5@9 10.5@5 13.5@9"),
            "{second}: {read}"
        );
    }
}

#[test]
fn times_that_do_not_say_enough_are_refused() {
    let days = with(|options| options.period = Some(number("24")));
    let spread = daily("Month,Day,Hour,Flow", 4..=5, &[0, 12], |day, hour| {
        format!("3,{day},{hour},{hour}")
    });
    assert!(refusal(&spread, &days).contains("in one column"));
    let row = |day, hour| format!("2024-03-0{day} {hour}:00,2024-03-0{day} {hour}:07,1");
    let two_times = daily("Time (UTC),Received,Flow", 4..=5, &[0, 12], row);
    assert!(refusal(&two_times, &days).contains("`demand.time_column`"));
}

#[test]
fn an_ambiguous_order_is_asked_about_unless_something_tells() {
    let slashed = |header: &str| {
        march(header, 4..=5, |day, hour| {
            format!("0{day}/03/2024 {hour}:00")
        })
    };
    let message = refusal(&slashed("Time;Flow"), &Options::default());
    assert!(message.contains(
        "2024-03-04 (\"dmy\") or 2024-04-03 (\"mdy\"); say which in `demand.date_order`"
    ));

    let expected = "2024-03-04 00:00: 12@5 12@9 12@5 12@9";
    let day_first = with(|options| options.date_order = Some(DateOrder::DayFirst));
    assert_eq!(stretches_in(&slashed("Time;Flow"), &day_first), expected);
    assert_eq!(
        stretches_in(&slashed("Time (DD/MM/YYYY);Flow"), &Options::default()),
        expected
    );
}

#[test]
fn dates_that_fit_no_one_order_are_refused() {
    let mixed = "Time,Flow\n13/03/2024 00:00,5\n03/14/2024 00:00,6\n";
    assert!(refusal(mixed, &Options::default()).contains("write all dates in one way"));
    let month_first = with(|options| options.date_order = Some(DateOrder::MonthFirst));
    assert!(
        refusal(mixed, &month_first)
            .starts_with("row 2: \"13/03/2024 00:00\" is no date in the order \"mdy\"")
    );
    let impossible = "Time,Flow\n2023-02-28 00:00,5\n2023-02-29 00:00,6\n";
    assert!(refusal(impossible, &Options::default()).starts_with("row 3: "));
}

#[test]
fn a_day_on_which_the_clock_changes_is_skipped() {
    let local = |month: u32, days| {
        daily("Time,Flow", days, &every_hour(), |day, hour| {
            format!("2021-{month:02}-{day} {hour:02}:00,2")
        })
    };
    let spring = log(
        &local(3, 27..=29).replace("2021-03-28 02:00,2\n", ""),
        &Options::default(),
    );
    assert_eq!(stretches(&spring), "2021-03-27 00:00: 71@2");
    assert_eq!(totals(&spring), (2, 1, "48".into()));

    let twice = local(10, 30..=31).replace("31 02:00,2\n", "31 02:00,2\n2021-10-31 02:00,3\n");
    let autumn = log(&twice, &Options::default());
    assert_eq!(stretches(&autumn), "2021-10-30 00:00: 27@2 1@3 21@2");
    assert_eq!(totals(&autumn), (1, 1, "48".into()));
}

#[test]
fn offsets_show_a_change_on_any_day() {
    let row = |day: u32, hour: u32| {
        format!(
            "2021-06-0{day}T{hour:02}:00+0{}:00,2",
            if (day, hour) < (2, 2) { 1 } else { 2 }
        )
    };
    let text =
        daily("Time,Flow", 1..=3, &every_hour(), row).replace("2021-06-02T02:00+02:00,2\n", "");
    let read = log(&text, &Options::default());
    assert_eq!(stretches(&read), "2021-06-01 00:00: 71@2");
    assert_eq!(totals(&read), (2, 1, "48".into()));
}

#[test]
fn utc_is_moved_to_a_zone_or_draws_a_warning() {
    let text = march("Time;Flow", 4..=4, |day, hour| {
        format!("2024-03-0{day}T{hour:02}:00Z")
    });
    assert!(
        log(&text, &Options::default()).interpretation().warnings[0].contains("set `demand.zone`")
    );
    let in_new_york = with(|options| options.zone = Zone::named("America/New_York"));
    assert_eq!(
        stretches_in(&text, &in_new_york),
        "2024-03-03 19:00: 12@5 12@9"
    );
    assert!(refusal(&text.replacen('Z', "", 1), &Options::default()).contains("some have none"));
}

#[test]
fn the_dates_include_the_first_and_leave_out_the_second() {
    let text = daily("Time,Flow", 1..=5, &[0, 12], |day, hour| {
        format!("2024-03-0{day} {hour}:00,{}", day + hour)
    });
    let between = |from: &str, until: &str| {
        with(|options| {
            options.from = Moment::parse(from);
            options.until = Moment::parse(until);
        })
    };
    let read = log(&text, &between("2024-03-02", "2024-03-04"));
    assert_eq!(stretches(&read), "2024-03-02 00:00: 12@2 12@14 12@3 12@15");
    assert!(
        refusal(&text, &between("2025-01-01", "2026-01-01")).contains("runs from 2024-03-01 00:00")
    );
}

#[test]
fn days_that_run_to_hour_24_are_asked_about() {
    let as_ends = with(|options| options.stamps = Some(Stamps::End));
    let hours = daily("Date,Hour,Flow", 4..=5, &[12, 24], |day, hour| {
        format!("2024-03-0{day},{hour},{hour}")
    });
    let clocks = daily("Time,Flow", 4..=5, &[12, 24], |day, hour| {
        format!("2024-03-0{day} {hour}:00,{hour}")
    });
    let expected = "2024-03-04 00:00: 12@12 12@24 12@12 12@24";
    for text in [&hours, &clocks] {
        assert!(refusal(text, &Options::default()).contains("`demand.stamps`"));
        assert_eq!(stretches_in(text, &as_ends), expected);
    }
    assert_eq!(
        stretches_in(&hours.replace("Hour", "Hour ending"), &Options::default()),
        expected
    );
}

#[test]
fn a_period_of_zero_is_refused_beside_a_doubtful_date() {
    let text = "Time,Flow\n04/03/2024 00:00,5\n04/03/2024 12:00,9\n";
    let options = with(|options| options.period = Some(number("0")));
    assert!(refusal(text, &options).contains("`demand.date_order`"));
}
