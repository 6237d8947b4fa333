//! Random plants with every key: the enumeration, `verify` and `simulate`, each against a direct
//! reading of the model on its own clock.

use fastrand::Rng;
use num_traits::Zero;
use pumpsynth_plant::{Controller, Document, Limit, Model, Noise, Requirement, Source, Trial};
use pumpsynth_qe::{Budget, Int, Rational};

use crate::random::{allowance, fraction, latest_switch};

const PERIOD: i32 = 8;

fn plant(rng: &mut Rng) -> Model {
    let mut pick = |choices: &[&str]| rng.choice(choices).unwrap().to_string();
    let mut limit = || {
        let times = ["0", "1", "2.5", "4", "6", "8"];
        let sides = pick(&["min = 3", "min = 4.5", "max = 9", "min = 2, max = 10"]);
        format!(
            "{{ from = {}, until = {}, {sides} }}",
            pick(&times),
            pick(&times)
        )
    };
    let limits = [limit(), limit()].join(", ");
    let rates = [
        "0",
        "0.5",
        "1",
        "1.5",
        "1, low = 0.9",
        "0, high = 0.1",
        "2.5, low = 2.4, high = 2.7",
    ];
    let prices = ["-1", "0", "1", "3"];
    let text = format!(
        "tank = {{ min = 1, max = 12, limits = [{limits}] }}
         pump = {{ rate = {}, power = 2, activations = {}, min_on = 0.5, min_off = 0.5 }}
         demand.segments = [
             {{ until = 2, rate = {} }},
             {{ until = 5, rate = {} }},
             {{ until = {PERIOD}, rate = {} }},
         ]
         cycle.start = {}
         [uncertainty]
         demand_share = {}
         pump_rate = {}
         volume = 0.05
         time = 0.01
         margin = {}
         [cost]
         tariff = [{{ until = 3, price = {} }}, {{ until = {PERIOD}, price = {} }}]
         start = {}
         volume = {}",
        pick(&["2", "3", "4"]),
        pick(&["1", "2", "2"]),
        pick(&rates),
        pick(&rates),
        pick(&rates),
        pick(&["0", "1", "2", "5.5"]),
        pick(&["0", "0.05"]),
        pick(&["0", "0.1"]),
        pick(&["0.3", "'bound'", "'worst-case'"]),
        pick(&prices),
        pick(&prices),
        pick(&["0", "0.5"]),
        pick(&["0", "1", "0.3"]),
    );
    Model::read(&Source::new(&text)).unwrap()
}

/// The integral of rates on the clock, from the reading until so long after it.
fn integral(model: &Model, rows: &[(Rational, Rational)], time: &Rational) -> Rational {
    let from = model.cycle_start();
    let until = from + time;
    let mut begins = Rational::zero();
    let mut sum = Rational::zero();
    for lap in [Rational::zero(), model.period().clone()] {
        for (end, rate) in rows {
            let ends = end + &lap;
            sum = sum + ((&ends).clamp(from, &until) - (&begins).clamp(from, &until)) * rate;
            begins = ends;
        }
    }
    sum
}

/// The volume at a time in the lowest (-1), nominal (0) or highest (1) trajectory.
fn volume(
    model: &Model,
    start: &Rational,
    switches: &[Rational],
    side: i32,
    time: &Rational,
) -> Rational {
    let errors = model.uncertainty();
    let (margin, slip) = allowance(model);
    let slip = slip * Int::from(side);
    let rate = |segment: &pumpsynth_plant::Segment| {
        let stated = [&segment.high, &None, &segment.low][(side + 1) as usize].clone();
        let computed = &segment.rate - &segment.rate * &errors.demand_share * Int::from(side);
        (segment.until.clone(), stated.unwrap_or(computed))
    };
    let rates: Vec<_> = model.demand().iter().map(rate).collect();
    let ran = |run: &[Rational]| time.min(&(&run[1] + &slip)) - time.min(&(&run[0] - &slip));
    let running: Rational = switches.chunks(2).map(ran).sum();
    let flow = &model.pump().rate + &errors.pump_rate * Int::from(side);
    start + margin * Int::from(side) + running * flow - integral(model, &rates, time)
}

