//! Workbooks that other programs wrote; see `data/make.py`.

use std::path::Path;

use pumpsynth_logs::{Cycle, Error, File, Log, Options, Subject};

use crate::support::{number, steps, stretches, with};

fn open(name: &str, options: &Options) -> Result<File<'static>, Error> {
    File::open(
        &Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/data")
            .join(name),
        options,
    )
}

#[test]
fn a_log_is_found_beside_a_sheet_of_notes() {
    let options = Options::default();
    for name in ["log.xlsx", "log-1904.xlsx", "log.ods"] {
        let log = Log::read(&open(name, &options).unwrap(), &options).unwrap();
        assert_eq!(
            stretches(&log),
            "2024-03-04 00:00: 12@1.125 12@9 12@? 12@8 12@0.3 12@7",
            "{name}"
        );
        assert_eq!(log.interpretation().sheet.as_deref(), Some("Flow"));
    }
}

#[test]
fn prices_have_times_of_day() {
    let options = with(|options| {
        options.subject = Subject::Prices;
        options.period = Some(number("24"));
    });
    for name in ["prices.xlsx", "prices.ods"] {
        assert_eq!(
            steps(&Cycle::read(&open(name, &options).unwrap(), &options).unwrap()),
            "6.5@-0.02 24@0.215"
        );
    }
}

#[test]
fn two_sheets_with_tables_are_asked_about() {
    let refusal = open("two-meters.xlsx", &Options::default())
        .err()
        .unwrap()
        .message;
    assert!(refusal.contains("\"North\" and \"South\"") && refusal.contains("`demand.sheet`"));
    let south = with(|options| options.sheet = Some("south".into()));
    assert_eq!(
        steps(&Cycle::read(&open("two-meters.xlsx", &south).unwrap(), &south).unwrap()),
        "12@1 24@2"
    );
}

#[test]
fn a_workbook_that_is_cut_short_is_refused() {
    for whole in [
        &include_bytes!("../data/log.xlsx")[..],
        include_bytes!("../data/log.ods"),
    ] {
        let refusal = File::from_bytes(&whole[..whole.len() / 2], &Options::default())
            .err()
            .unwrap();
        assert!(refusal.message.contains("damaged"));
    }
}
