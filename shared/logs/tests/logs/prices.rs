//! Prices in the forms that markets export. Every sample is made up.

use pumpsynth_exact::readable;
use pumpsynth_logs::{Calendar, Cycle, File, Moment, Options, PriceSeries, Stamps, Subject, Zone};

use crate::support::{number, steps, with};

const HOUR: i64 = Moment::DAY / 24;

/// The hour on the clock at which each period of a day begins, in Central Europe.
fn hours_of(date: &str) -> Vec<u32> {
    match date {
        "2024-03-31" => (0..2).chain(3..24).collect(),
        "2024-10-27" => (0..3).chain(2..24).collect(),
        _ => (0..24).collect(),
    }
}

/// One hour of a sample. Its price is its number in the day, from 1.
struct Hour {
    /// The year, the month and the day.
    date: Vec<&'static str>,
    clock: u32,
    number: usize,
    unix: i64,
}

impl Hour {
    fn iso(&self) -> String {
        self.date.join("-")
    }

    fn dotted(&self) -> String {
        format!("{}.{}.{}", self.date[2], self.date[1], self.date[0])
    }

    fn utc(&self) -> Moment {
        Zone::named("UTC").unwrap().wall(1000 * self.unix)
    }
}

/// An ordinary day and one on which the clock changes, with the Unix time at which they begin.
const SPRING: ([&str; 2], i64) = (["2024-03-30", "2024-03-31"], 1_711_753_200);
const AUTUMN: ([&str; 2], i64) = (["2024-10-26", "2024-10-27"], 1_729_893_600);