/// Every time at which such a trajectory could bend, or a limit begin or end.
fn corners(model: &Model, switches: &[Rational], side: i32) -> Vec<Rational> {
    let slip = allowance(model).1 * Int::from(side);
    let slipped = switches
        .chunks(2)
        .flat_map(|run| [&run[0] - &slip, &run[1] + &slip]);
    let mut times: Vec<Rational> = (0..=2 * PERIOD)
        .map(|halves| fraction(halves, 2))
        .chain(slipped)
        .collect();
    times.sort();
    times
}

fn holds_at(model: &Model, limit: &Limit, time: &Rational) -> bool {
    let period = model.period();
    let since_from = (model.cycle_start() + time + period - &limit.from) % period;
    let mut length = &limit.until - &limit.from;
    if length < Rational::zero() {
        length = length + period;
    }
    since_from <= length
}

fn is_safe(
    model: &Model,
    interval: &[Rational; 2],
    start: &Rational,
    switches: &[Rational],
) -> bool {
    let tank = model.tank();
    let is_allowed = |side: i32, time: &Rational| {
        let volume = volume(model, start, switches, side, time);
        let is_kept = |limit: &Limit| {
            limit.min.iter().all(|min| volume >= *min) && limit.max.iter().all(|max| volume <= *max)
        };
        let mut in_force = tank
            .limits
            .iter()
            .filter(|limit| holds_at(model, limit, time));
        let is_in_tank = tank.min <= volume && volume <= tank.max;
        let is_in_interval = interval[0] <= volume && volume <= interval[1];
        is_in_tank && in_force.all(is_kept) && (time < model.period() || is_in_interval)
    };
    [-1, 1].into_iter().all(|side| {
        corners(model, switches, side)
            .iter()
            .all(|time| is_allowed(side, time))
    })
}

fn cost(model: &Model, start: &Rational, switches: &[Rational]) -> Rational {
    let weights = model.cost();
    let nominal = |time| volume(model, start, switches, 0, time);
    let times = corners(model, switches, 0);
    let trapezoids = times
        .windows(2)
        .map(|ends| (nominal(&ends[0]) + nominal(&ends[1])) * (&ends[1] - &ends[0]));
    let mean = trapezoids.sum::<Rational>() / Int::from(2 * PERIOD);
    let prices: Vec<_> = weights
        .tariff
        .iter()
        .map(|step| (step.until.clone(), step.price.clone()))
        .collect();
    let power = model.pump().power.as_ref().unwrap();
    let of_run = |run: &[Rational]| {
        (integral(model, &prices, &run[1]) - integral(model, &prices, &run[0])) * power
            + &weights.start
    };
    switches.chunks(2).map(of_run).sum::<Rational>() + mean * &weights.volume
}

/// A schedule on a lattice that keeps the run and rest times.
fn rival(model: &Model, rng: &mut Rng) -> Option<Vec<Rational>> {
    let count = 2 * rng.usize(..=model.pump().activations);
    let mut quarters: Vec<i32> = (0..count).map(|_| rng.i32(2..=4 * PERIOD)).collect();
    quarters.sort();
    let switches: Vec<Rational> = quarters.iter().map(|time| fraction(*time, 4)).collect();
    let is_timely = switches
        .last()
        .is_none_or(|last| *last <= latest_switch(model));
    (is_timely && quarters.windows(2).all(|pair| pair[1] - pair[0] >= 2)).then_some(switches)
}

/// Random plants, each with a random interval and the answer for it.
fn solved(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (Rng, [Rational; 2], Document)> {
    seeds.map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let model = plant(&mut rng);
        let low = rng.i32(3..8);
        let interval = [low, low + rng.i32(2..5)].map(|end| fraction(end, 1));
        let document = model
            .solve_interval(&interval[0], &interval[1], &Budget::unlimited())
            .unwrap();
        (rng, interval, document)
    })
}

fn sampled([low, high]: &[Rational; 2], parts: i32) -> Vec<Rational> {
    (0..=parts)
        .map(|part| low + (high - low) * fraction(part, parts))
        .collect()
}

