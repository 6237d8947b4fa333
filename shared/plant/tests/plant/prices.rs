//! Tariffs by day and month, fees, and files of dated prices, from the model file and back.

use pumpsynth_plant::{DatedPrice, LogOptions, Model, Moment, Policy, Source, TariffStep};
use pumpsynth_qe::{parse_number, readable};

const PLANT: &str = "
    tank = { min = 0, max = 100 }
    pump = { rate = 9, power = 20, activations = 2, min_on = 1, min_off = 1 }
    guard.factor = 1.2
    demand.segments = [{ until = '24:00', rate = 2 }]
";
const CALENDAR: &str = "cost.tariff = [
    { until = '07:00', price = 0.1 },
    { until = '24:00', price = 0.1, days = 'Sat-Sun' },
    { until = '24:00', price = 0.24, days = 'Mon-Fri', months = 'Oct-May' },
    { until = '24:00', price = 0.38, days = 'Mon-Fri', months = 'Jun-Sep' },
]";
const DATED: &str = "
    units.power = 'kW'
    cost.prices = 'p.csv'
    cost.zone = 'Europe/Berlin'
    cost.tariff = [{ until = '06:30', price = 0.01 }, { until = '24:00', price = 0.02 }]
";

/// Every model that is read must also come back from its stored keys.
fn read(keys: &str, prices: &str) -> Result<Model, String> {
    let text = format!("{PLANT}{keys}");
    let mut source = Source::new(&text);
    source.prices = Some(prices);
    let model = Model::read(&source).map_err(|error| error.message)?;
    let stored: Model = serde_json::from_value(serde_json::to_value(&model).unwrap()).unwrap();
    assert_eq!(stored, model);
    assert_eq!(Model::read(&Source::new(&model.to_toml())).unwrap(), model);
    Ok(model)
}

fn shown(steps: &[TariffStep]) -> String {
    let step = |step: &TariffStep| format!("{}@{}", readable(&step.until), readable(&step.price));
    Vec::from_iter(steps.iter().map(step)).join(" ")
}

fn at(text: &str) -> Moment {
    Moment::parse(text).unwrap()
}

/// Two weeks of January 2024 in UTC. In Berlin they begin on a Monday, and a megawatt-hour costs
/// 100 in the first and 200 in the second, but nothing on Sundays.
fn two_weeks() -> String {
    let row = |hour: i64| {
        let start = Moment::from_millis(at("2023-12-31 23:00").millis() + hour * 3_600_000);
        let price = if hour / 24 % 7 == 6 {
            0
        } else {
            100 + hour / 168 * 100
        };
        format!("{start}Z,{price}\n")
    };
    format!(
        "Start,Price (EUR/MWh)\n{}",
        String::from_iter((0..336).map(row))
    )
}

#[test]
fn a_calendar_gives_the_price_of_each_date_and_a_mean_day() {
    let model = read(CALENDAR, "").unwrap();
    assert_eq!(model.policy(), Policy::Levels);
    let prices = model.cost().prices().unwrap();
    assert!(prices.has_days() && prices.has_months() && !prices.has_file());
    assert!(shown(&prices.week(Some(5))).ends_with("103@0.1 120@0.24 168@0.1"));
    assert!(shown(&prices.week(Some(7))).ends_with("103@0.1 120@0.38 168@0.1"));
    // Five days in seven cost 0.14 more, and 122 days in 365 as much again.
    assert_eq!(shown(&model.cost().tariff), "7@0.1 24@0.2334246");
}

#[test]
fn a_file_with_days_is_the_same_calendar_and_needs_levels_too() {
    let file = "From,Until,Price,Days,Months\n00:00,07:00,0.1,,\n07:00,24:00,0.1,Sat-Sun,\n\
                07:00,24:00,0.24,Mon-Fri,Oct-May\n07:00,24:00,0.38,Mon-Fri,Jun-Sep\n";
    assert_eq!(read("cost.csv = 'p.csv'", file), read(CALENDAR, ""));
    for keys in ["cost.csv = 'p.csv'", CALENDAR, DATED] {
        let refusal = read(&format!("control.policy = 'plan'\n{keys}"), file).unwrap_err();
        assert!(refusal.contains("needs the policy \"levels\""), "{refusal}");
    }
}

