//! Rows that are missing, repeated, uneven or out of order.

use pumpsynth_logs::Options;

use crate::support::{daily, log, number, refusal, stretches, stretches_in, totals, with};

const WHOLE: &str = "2024-03-04 00:00: 6@1 6@2 6@3 6@4 6@1 6@2 6@3 6@4 6@1 6@2 6@3 6@4";
const HOLED: &str = "2024-03-04 00:00: 6@1 6@2 6@3 6@4 6@1 6@? 6@3 6@4 6@1 6@2 6@3 6@4";
const ROW: &str = "2024-03-05 06:00,2\n";

fn three_days() -> String {
    daily("Time,Flow", 4..=6, &[0, 6, 12, 18], |day, hour| {
        format!("2024-03-0{day} {hour:02}:00,{}", 1 + hour / 6)
    })
}

#[test]
fn a_value_that_is_missing_in_any_way_skips_its_cycle() {
    let marks = [
        "NaN",
        "",
        "-",
        "#N/A",
        "null",
        "Bad",
        "-9999",
        "3.4e38",
        "I/O Timeout",
    ];
    let rows = marks.map(|mark| format!("2024-03-05 06:00,{mark}\n"));
    for row in rows.iter().map(String::as_str).chain([""]) {
        let read = log(&three_days().replace(ROW, row), &Options::default());
        assert_eq!(stretches(&read), HOLED, "{row}");
        assert_eq!(totals(&read), (2, 1, "60".into()));
    }
}

#[test]
fn a_row_flagged_as_bad_is_a_gap() {
    let text = three_days()
        .replace('\n', ",Good\n")
        .replace("Flow,Good", "Flow,Quality");
    let read = log(
        &text.replace("05 06:00,2,Good", "05 06:00,0,Bad"),
        &Options::default(),
    );
    assert_eq!(stretches(&read), HOLED);
}

#[test]
fn a_negative_value_may_count_as_zero() {
    let text = three_days().replace(ROW, "2024-03-05 06:00,-0.01\n");
    assert!(
        log(&text, &Options::default()).interpretation().warnings[0].contains("`demand.negative`")
    );
    assert_eq!(
        totals(&log(
            &text,
            &with(|options| options.is_negative_zero = true)
        )),
        (3, 0, "56".into())
    );
}

#[test]
fn a_repeat_counts_once_and_a_contradiction_is_a_gap() {
    assert_eq!(
        stretches_in(&(three_days() + ROW), &Options::default()),
        WHOLE
    );
    assert_eq!(
        stretches_in(&three_days().repeat(2), &Options::default()),
        WHOLE
    );
    let disputed = log(
        &(three_days() + "2024-03-05 06:00,7\n"),
        &Options::default(),
    );
    assert_eq!(stretches(&disputed), HOLED);
    assert!(disputed.interpretation().warnings[0].contains("a different value"));
}

#[test]
fn the_order_of_the_rows_does_not_matter() {
    let text = three_days();
    let mut rows: Vec<&str> = text.lines().skip(1).collect();
    let mut random = fastrand::Rng::with_seed(1);
    rows.reverse();
    for _ in 0..20 {
        assert_eq!(
            stretches_in(
                &format!("Time,Flow\n{}", rows.join("\n")),
                &Options::default()
            ),
            WHOLE
        );
        random.shuffle(&mut rows);
    }
}

#[test]
fn uneven_rows_are_weighed_by_their_length() {
    let text = daily("Time,Flow", 4..=6, &[0, 1, 7, 10, 20], |day, hour| {
        format!("2024-03-0{day} {hour}:00,{hour}")
    });
    let read = log(&text, &Options::default());
    assert_eq!(
        totals(&read),
        (3, 0, (6 + 3 * 7 + 10 * 10 + 4 * 20).to_string())
    );
    assert!(read.interpretation().warnings[0].contains("unevenly spaced"));
    let strict = log(&text, &with(|options| options.max_gap = Some(number("6"))));
    assert!(
        strict
            .band(&number("0"), &number("1"), 0)
            .unwrap_err()
            .message
            .contains("no complete cycle")
    );
}