#[test]
fn every_controller_is_safe_costs_what_it_says_and_beats_the_lattice() {
    let mut checked = 0;
    for (mut rng, interval, document) in solved(0..120) {
        let Some(controller) = Controller::of(&document) else {
            continue;
        };
        let model = controller.model;
        assert_eq!(controller.verify(), Ok(()), "{}", document.to_json());
        assert_eq!(
            Document::from_json(&document.to_json()).as_ref(),
            Ok(&document)
        );
        for start in sampled(&interval, 3) {
            let schedule = controller.schedule(&start).unwrap();
            let least = cost(model, &start, &schedule.switches);
            assert!(
                is_safe(model, &interval, &start, &schedule.switches),
                "{start} in {}",
                document.to_json()
            );
            assert_eq!(schedule.cost, least.clone().into());
            for rival in (0..40).filter_map(|_| rival(model, &mut rng)) {
                let beats = is_safe(model, &interval, &start, &rival)
                    && cost(model, &start, &rival) < least;
                assert!(!beats, "{rival:?} from {start} in {}", document.to_json());
            }
            let simulation = controller.simulate(&Trial::new(start), None);
            assert_eq!(simulation.cost, Some(schedule.cost));
        }
        for noise in [Noise::Random, Noise::Worst] {
            let mut trial = Trial::new(interval[0].clone());
            trial.cycles = 20;
            trial.noise = noise;
            assert_eq!(
                controller.simulate(&trial, None).violations,
                0,
                "{}",
                document.to_json()
            );
        }
        checked += 1;
    }
    assert!(checked >= 30, "only {checked} controllers were checked");
}

#[test]
fn verify_finds_a_breach_exactly_where_there_is_one() {
    let mut breaches = 0;
    let mut passes = 0;
    for (mut rng, interval, honest) in solved(200..300) {
        if honest.controller.is_empty() {
            continue;
        }
        for _ in 0..4 {
            // The old schedules under a new limit keep their timing and their cost.
            let mut stored: serde_json::Value = serde_json::from_str(&honest.to_json()).unwrap();
            let from = rng.i32(0..=2 * PERIOD);
            let until = (from + rng.i32(0..2)) % (2 * PERIOD);
            let (key, volume) = if rng.bool() {
                ("min", rng.i32(2..6))
            } else {
                ("max", rng.i32(7..12))
            };
            let limit = serde_json::json!({
                "from": format!("{from}/2"),
                "until": format!("{until}/2"),
                key: volume,
            });
            stored["model"]["tank"]["limits"]
                .as_array_mut()
                .unwrap()
                .push(limit);
            let document = Document::from_json(&stored.to_string()).unwrap();
            let controller = Controller::of(&document).unwrap();
            let is_safe_from = |start: &Rational| {
                is_safe(
                    controller.model,
                    &interval,
                    start,
                    &controller.schedule(start).unwrap().switches,
                )
            };
            match controller.verify() {
                Ok(()) => {
                    assert!(sampled(&interval, 12).iter().all(is_safe_from), "{stored}");
                    passes += 1;
                }
                Err(violation) => {
                    assert_eq!(violation.requirement, Requirement::Tank);
                    assert!(
                        !violation.start.as_rational().is_some_and(is_safe_from),
                        "{violation} in {stored}"
                    );
                    breaches += 1;
                }
            }
        }
    }
    assert!(
        breaches >= 20 && passes >= 20,
        "{breaches} breaches and {passes} passes"
    );
}

#[test]
fn verify_looks_inside_a_piece_where_a_switch_passes_a_limit() {
    // The run begins at time v0, with the tank empty. The reserve at time 2 is lowest from v0 = 2,
    // and is kept from both ends of the piece.
    let with_reserve = |reserve: &str| {
        let number = |exact: &str| serde_json::json!({ "exact": exact });
        let stored = serde_json::json!({
            "format": 1, "status": "optimal",
            "model": {
                "tank": {
                    "min": 0, "max": 20,
                    "limits": [{ "from": 2, "until": 2, "min": reserve }],
                },
                "pump": { "rate": 4, "activations": 1, "min_on": 1, "min_off": 1 },
                "demand": { "segments": [{ "until": 8, "rate": 1 }] },
                "cost": { "start": 1 },
            },
            "interval": { "low": number("1"), "high": number("3") },
            "value": number("1"), "attained": true, "worst_start": number("1"),
            "controller": [{
                "from": number("1"), "to": number("3"), "from_closed": true, "to_closed": true,
                "switches": [
                    { "constant": "0", "slope": "1" },
                    { "constant": "2", "slope": "1" },
                ],
                "cost": ["1", "0", "0"],
            }],
        });
        Controller::of(&Document::from_json(&stored.to_string()).unwrap())
            .unwrap()
            .verify()
    };
    assert_eq!(with_reserve("0"), Ok(()));
    let violation = with_reserve("1/2").unwrap_err();
    assert_eq!(
        [violation.start, violation.time].map(|number| number.to_string()),
        ["2", "2"]
    );
}
