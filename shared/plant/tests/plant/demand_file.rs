//! Demand from CSV: each form that is accepted, beside those that are too unclear to be.

use pumpsynth_plant::{Model, ModelError, Place, Source};
use pumpsynth_qe::readable;

/// A first line like `period = 9` goes into the model.
fn read(csv: &str) -> Result<Model, ModelError> {
    let (period, csv) = csv
        .split_once('\n')
        .filter(|(first, _)| first.starts_with("period"))
        .unwrap_or(("", csv));
    let text = format!(
        "tank = {{ min = 0, max = 10 }}
         pump = {{ rate = 2, activations = 1, min_on = 1, min_off = 1 }}
         [demand]
         csv = 'd.csv'
         {period}"
    );
    let mut source = Source::new(&text);
    assert_eq!(source.demand_file().as_deref(), Some("d.csv"));
    source.demand = Some(csv);
    Model::read(&source)
}

fn segments(model: &Model) -> String {
    let each: Vec<_> = model
        .demand()
        .iter()
        .map(|s| format!("{}@{}", readable(&s.until), readable(&s.rate)))
        .collect();
    each.join(" ")
}

#[test]
fn many_ways_to_write_one_demand() {
    for csv in [
        "until,rate\n2,0\n6.5,1.25\n",
        "RATE\tEnd Time\n0\t2\n1,25\t6,5",
        "Demand, time series\n\n\nDuration (h);Note;Flow [m3/h]\n\
         2;night;0\n;;\n4,5;\"a;b\";1,25\n",
        "period = 6.5\nsep=;\nTime, h;Rate, l/h\n0;0\n2;1,25\n6,5;\n",
        "from,to,demand\n00:00,02:00,0\n02:00,06:30,1.25\n",
        "start_time|duration|consumption\n0|2|0\n2|4.5|1.25",
        "period = 6.5\nTime,Demand\n12:00 AM,0\n2:00:00 am,1.25\n",
        "period = 6.5\nDate,Timestamp,Demand\n\
         Mon,2026-03-01 00:00,0\nMon,2026-03-01 02:00,1.25\nMon,2026-03-01 06:30,0\n",
        " until , rate ,\n h , m3/h ,\n# night\n \"2\" , '0 ,\n\"6,5\",\"1,25\",\n",
        "Id,EndTime,DemandRate,Demand zone\n1,2e0,0.0,north\n2,=\"6.5\",5/4,south\n",
        "until,rate,note\n-,-\n2,0\n,,checked\n6.5,1.25\n",
        "until,rate\n2,0\n6.5,1.25\nTotal,5.625\n",
        "Time (end);Rate\n2;0\n6,5;1,250\n",
    ] {
        let model = read(csv).unwrap_or_else(|error| panic!("{csv:?}: {error}"));
        assert_eq!(
            (segments(&model).as_str(), model.warnings()),
            ("2@0 6.5@1.25", vec![]),
            "{csv:?}"
        );
    }
}

#[test]
fn spacing_midnight_and_thousands() {
    for (csv, expected) in [
        ("time,rate\n0,1\n0.5,2\n1,3\n", "0.5@1 1@2 1.5@3"),
        ("period = 4\ntime,rate\n0,1\n1,2\n", "1@1 4@2"),
        ("until,rate\n12:20,1\n00:00,2\n", "37/3@1 24@2"),
        ("time,rate\n00:00,1\n12:00,3\n24:00,1\n", "12@1 24@3"),
        ("until,rate\n1,1.250\n", "1@1.25"),
        (
            "until,rate\n1,\"1,250\"\n2,\"2,500.5\"\n",
            "1@1250 2@2500.5",
        ),
        ("until;rate\n1;1.250\n2;2.500,5\n", "1@1250 2@2500.5"),
        (
            "until;rate\n1;1\u{a0}250,5\n2;1'000'000\n",
            "1@1250.5 2@1000000",
        ),
    ] {
        assert_eq!(
            read(csv).as_ref().map(segments).as_deref(),
            Ok(expected),
            "{csv:?}"
        );
    }
}

