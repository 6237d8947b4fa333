//! Random stations. An adversary sets the table and loads others, draws the water, trips pumps and restarts the
//! controller. It works in true volumes, from the model's own numbers.

use fastrand::Rng;
use pumpsynth_control::{Inputs, Policy, Settings, Station, Table};
use pumpsynth_optimize::Surd;
use pumpsynth_plant::{Document, LevelController, Model, Source, Trial, present_tuned, tuning};
use pumpsynth_qe::{Budget, approximate};

use super::{solved, solved_text};

const PERIOD: f64 = 4.0;
const TANK: [f64; 2] = [2.0, 22.0];
/// Above the error of taking a flow as steady between two calls.
const SLACK: f64 = 1e-3;

/// A station's numbers, as for pumps that fill a tank.
#[derive(Clone)]
struct Design {
    duty: usize,
    standby: usize,
    is_well: bool,
    /// The flow of all on duty, from the end where they are needed most.
    flows: Vec<f64>,
    has_stages: bool,
    demand: [u8; 4],
    least_times: [f64; 2],
    /// From, until, and how far from that end the volume must then be.
    limit: Option<[f64; 3]>,
    has_shape: bool,
}

impl Design {
    fn random(seed: u64) -> Design {
        let rng = &mut Rng::with_seed(seed);
        let curves: [&[f64]; 3] = [&[12.0], &[13.0, 11.0, 8.0], &[12.0, 10.0, 11.0, 7.0]];
        let mut demand = [2, 5, 9, 13];
        rng.shuffle(&mut demand);
        let limit = [rng.u8(..16), rng.u8(..16), rng.u8(8..24)].map(|part| f64::from(part) / 4.0);
        Design {
            duty: [1, 2, 3, 8][rng.usize(..4)],
            standby: rng.usize(..3),
            is_well: rng.bool(),
            flows: curves[rng.usize(..3)].to_vec(),
            has_stages: rng.bool(),
            demand,
            least_times: [rng.u8(..4), rng.u8(..4)].map(|tenths| f64::from(tenths) / 10.0),
            limit: rng.bool().then_some(limit),
            has_shape: rng.bool(),
        }
    }

    fn text(&self) -> String {
        let stage = |running: usize| {
            let share =
                (running as f64 / self.duty as f64).powf(if self.has_stages { 0.8 } else { 1.0 });
            let mut rates =
                Vec::from_iter(self.flows.iter().map(|flow| format!("{:.3}", flow * share)));
            if self.is_well {
                rates.reverse();
            }
            format!("rate = [{}], power = {running}", rates.join(", "))
        };
        let stages =
            Vec::from_iter((1..=self.duty).map(|running| format!("{{ {} }}", stage(running))));
        let flows = match self.has_stages {
            true => format!("stages = [{}]", stages.join(", ")),
            false => stage(1),
        };
        let limits = self.limit.map(|[from, until, room]| {
            let bound = match self.is_well {
                true => format!("max = {}", TANK[1] - room),
                false => format!("min = {}", TANK[0] + room),
            };
            format!(", limits = [{{ from = {from}, until = {until}, {bound} }}]")
        });
        let segments = (1..)
            .zip(self.demand)
            .map(|(until, rate)| format!("{{ until = {until}, rate = {rate} }}"));
        let [min_on, min_off] = self.least_times;
        format!(
            "control = {{ policy = 'levels', step = 0.1 }}
             tank = {{ min = {}, max = {}{}{} }}
             pump = {{ count = {}, standby = {}, direction = '{}', min_on = {min_on}, min_off = {min_off}, {flows} }}
             uncertainty = {{ volume = 0.05, time = 0.02, pump_rate = 0.01 }}
             demand.segments = [{}]
             guard.factor = 1
             cost = {{ start = 0.1, tariff = [{{ until = 1, price = 1 }}, {{ until = 4, price = 3 }}] }}",
            TANK[0],
            TANK[1],
            limits.unwrap_or_default(),
            if self.has_shape { ", area = 4" } else { "" },
            self.duty + self.standby,
            self.standby,
            if self.is_well { "out" } else { "in" },
            Vec::from_iter(segments).join(", "),
        )
    }
}

fn station(seed: u64) -> String {
    Design::random(seed).text()
}

/// Never to run, always to, or to switch at random.
fn hostile(document: &Document, rng: &mut Rng) -> Settings {
    let mut settings = LevelController::of(document).unwrap().settings();
    let Policy::Levels(built_in) = &settings.policy else {
        panic!("these are tables");
    };
    let rows = rng.usize(1..30);
    let bottom = settings.sensor.least_reading;
    let [least, range] = [[-9.0, 0.0], [99.0, 0.0], [0.0, 20.0], [0.0, 5.0]][rng.usize(..4)];
    let count = rows * settings.pumps.duty;
    let mut levels = || Vec::from_iter((0..count).map(|_| bottom + least + range * rng.f64()));
    settings.policy = Policy::Levels(Table {
        times: Vec::from_iter((0..=rows).map(|row| PERIOD * row as f64 / rows as f64)),
        start: levels(),
        stop: levels(),
        format: built_in.format,
    });
    settings
}