#[test]
fn titles_notes_and_totals_are_no_data() {
    let text = format!(
        "Flow report\nMeter,12345\nExported,2024-04-01\n\n{}\n\
         Total,180\nAverage,2.5\nEnd of report",
        three_days()
    );
    assert_eq!(stretches_in(&text, &Options::default()), WHOLE);
}

#[test]
fn a_day_may_have_a_subtotal() {
    let row = |day, hour| format!("2024-03-0{day},{hour}:00,{}", 1 + hour / 6);
    let text = daily("Date,Time,Flow", 4..=6, &[0, 6, 12, 18], row) + "2024-03-06,Total,60\n";
    assert_eq!(stretches_in(&text, &Options::default()), WHOLE);
}

#[test]
fn a_row_that_ends_a_minute_early_leaves_no_gap() {
    let row = |day, hour| format!("2024-03-0{day},{hour}:00,{}:59,{},m3", hour + 5, 6 + hour);
    let text = daily(
        "DATE,START TIME,END TIME,USAGE,UNITS",
        4..=6,
        &[0, 6, 12, 18],
        row,
    );
    assert_eq!(stretches_in(&text, &Options::default()), WHOLE);
}

#[test]
fn a_row_takes_in_no_minute_that_belongs_to_the_next() {
    let mut rows = ["2024-03-04,00:00,05:59,1", "2024-03-04,05:59,24:00,2"];
    for _ in ["oldest first", "newest first"] {
        let text = format!("Date,From,To,Flow\n{}\n", rows.join("\n"));
        let log = log(&text, &Options::default());
        let rates = Vec::from_iter(log.stretches().map(|stretch| stretch.rate));
        assert_eq!(rates, [Some(1.0), Some(2.0)], "{text}");
        rows.reverse();
    }
}

#[test]
fn a_gap_after_midnight_stays_there_if_the_newest_row_is_first() {
    let mut rows = [
        "00:00,08:00,1",
        "08:00,16:00,2",
        "16:00,24:00,3",
        "00:00,04:00,4",
        "08:00,16:00,5",
    ];
    for _ in ["oldest first", "newest first"] {
        let text = format!("From,To,Flow\n{}\n", rows.join("\n"));
        assert_eq!(
            stretches_in(&text, &Options::default()),
            "time 0: 8@1 8@2 8@3 4@4 4@? 8@5",
            "{text}"
        );
        rows.reverse();
    }
}

#[test]
fn a_row_may_end_after_midnight_but_not_before_it_starts() {
    let text = "Date,Start,End,Flow\n2024-03-04,00:00,08:00,1\n2024-03-04,08:00,00:00,2\n";
    assert_eq!(
        stretches_in(text, &Options::default()),
        "2024-03-04 00:00: 8@1 16@2"
    );
    let backwards = "Start,End,Flow\n2024-03-04 06:00,2024-03-02 08:00,1\n\
                     2024-03-04 08:00,2024-03-04 09:00,2\n";
    assert_eq!(
        refusal(backwards, &Options::default()),
        "row 2: it ends before it starts"
    );
}

#[test]
fn values_alone_need_an_interval_and_keep_their_places() {
    assert!(refusal("1\n2\n3\n1\n", &Options::default()).contains("`demand.interval`"));
    let spaced = with(|options| {
        options.interval = Some(number("12"));
        options.period = Some(number("24"));
    });
    assert_eq!(
        stretches_in("  1\n  2\n  3\n  1\n", &spaced),
        "time 0: 12@1 12@2 12@3 12@1"
    );
    for text in ["1\nNaN\n3\n1\n", "1\n\n3\n1\n", "Flow\n1\n\"\"\n3\n1\n"] {
        assert_eq!(
            stretches_in(text, &spaced),
            "time 0: 12@1 12@? 12@3 12@1",
            "{text:?}"
        );
    }
    assert!(refusal("0,5\n1,25\n", &spaced).contains("`demand.decimal`"));
    let mut with_commas = spaced.clone();
    with_commas.decimal = Some(',');
    assert_eq!(
        stretches_in("0,5\n1,25\n", &with_commas),
        "time 0: 12@0.5 12@1.25"
    );
    assert_eq!(
        stretches_in("NaN\n2\n3\n1\n", &spaced),
        "time 0: 12@? 12@2 12@3 12@1"
    );
}