fn hours((dates, start): ([&'static str; 2], i64)) -> Vec<Hour> {
    let mut hours = Vec::new();
    for date in dates {
        for (index, clock) in hours_of(date).into_iter().enumerate() {
            hours.push(Hour {
                date: date.split('-').collect(),
                clock,
                number: index + 1,
                unix: start + 3600 * hours.len() as i64,
            });
        }
    }
    hours
}

fn in_kilowatts(change: impl FnOnce(&mut Options)) -> Options {
    with(|options| {
        options.subject = Subject::Prices;
        options.watt_hours = Some(number("1000"));
        change(options);
    })
}

fn series(text: &str, options: &Options) -> Result<PriceSeries, String> {
    PriceSeries::read(&File::from_text(text), options).map_err(|error| error.message)
}

fn cycle(text: &str, options: &Options) -> Result<Cycle, String> {
    let mut options = options.clone();
    options.subject = Subject::Prices;
    options.period = Some(number("24"));
    Cycle::read(&File::from_text(text), &options).map_err(|error| error.message)
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(read: Result<T, String>, cause: &str) {
    let message = read.unwrap_err();
    assert!(message.contains(cause), "{message}");
}

/// Both changes of the clock are read hour for hour, with prices for a megawatt-hour converted.
#[track_caller]
fn assert_read(header: &str, row: impl Fn(&Hour) -> String, options: &Options) {
    for season in [SPRING, AUTUMN] {
        let hours = hours(season);
        let text = format!(
            "{header}\n{}",
            Vec::from_iter(hours.iter().map(&row)).join("\n")
        );
        let series = series(&text, options).unwrap_or_else(|cause| panic!("{cause}\n{text}"));
        let found = series
            .steps
            .iter()
            .map(|step| (step.start.to_string(), step.millis, step.price.clone()));
        let expected = hours.iter().map(|hour| {
            let start = format!("{} {:02}:00", hour.iso(), hour.clock);
            (start, HOUR, Some(number(&format!("{}/1000", hour.number))))
        });
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected), "{text}");
        assert_eq!(series.interpretation.warnings, [""; 0]);
    }
}

fn column(name: &str) -> Options {
    in_kilowatts(|options| options.column = Some(name.into()))
}

#[test]
fn entso_e_has_ranges_and_an_empty_row_for_the_skipped_hour() {
    let row = |hour: &Hour| {
        let (date, clock) = (hour.dotted(), hour.clock);
        let range = |from: u32| format!("\"{date} {from:02}:00 - {date} {:02}:00\"", from + 1);
        let skipped = (clock == 3 && hour.number == 3).then(|| format!("{},\"\",\"\"\n", range(2)));
        format!(
            "{}{},\"{}.00\",\"EUR\"",
            skipped.unwrap_or_default(),
            range(clock),
            hour.number
        )
    };
    let header = r#""MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|XX""#;
    assert_read(header, row, &in_kilowatts(|_| {}));
    assert_read(
        header,
        row,
        &in_kilowatts(|it| it.zone = Zone::named("Europe/Paris")),
    );
}

#[test]
fn smard_has_a_column_for_each_area_and_may_garble_an_end() {
    let row = |hour: &Hour| {
        let date = hour.dotted();
        let end_date = if hour.clock == 1 && date == "31.03.2024" {
            "30.03.2024"
        } else {
            &date
        };
        format!(
            "{date} {:02}:00;{end_date} {:02}:00;{},00;7,50",
            hour.clock,
            hour.clock + 1,
            hour.number
        )
    };
    let header =
        "Datum von;Datum bis;Nord [€/MWh] Originalauflösungen;Süd [€/MWh] Originalauflösungen";
    assert_read(header, row, &column("Nord"));
}

#[test]
fn nord_pool_has_ranges_of_hours_and_its_unit_in_a_title() {
    let row = |hour: &Hour| {
        let date = hour.dotted().replace('.', "-");
        format!(
            "{date};{:02}\u{a0}-\u{a0}{:02};9,5;{},00",
            hour.clock,
            (hour.clock + 1) % 24,
            hour.number
        )
    };
    assert_read(
        "Prices in DKK/MWh;;;\nLast updated in 2024;;;\n;Hours;SYS;DK1",
        row,
        &column("DK1"),
    );
}

#[test]
fn energinet_and_pjm_have_two_clocks_and_a_row_for_each_area() {
    let row = |hour: &Hour| {
        let times = format!("{};{} {:02}:00", hour.utc(), hour.iso(), hour.clock);
        format!("{times};DK1;{},000000\n{times};DK2;3,500000", hour.number)
    };
    let header = "HourUTC;HourDK;PriceArea;SpotPriceEUR";
    let mut options = in_kilowatts(|options| options.price_unit = Some("EUR/MWh".into()));
    let text = format!(
        "{header}\n{}",
        Vec::from_iter(hours(SPRING).iter().map(row)).join("\n")
    );
    assert_refused(
        series(&text, &options),
        r#""DK1" and "DK2", each with its own prices; name one in `cost.tag`"#,
    );
    options.tag = Some("DK1".into());
    assert_read(header, row, &options);
    options.zone = Zone::named("Europe/Copenhagen");
    assert_read(header, row, &options);
}

#[test]
fn gme_and_omie_number_the_hours_of_each_day() {
    let gme = |hour: &Hour| {
        format!(
            "{};{};{},0;8,5",
            hour.date.concat(),
            hour.number,
            hour.number
        )
    };
    assert_read("Data;Ora;PUN (€/MWh);NORD (€/MWh)", gme, &column("PUN"));

    let omie = |hour: &Hour| {
        format!(
            "{};{};8.5;{}.00;",
            hour.date.join(";"),
            hour.number,
            hour.number
        )
    };
    let mut options = column("6");
    options.price_unit = Some("EUR/MWh".into());
    assert_read("MARGINALPDBC;", omie, &options);
}

#[test]
fn awattar_and_octopus_are_in_utc() {
    let awattar = |hour: &Hour| {
        format!(
            "{}000,{}000,{},Eur/MWh",
            hour.unix,
            hour.unix + 3600,
            hour.number
        )
    };
    let header = "start_timestamp,end_timestamp,marketprice,unit";
    assert_read(
        header,
        awattar,
        &in_kilowatts(|it| it.zone = Zone::named("Europe/Vienna")),
    );
    let text = format!(
        "{header}\n{}",
        Vec::from_iter(hours(SPRING).iter().map(awattar)).join("\n")
    );
    let warnings = series(&text, &in_kilowatts(|_| {}))
        .unwrap()
        .interpretation
        .warnings;
    assert!(warnings[0].contains("in UTC") && warnings[0].contains("`cost.zone`"));

    let octopus = |hour: &Hour| format!("{},{}.{}", hour.utc(), hour.number / 10, hour.number % 10);
    let unmarked = in_kilowatts(|it| it.zone = Zone::named("UTC to Europe/Berlin"));
    assert_read("Period from,Import price (p/kWh)", octopus, &unmarked);
}

#[test]
fn times_in_one_zone_are_moved_to_another_through_the_repeated_hour() {
    // London's clock goes back at the same moment, from 02:00 to 01:00.
    let london = Zone::named("Europe/London").unwrap();
    let row = |hour: &Hour| format!("{},{}", london.wall(1000 * hour.unix), hour.number);
    let zone = |name: &str| in_kilowatts(|options| options.zone = Zone::named(name));
    assert_read("Time,EUR/MWh", row, &zone("Europe/London to Europe/Rome"));
    assert_read("Time (Europe/London),EUR/MWh", row, &zone("Europe/Rome"));
}

#[test]
fn hours_may_run_across_the_columns() {
    let across =
        |cell: &dyn Fn(u32) -> String, count: u32| Vec::from_iter((1..=count).map(cell)).join(";");
    let numbers = |count| across(&|hour| hour.to_string(), count);
    let prices = |count| across(&|hour| format!("{hour},00"), count);
    let one_day = format!(
        "Mercado;Emisión :26/10/2024 - 13:00;;27/10/2024;Precios;;\n\n;{};\nPrecio (EUR/MWh);{};\n\
         Energía (MWh);{};\n;;;",
        numbers(25),
        prices(25),
        across(&|_| "900,5".into(), 25)
    );
    let days = format!(
        "Date;{}\n2024-10-26;{};\n2024-10-27;{}",
        across(&|hour| format!("H{hour:02}"), 25),
        prices(24),
        prices(25)
    );
    let options = in_kilowatts(|options| options.price_unit = Some("EUR/MWh".into()));
    let [one_day, days] = [one_day, days].map(|text| series(&text, &options).unwrap().steps);
    assert_eq!(one_day, days[24..]);
    let starts = Vec::from_iter(
        one_day
            .iter()
            .map(|step| (step.start.millis() % Moment::DAY / HOUR) as u32),
    );
    assert_eq!(starts, hours_of("2024-10-27"));
    assert_eq!(one_day[24].price, Some(number("0.025")));
}

#[test]
fn numbered_periods_may_become_quarters_but_a_cut_day_is_not_stretched() {
    let day = |date: &str, count: u32| {
        String::from_iter((1..=count).map(|it| format!("{date},{it},0.1\n")))
    };
    let text = [
        "Date,Period,Price\n".into(),
        day("2025-09-30", 24),
        day("2025-10-01", 96),
        day("2025-10-02", 24),
    ];
    let options = in_kilowatts(|_| {});
    let steps = series(&text.concat(), &options).unwrap().steps;
    assert_eq!([steps[23].millis, steps[24].millis], [HOUR, HOUR / 4]);
    assert_eq!(steps[steps.len() - 1].start.to_string(), "2025-10-02 05:45");

    let with_header = |rows: String| text[0].clone() + &rows;
    assert_refused(
        series(&with_header(day("2025-10-02", 30)), &options),
        "`cost.interval`",
    );
    let too_long = with_header(day("2025-06-01", 24) + &day("2025-06-02", 25));
    assert_refused(
        series(&too_long, &options),
        "row 50: period 25 lies past the end",
    );
}

/// A day of hourly prices after some date, without those of some hours.
fn day_without(header: &str, date: &str, missing: std::ops::Range<u32>) -> String {
    let hours = (0..24).filter(|hour| !missing.contains(hour));
    let rows = hours.map(|hour| format!("{date}{hour:02}:00,{}\n", 50 + hour));
    format!("{header}\n{}", String::from_iter(rows))
}

#[test]
fn a_hole_is_named_and_never_filled() {
    let mut options = Options::default();
    let dated = day_without("Start,Price", "2024-06-06 ", 1..6);
    let hole = "no price from 2024-06-06 01:00 until 2024-06-06 06:00";
    assert_refused(cycle(&dated, &options), hole);
    let undated = day_without("Start,Price", "", 1..6);
    assert_refused(cycle(&undated, &options), "no price from 1 until 6");
    let read = series(&dated, &options).unwrap();
    assert_eq!(
        (read.steps[1].millis, &read.steps[1].price),
        (5 * HOUR, &None)
    );
    assert!(read.interpretation.warnings[0].contains(hole));

    options.max_gap = Some(number("6"));
    for text in [dated, undated] {
        assert!(steps(&cycle(&text, &options).unwrap()).starts_with("6@50 7@56"));
    }
}

#[test]
fn an_hour_is_a_change_of_the_clock_only_where_the_zone_has_one() {
    let text = day_without("Start,Price", "2024-03-10 ", 2..3);
    let in_zone = |name: &str| cycle(&text, &with(|options| options.zone = Zone::named(name)));
    assert!(steps(&in_zone("America/Chicago").unwrap()).starts_with("1@50 3@51 4@53"));
    assert_refused(in_zone("Europe/Rome"), "no price from 2024-03-10 02:00");
}

#[test]
fn one_cycle_has_the_mean_of_an_hour_that_comes_twice() {
    let rows = hours(AUTUMN)
        .into_iter()
        .map(|it| format!("{},{},{}\n", it.iso(), it.number, it.number));
    let text = format!("Date,Hour,Price\n{}", String::from_iter(rows));
    assert_refused(cycle(&text, &Options::default()), "`cost.from`");
    let last_day = with(|options| options.from = Moment::parse("2024-10-27"));
    assert!(steps(&cycle(&text, &last_day).unwrap()).starts_with("1@1 2@2 3@3.5 4@5"));
}

#[test]
fn a_day_from_one_until_midnight_may_be_stamped_at_its_ends() {
    let text = day_without("Time,Price", "2024-06-06 ", 0..1) + "2024-06-07 00:00,9\n";
    assert_refused(cycle(&text, &Options::default()), "`cost.stamps`");
    let ends = with(|options| options.stamps = Some(Stamps::End));
    assert!(steps(&cycle(&text, &ends).unwrap()).starts_with("1@51 2@52"));
}

#[test]
fn units_are_converted_exactly_or_asked_about() {
    let price = |heading: &str, value: &str, options: &Options| {
        let cycle = cycle(&format!("Until;{heading}\n24;{value}\n"), options)?;
        Ok::<_, String>(readable(&cycle.steps[0].value))
    };
    let kilowatts = in_kilowatts(|_| {});
    for (heading, value) in [
        ("Price (EUR/MWh)", "215"),
        ("Preis (ct/kWh)", "21,5"),
        ("Rate (p per kWh)", "21.5"),
        ("Price", "21.5 p/kWh"),
        ("Price", "0.2150"),
    ] {
        assert_eq!(
            price(heading, value, &kilowatts).as_deref(),
            Ok("0.215"),
            "{heading}"
        );
    }
    let megawatts = in_kilowatts(|options| options.watt_hours = Some(number("1000000")));
    assert_eq!(
        price("Price (ct/kWh)", "21.5", &megawatts).as_deref(),
        Ok("215")
    );
    let in_pence = in_kilowatts(|options| options.currency = Some("p".into()));
    assert_eq!(
        price("Price (£/MWh)", "215", &in_pence).as_deref(),
        Ok("21.5")
    );

    assert_refused(price("Price", "215", &kilowatts), "`cost.unit`");
    assert_refused(price("Price", "0.21", &megawatts), "`cost.unit`");
    assert_refused(price("Price (mills/kWh)", "2", &kilowatts), "`cost.unit`");
    let scaled = in_kilowatts(|options| options.scale = Some(number("0.001")));
    assert_refused(price("Price (EUR/MWh)", "215", &scaled), "twice");
    let dated = day_without("Start,Price (EUR/MWh)", "2024-06-06 ", 0..0);
    assert_refused(series(&dated, &Options::default()), "`units.power`");
}

#[test]
fn a_tariff_has_a_cycle_for_each_kind_of_day() {
    let read = |text: &str| {
        let calendar = Calendar::read(&File::from_text(text), &in_kilowatts(|_| {}));
        calendar.map_err(|error| error.message)
    };
    let text = "From,Price,Days,Months\n00:00,0.1,,\n07:00,0.2,Mon-Fri,Oct-May\n07:00,0.3,Weekdays,Jun-Sep\n";
    let kinds = read(text)
        .unwrap()
        .unwrap()
        .kinds
        .into_iter()
        .map(|(kind, steps)| {
            format!(
                "{} {}: {}",
                kind.days(),
                kind.months(),
                readable(&steps[steps.len() - 1].value)
            )
        });
    let expected = [
        "Mon-Fri Jan-May, Oct-Dec: 0.2",
        "Sat-Sun Jan-Dec: 0.1",
        "Mon-Fri Jun-Sep: 0.3",
    ];
    assert_eq!(Vec::from_iter(kinds), expected);

    assert_refused(
        read("Until,Price,Days\n24,0.1,Mon-Fri\n24,0.2,Sat\n"),
        "no row holds on Sun",
    );
    assert_refused(
        read("Until,Price,Days\n24,0.1,Mon-Fri\n24,0.2,Feiertag\n"),
        "row 3",
    );
    assert!(
        read("Until,Price,Days\n24,0.1,Mon\n168,0.2,Tue-Sun\n")
            .unwrap()
            .is_none()
    );
}