#[test]
fn what_is_ambiguous_or_wrong_names_its_row_and_its_cause() {
    for (csv, row, cause) in [
        ("2,0\n4,1\n", 1, "no header names both"),
        ("Title\n\nwhen,rate\n2,0\n", 3, "no header names both"),
        ("until,rate\n", 1, "no rows"),
        (
            "until,rate,demand\n2,0,1\n",
            1,
            "\"rate\" and \"demand\" could each be the rate",
        ),
        (
            "until,rate\n2,0\n\n4,1,2\n",
            4,
            "more cells than the header",
        ),
        (
            "until,rate,note\n2,0,\"night\n4,1,day\n",
            2,
            "a quote opens",
        ),
        ("until;rate\n2;1,200\n", 2, "may mean 1200 or 1.200"),
        ("until;rate\n2;1.200\n", 2, "may mean 1200 or 1.200"),
        (
            "until,rate\n2,0.5\n4,\"1,200\"\n",
            3,
            "may mean 1200 or 1.200",
        ),
        ("until,rate\n2,\n4,1\n", 2, "the rate is missing"),
        ("until,rate\n2,1\n#REF!,1\n", 3, "not a number"),
        ("until,rate\n2,NaN\n", 2, "not a finite number"),
        ("until,rate\n2,−1\n", 2, "never negative"),
        ("until,rate\n2,1e999\n", 2, "out of range"),
        ("until,rate\n2,1\nLater,1\n", 3, "\"Later\" is not a number"),
        ("until,rate\n2,1\n2,3\n", 3, "from 2 to 2"),
        ("duration,rate\n2,1\n0,3\n", 3, "from 2 to 2"),
        ("until,rate\n06:75,1\n", 2, "not a clock time"),
        ("time,rate\n1,1\n2,3\n", 2, "head the column `until`"),
        ("time,rate\n0,1\n", 2, "set `demand.period`"),
        ("time,rate\n0,1\n2,3\n5,1\n", 4, "not evenly spaced"),
        ("time,rate\n0,1\n2,3\n1,1\n", 4, "in order of time"),
        (
            "time,rate\n00:00,1\n12:00,3\n24:00,2\n",
            4,
            "24:00 may end the cycle",
        ),
        (
            "period = 2\ntime,rate\n0,1\n2,3\n",
            3,
            "ends the cycle at 2",
        ),
        (
            "time,rate\n1/3/26 00:00,1\n2/3/26 06:00,3\n",
            3,
            "the date changes",
        ),
        (
            "start,end,rate\n0,2,1\n3,4,1\n",
            3,
            "the row before ends at 2",
        ),
        (
            "until,duration,rate\n2,2,1\n5,2,1\n",
            3,
            "its duration is 2",
        ),
    ] {
        let error = read(csv).expect_err(csv);
        assert!(
            error.message.starts_with(&format!("row {row}: ")) && error.message.contains(cause),
            "{csv:?}: {error}"
        );
        assert!(matches!(error.place, Place::Demand(_)));
    }
    assert!(
        read("period = 5\nuntil,rate\n4,1\n")
            .unwrap_err()
            .message
            .contains("`demand.period` must be where the demand ends, 4")
    );
    assert!(
        read("period = 4\nsegments = []").is_err()
            && read("").unwrap_err().message.contains("empty")
    );
}

#[test]
fn a_choice_is_never_silent() {
    for (csv, warning) in [
        (
            "until,rate error,rate\n2,9,1\n",
            "the rate was read from \"rate\"",
        ),
        (
            "Duration (min),Rate (l/s)\n2,1\n",
            "times in minutes but its rate over seconds",
        ),
        (
            "End,Rate (l/s)\n02:00,1\n",
            "times in hours but its rate over seconds",
        ),
    ] {
        let model = read(csv).unwrap();
        assert!(
            segments(&model) == "2@1" && model.warnings()[0].contains(warning),
            "{csv:?}"
        );
    }
}