/// A table of any levels at all, with a right checksum.
fn random_words(settings: &Settings, rng: &mut Rng) -> Vec<u16> {
    let Policy::Levels(Table { format, .. }) = &settings.policy else {
        panic!("these are tables");
    };
    let most = [1, 400, 2200, 32_768][rng.usize(..4)];
    let pair = |_| [rng.u16(..most), rng.u16(..most)];
    let levels = Vec::from_iter((0..format.rows * settings.pumps.duty).map(pair));
    format.encode([rng.u16(..), rng.u16(..)], rng.u32(1..40), &levels)
}

#[derive(Clone, Default)]
struct Pump {
    is_on: bool,
    /// For how many calls that command has stood.
    calls_held: usize,
    delivers: bool,
    stopped: Option<f64>,
}

/// The nominal flow of so many pumps at a true volume.
fn flow_at(curves: &[Vec<f64>], running: usize, volume: f64) -> f64 {
    let values = &curves[running];
    let share = ((volume - TANK[0]) / (TANK[1] - TANK[0])).clamp(0.0, 1.0);
    let place = share * (values.len() - 1) as f64;
    let [below, above] = [place.floor(), place.ceil()].map(|index| values[index as usize]);
    below + place.fract() * (above - below)
}

/// The least by which the volume stayed inside the tank and the kept limits, over some cycles. It
/// checks each pump's least rest on the way.
fn attack(document: &Document, settings: &Settings, rng: &mut Rng) -> f64 {
    let model = &document.model;
    let controller = LevelController::of(document).unwrap();
    let [kept, _] = controller.limits();
    let [count, standby] = [model.station().count, model.station().standby];
    let curve = |running| {
        Vec::from_iter(
            model
                .station()
                .stage(running)
                .rate
                .values()
                .iter()
                .map(approximate),
        )
    };
    let curves = Vec::from_iter((0..=count).map(curve));
    let rates = Vec::from_iter(
        model
            .demand()
            .iter()
            .map(|segment| approximate(&segment.rate)),
    );
    // Pumping moves the volume this way.
    let sign = if model.is_well() { -1.0 } else { 1.0 };
    let tick = settings.timing.tick;
    let calls_a_tick = [1, 2, 5][rng.usize(..3)];
    let scan = tick / calls_a_tick as f64;

    let mut station = Station::new(settings);
    let mut volume = approximate(&controller.middle());
    let mut available = vec![true; count];
    let mut pumps = vec![Pump::default(); count];
    let [mut is_heavy, mut has_trips] = [true, false];
    let mut room = f64::MAX;
    for call in 0..(12.0 * PERIOD / scan).round() as usize {
        let time = call as f64 * scan;
        if rng.f64() < scan / PERIOD {
            [is_heavy, has_trips] = [rng.u8(..4) > 0, rng.bool()];
        }
        let is_clear = sign * volume > settings.guard.low.highest() + 0.1;
        if is_clear && rng.f64() < scan {
            available.fill(true);
        }
        if is_clear && rng.f64() < scan / PERIOD {
            station = Station::new(settings);
            pumps.iter_mut().for_each(|pump| pump.stopped = None);
        }

        if rng.f64() < scan / PERIOD / 2.0 {
            assert!(station.load(&random_words(settings, rng)));
        }

        // On a heavy day the sensor hides the need, and pumps are weak, slow to start and quick to stop.
        let push = if is_heavy { 1.0 } else { -1.0 };
        let reading = volume + sign * push * 0.05;
        let inputs = Inputs::new(time, scan, reading);
        station.step(Inputs {
            available: &available,
            ..inputs
        });
        for (index, pump) in pumps.iter_mut().enumerate() {
            let is_on = station.is_on(index);
            assert!(available[index] || !is_on);
            if is_on != pump.is_on {
                let has_rested = |stopped| time - stopped >= settings.pumps.min_off - SLACK;
                assert!(!is_on || pump.stopped.is_none_or(has_rested));
                pump.stopped = (!is_on).then_some(time);
                pump.is_on = is_on;
                pump.calls_held = 0;
            }
            pump.calls_held += 1;
            if is_on != is_heavy || pump.calls_held >= calls_a_tick {
                pump.delivers = is_on;
            }
        }
        assert!(pumps.iter().filter(|pump| pump.is_on).count() <= count - standby);
        // A trip hurts most just after a call, when all are needed.
        let may_trip = available.iter().filter(|is| !**is).count() < standby;
        let victim = pumps
            .iter()
            .position(|pump| pump.delivers)
            .filter(|_| has_trips && may_trip);
        if let Some(victim) = victim.filter(|_| station.is_guarding()) {
            available[victim] = false;
            pumps[victim].delivers = false;
        }

        let running = pumps.iter().filter(|pump| pump.delivers).count();
        let flow = flow_at(&curves, running, volume) - push * 0.01 * running as f64;
        let demand = if is_heavy {
            rates[(time + scan / 2.0) as usize % rates.len()]
        } else {
            0.0
        };
        volume += sign * (flow - demand) * scan;
        room = room.min(volume - TANK[0]).min(TANK[1] - volume);
        for limit in &kept {
            let [from, until] = [&limit.from, &limit.until].map(approximate);
            if (time + scan - from).rem_euclid(PERIOD) <= (until - from).rem_euclid(PERIOD) {
                let bound = limit.min.as_ref().or(limit.max.as_ref()).unwrap();
                room = room.min(sign * (volume - approximate(bound)));
            }
        }
    }
    room
}