#[test]
fn the_rows_must_cover_every_kind_of_day() {
    for (from, to, cause) in [
        (
            "'Sat-Sun'",
            "'Sat'",
            "must cover the day, but is 7 (among the rows for Sun)",
        ),
        (
            "'Oct-May'",
            "'Sep-May'",
            "later than 24, because prices go in order of time",
        ),
        (
            "'Sat-Sun'",
            "'Holidays'",
            "`cost.tariff[2].days` must name days",
        ),
        ("'Jun-Sep'", "6", "`cost.tariff[4].months` must name months"),
    ] {
        let refusal = read(&CALENDAR.replace(from, to), "").unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
    let weekdays = "cost.tariff = [{ until = 24, price = 1, days = ['Mon', 'Tue-Fri'] }]";
    assert!(
        read(weekdays, "")
            .unwrap_err()
            .contains("no row for Sat-Sun")
    );
    let text = PLANT.replace("'24:00'", "20") + CALENDAR;
    let refusal = Model::read(&Source::new(&text)).unwrap_err().message;
    assert!(refusal.contains("needs a period of a day"), "{refusal}");
}

#[test]
fn a_plan_keeps_only_the_sum_of_a_file_and_its_fee() {
    let keys =
        "cost = { csv = 'p.csv', tariff = [{ until = 6, price = 1 }, { until = 24, price = 4 }] }";
    let file = "Until,Price\n12,10\n24,20\n";
    let plan = read(keys, file).unwrap();
    assert_eq!(shown(&plan.cost().tariff), "6@11 12@14 24@24");
    assert!(plan.cost().prices().is_none());
    let levels = read(&format!("control.policy = 'levels'\n{keys}"), file).unwrap();
    assert_eq!(levels.cost().tariff, plan.cost().tariff);
    let (_, fee) = &levels.cost().prices().unwrap().kinds()[0];
    assert_eq!(shown(fee), "6@1 24@4");

    let unlike = read(keys, "Until,Price\n24,0.002\n").unwrap().warnings();
    assert!(
        unlike
            .iter()
            .any(|warning| warning.contains("must be in one unit"))
    );
}

#[test]
fn dated_prices_give_their_means_between_the_dates() {
    let model = read(DATED, &two_weeks()).unwrap();
    assert_eq!(model.units().currency(), Some("EUR"));
    let week = model.cost().prices().unwrap().week(None);
    assert!(shown(&week).ends_with("126.5@0.16 144@0.17 150.5@0.01 168@0.02"));

    // Days of the week that have no prices take the mean of the others.
    let one_day = format!("{DATED}cost.from = 2024-01-08\ncost.until = 2024-01-09");
    let model = read(&one_day, &two_weeks()).unwrap();
    assert_eq!(shown(&model.cost().tariff), "6.5@0.21 24@0.22");
    let half = one_day.replace("2024-01-09", "'2024-01-08 12:00'");
    assert!(
        read(&half, &two_weeks())
            .unwrap_err()
            .contains("no price at 12:00")
    );
}

#[test]
fn another_file_is_read_with_the_same_keys_and_units_but_no_dates() {
    let keys = format!("units.time = 'min'\n{DATED}cost.until = 2024-01-02");
    let model = read(&keys, &two_weeks()).unwrap();
    assert_eq!(shown(&model.cost().tariff), "390@11/6000 1440@0.002");

    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("two-weeks.csv");
    std::fs::write(&path, two_weeks()).unwrap();
    let steps = model
        .read_prices(&path, &LogOptions::default())
        .unwrap()
        .steps;
    assert_eq!(steps.len(), 336);
    let expected = DatedPrice {
        start: at("2024-01-08 06:00"),
        millis: 3_600_000,
        price: Some(parse_number("20/6000").unwrap()),
    };
    assert_eq!(steps[174], expected);
}