#[test]
fn no_table_load_trip_or_restart_takes_a_station_out_of_its_limits() {
    for (seed, document) in solved(station) {
        let rng = &mut Rng::with_seed(seed);
        for _ in 0..4 {
            let room = attack(&document, &hostile(&document, rng), rng);
            assert!(room > -SLACK, "seed {seed}: {room}");
        }
    }
}

/// The share of some stations that the adversary breaks under the guard of a kinder design. `verify`
/// must refuse each of those guards.
fn share_broken(kinder: fn(&Design) -> Option<Design>) -> f64 {
    let mut outcomes = Vec::new();
    for (seed, document) in solved(station) {
        let Some(design) = kinder(&Design::random(seed)) else {
            continue;
        };
        let mut weakened = document.clone();
        let weak = solved_text(&design.text()).unwrap().guard.unwrap();
        let guard = weakened.guard.as_mut().unwrap();
        (guard.low, guard.rested_low) = (weak.low, weak.rested_low);
        let rng = &mut Rng::with_seed(seed);
        let is_broken = (0..8).any(|_| attack(&weakened, &hostile(&weakened, rng), rng) < -SLACK);
        let is_proved = LevelController::of(&weakened).unwrap().verify().is_ok();
        assert!(!(is_broken && is_proved), "seed {seed}");
        outcomes.push(is_broken);
    }
    outcomes.iter().filter(|is| **is).count() as f64 / outcomes.len() as f64
}

#[test]
fn the_adversary_breaks_a_guard_that_forgets_trips_or_the_fall_in_flow() {
    let no_trips = share_broken(|design| {
        let kinder = Design {
            standby: 0,
            ..design.clone()
        };
        (design.standby > 0 && design.duty < 3).then_some(kinder)
    });
    let no_fall = share_broken(|design| {
        let kinder = Design {
            flows: vec![design.flows[0]],
            ..design.clone()
        };
        (design.flows.len() > 1 && design.standby == 0).then_some(kinder)
    });
    assert!(no_trips > 0.3 && no_fall > 0.3, "{no_trips}, {no_fall}");
}

#[test]
fn a_well_has_the_mirrored_table_and_the_same_cost_as_its_image() {
    for seed in crate::keyed::seeds(8) {
        let [tank, well] = [false, true].map(|is_well| {
            let design = Design {
                is_well,
                ..Design::random(seed)
            };
            let model = Model::read(&Source::new(&design.text())).unwrap();
            let tune =
                |problem| pumpsynth_feedback::tune(&problem, 1, &Budget::unlimited(), &mut |_| {});
            let document = present_tuned(&model, tuning(&model).map(tune).as_ref(), None);
            Document::from_json(&document.to_json()).unwrap()
        });
        assert_eq!(tank.value, well.value, "seed {seed}");
        let volumes = |document: &Document| {
            let rows = document.levels.iter();
            Vec::from_iter(
                rows.flat_map(|row| row.start.iter().chain(&row.stop))
                    .map(Surd::approximate),
            )
        };
        let [up, down] = [&tank, &well].map(volumes);
        let adds_up = |(up, down): (&f64, &f64)| (up + down - TANK[0] - TANK[1]).abs() < 1e-9;
        assert!(
            up.len() == down.len() && up.iter().zip(&down).all(adds_up),
            "seed {seed}"
        );

        let Some((tank, well)) = LevelController::of(&tank).zip(LevelController::of(&well)) else {
            continue;
        };
        well.verify().unwrap();
        let [up, down] =
            [tank, well].map(|levels| levels.simulate(&Trial::new(levels.middle()), None));
        assert_eq!(up.bill, down.bill);
        let ends = up.min.approximate() + down.max.approximate();
        assert!((ends - TANK[0] - TANK[1]).abs() < 1e-6, "seed {seed}");
    }
}
