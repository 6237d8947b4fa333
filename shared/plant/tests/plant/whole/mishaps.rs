//! Real plants under a bad clock, a bad sensor or a bad pump, with the exported Structured Text in
//! charge. They count in hours and cubic metres.

use std::collections::BTreeSet;
use std::path::Path;

use fastrand::Rng;
use pumpsynth_control::Alarms;
use pumpsynth_plant::{Controller, Language, Model, Source};
use pumpsynth_qe::{Budget, approximate};

use super::interpreter::Instance;
use crate::random::fraction;

const SECOND: f64 = 1.0 / 3600.0;
const BOTH: [&str; 2] = ["StationController", "PumpController"];

/// A solved plant.
struct Works {
    code: String,
    flow: f64,
}

impl Works {
    fn new(file: &str, more_errors: &str, [low, high]: [i32; 2]) -> Works {
        let path = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("../..")
            .join(file);
        let text = std::fs::read_to_string(&path).unwrap();
        let text = text.replace("time = 0.01,", &format!("time = 0.01, {more_errors}"));
        let mut source = Source::new(&text);
        source.folder = path.parent();
        let model = Model::read(&source).unwrap();
        let document = model
            .solve_interval(&fraction(low, 1), &fraction(high, 1), &Budget::unlimited())
            .unwrap();
        let controller = Controller::of(&document).unwrap();
        Works {
            code: controller.export(Language::StructuredText),
            flow: approximate(&model.pump().rate),
        }
    }

    fn district() -> Works {
        Works::new("examples/district.toml", "", [1650, 1850])
    }

    /// Just after power-on at 18:00.
    fn rig(&self, block: &str, scan: f64, volume: f64) -> Rig {
        Rig {
            block: Instance::new(&self.code, block),
            is_station: block == BOTH[0],
            scan,
            flow: self.flow,
            stop_delay: 0.0,
            calls: 0,
            volume,
            extremes: [volume; 2],
            switches: Vec::new(),
            first_fault: None,
            alarms: BTreeSet::new(),
        }
    }
}

/// What one call is given, and what is drawn until the next.
struct Moment {
    /// The true hours since midnight before power-on.
    time: f64,
    clock: f64,
    reading: f64,
    demand: f64,
}

/// A tank and its controller.
struct Rig {
    block: Instance,
    is_station: bool,
    scan: f64,
    flow: f64,
    stop_delay: f64,
    calls: u32,
    volume: f64,
    extremes: [f64; 2],
    /// When the pump was told to start, to stop, to start and so on.
    switches: Vec<f64>,
    /// The volume then.
    first_fault: Option<f64>,
    /// All that have been raised.
    alarms: BTreeSet<&'static str>,
}

impl Rig {
    /// Goes on for some hours. `upset` is shown each moment as it would be with nothing wrong.
    fn run(&mut self, hours: f64, demand: f64, mut upset: impl FnMut(&mut Moment)) {
        for _ in 0..(hours / self.scan).round() as u32 {
            let time = 18.0 + f64::from(self.calls) * self.scan;
            self.calls += 1;
            let mut moment = Moment {
                time,
                clock: time,
                reading: self.volume,
                demand,
            };
            upset(&mut moment);
            let run = self.call(&moment);
            if run != (self.switches.len() % 2 == 1) {
                self.switches.push(time);
            }
            let runs_on = self
                .switches
                .last()
                .is_some_and(|stop| time < stop + self.stop_delay);
            let inflow = if run || runs_on { self.flow } else { 0.0 };
            self.volume += (inflow - moment.demand) * self.scan;
            let [least, most] = self.extremes;
            self.extremes = [least.min(self.volume), most.max(self.volume)];
        }
    }

    fn call(&mut self, moment: &Moment) -> bool {
        if self.is_station {
            self.block.set("ELAPSED", &[self.scan]);
        }
        let [run, _, fault] = self.block.step(moment.clock, moment.reading);
        if fault {
            self.first_fault.get_or_insert(self.volume);
            self.alarms.extend(self.raised());
        }
        run
    }

    /// The alarms after the last call.
    fn raised(&self) -> Vec<&'static str> {
        let names = Alarms::default().by_name().map(|(name, _)| name);
        let is_raised =
            |name: &&str| self.block.get(&name.replace('_', "").to_uppercase()) == [1.0];
        names
            .into_iter()
            .filter(|name| self.is_station && is_raised(name))
            .collect()
    }

    /// The shortest run or rest. There must be one.
    fn shortest(&self) -> f64 {
        let lengths = self.switches.windows(2).map(|pair| pair[1] - pair[0]);
        lengths.min_by(f64::total_cmp).unwrap()
    }
}

fn noise(error: f64) -> impl FnMut(&mut Moment) {
    let mut rng = Rng::with_seed(1);
    move |moment| moment.reading += error * (2.0 * rng.f64() - 1.0)
}

#[test]
fn summer_time_keeps_the_tank_if_the_model_allows_for_it_and_the_header_says_which() {
    let file = "tests/data/controller/summer-time.toml";
    let plants = [("clock = 1,", [580, 640], true), ("", [460, 520], false)];
    for (key, interval, is_covered) in plants {
        let works = Works::new(file, key, interval);
        let header = Vec::from_iter(works.code.split_whitespace()).join(" ");
        assert_eq!(header.contains("summer time is NOT covered"), !is_covered);
        for block in BOTH {
            let mut rig = works.rig(block, 30.0 * SECOND, 1500.0);
            rig.run(96.0, 0.0, |moment| {
                moment.clock += if moment.time >= 74.0 { 1.0 } else { 0.0 };
                moment.demand = 1.1
                    * match moment.clock % 24.0 {
                        ..2.0 => 60.0,
                        2.0..6.0 => 50.0,
                        6.0..10.0 => 500.0,
                        _ => 150.0,
                    };
            });
            assert_eq!(rig.extremes[0] >= 200.0, is_covered, "{block}, {key}");
        }
    }
}

#[test]
fn a_lost_clock_and_a_flickering_reading_keep_the_least_times_at_a_fast_scan() {
    let works = Works::district();
    for block in BOTH {
        let mut rig = works.rig(block, 0.02 * SECOND, 300.0);
        if !rig.is_station {
            // With no timer, only a clock can tell how fast the calls come.
            rig.run(SECOND, 250.0, |_| {});
        }
        rig.run(1.5, 250.0, |moment| {
            moment.clock = 1e38;
            if (moment.time * 60.0).fract() > 5.0 / 6.0 {
                moment.reading = 1e38;
            }
        });
        // It rests for half an hour, and then fills the tank.
        assert_eq!(rig.switches.len(), 1, "{block}");
        assert!((rig.switches[0] - 18.5).abs() < 0.01, "{:?}", rig.switches);
    }
}

#[test]
fn a_clock_that_is_set_back_each_minute_keeps_the_least_times() {
    let works = Works::district();
    for (block, seconds) in BOTH
        .into_iter()
        .flat_map(|block| [(block, 2.0), (block, 100.0)])
    {
        // It is either slow by that much each minute, or back again at the next call.
        for stays_back in [seconds < 60.0, false] {
            let mut rig = works.rig(block, SECOND, 200.0);
            rig.run(7.0, 400.0, |moment| {
                let minutes = (moment.time - 18.0) * 60.0 + 1e-6;
                let steps = match stays_back {
                    true => minutes.floor(),
                    false => f64::from(minutes.fract() < 0.01 && minutes > 1.0),
                };
                moment.clock -= steps * seconds * SECOND;
            });
            assert!(rig.shortest() >= 0.5 - 1e-6, "{block}: {:?}", rig.switches);
            assert!(rig.extremes[0] > 0.0);
        }
    }
}

#[test]
fn no_run_begins_without_room_for_the_shortest() {
    let works = Works::district();
    for block in BOTH {
        let mut full = works.rig(block, 5.0 * SECOND, 3900.0);
        full.run(48.0, 0.2, noise(10.0));
        assert_eq!(full.switches, [0.0; 0], "{block}");
        for volume in [3400.0, 3630.0, 3660.0] {
            let mut rig = works.rig(block, 5.0 * SECOND, volume);
            rig.run(48.0, 5.0, noise(10.0));
            assert!(rig.shortest() >= 0.5 - 1e-6, "{block}: {:?}", rig.switches);
        }
    }
}

#[test]
fn noise_never_switches_back_a_pump_with_no_least_times() {
    let works = Works::new(
        "tests/data/controller/no-minimum-times.toml",
        "",
        [5940, 7780],
    );
    for block in BOTH {
        let mut rig = works.rig(block, 0.1 * SECOND, 5700.0);
        rig.run(2.5, 300.0, noise(15.0));
        // Only the guard switches the pump so far. Its shortest rest is a true fall of some 40 m3.
        assert!(rig.shortest() > 0.1, "{block}: {:?}", rig.switches);
    }
}

#[test]
fn a_false_reading_each_hour_changes_nothing() {
    let works = Works::new("tests/data/controller/spike.toml", "", [230, 250]);
    for block in BOTH {
        let mut clean = works.rig(block, 10.0 * SECOND, 240.0);
        clean.run(168.0, 25.0, |_| {});
        assert!(clean.switches.len() == 14 && clean.first_fault.is_none());
        for false_reading in [599.0, 0.0] {
            let mut rig = works.rig(block, 10.0 * SECOND, 240.0);
            // Some fall on the cycle's very reading.
            rig.run(168.0, 25.0, |moment| {
                if moment.time > 18.5 && (moment.time + 1e-9).fract() < 1e-6 {
                    moment.reading = false_reading;
                }
            });
            let pairs = rig.switches.iter().zip(&clean.switches);
            let shift = pairs
                .map(|(one, other)| (one - other).abs())
                .fold(0.0, f64::max);
            assert!(rig.switches.len() == 14 && shift < 11.0 * SECOND, "{block}");
        }
    }
}

#[test]
fn an_impossible_reading_is_believed_once_it_has_persisted() {
    let works = Works::new("tests/data/controller/spike.toml", "", [230, 250]);
    let mut rig = works.rig(BOTH[0], SECOND, 240.0);
    rig.run(1.0, 25.0, |_| {});
    rig.volume = 60.0;
    rig.run(0.1, 25.0, |_| {});
    assert!(
        (rig.switches[0] - 19.05).abs() < 2.0 * SECOND,
        "{:?}",
        rig.switches
    );
    assert_eq!(rig.raised(), ["impossible_reading"]);
}

#[test]
fn a_pump_that_delivers_nothing_is_an_alarm_until_a_reset() {
    let works = Works::district();
    for block in BOTH {
        let mut rig = works.rig(block, 10.0 * SECOND, 1750.0);
        rig.flow = 0.0;
        rig.run(6.0, 250.0, noise(10.0));
        assert!(
            rig.first_fault.unwrap() > 400.0,
            "{block}: {:?}",
            rig.first_fault
        );
        if rig.is_station {
            rig.flow = 610.0;
            rig.run(1.0, 250.0, noise(10.0));
            assert_eq!(rig.raised(), ["no_delivery"]);
            rig.block.set("RESET", &[1.0]);
            rig.run(1.0, 250.0, noise(10.0));
            assert_eq!(rig.raised(), [""; 0]);
        }
    }
}

#[test]
fn a_blind_controller_allows_for_a_pump_that_stops_late() {
    let works = Works::district();
    for block in BOTH {
        let mut rig = works.rig(block, 2.0 * SECOND, 1750.0);
        rig.stop_delay = 70.0 * SECOND;
        rig.run(48.0, 0.0, |moment| {
            if moment.time > 18.1 {
                moment.reading = 1e38;
            }
        });
        assert!(
            (3900.0..4000.0).contains(&rig.extremes[1]),
            "{:?}",
            rig.extremes
        );
    }
}

#[test]
fn each_fault_has_its_own_alarm() {
    let works = Works::district();
    type Fault = fn(&mut Moment);
    let faults: [(&[&str], Fault); 7] = [
        (&[], |_| {}),
        (&["no_clock"], |moment| moment.clock = 1e38),
        (&["no_clock"], |moment| moment.clock = 19.0),
        (&["no_reading"], |moment| moment.reading = 1e38),
        (&["frozen_reading"], |moment| moment.reading = 1500.0),
        (&["high_demand"], |moment| moment.demand = 600.0),
        (&["impossible_reading", "outside_tank"], |moment| {
            moment.reading += 4000.0
        }),
    ];
    for (names, fault) in faults {
        let mut rig = works.rig(BOTH[0], 10.0 * SECOND, 1750.0);
        rig.run(1.0, 250.0, noise(10.0));
        rig.run(2.0, 250.0, fault);
        assert_eq!(Vec::from_iter(rig.alarms), names);
    }
}

#[test]
fn a_pump_that_is_not_available_is_not_run_and_not_blamed() {
    let mut rig = Works::district().rig(BOTH[0], 10.0 * SECOND, 400.0);
    rig.block.set("AVAILABLE", &[0.0]);
    rig.run(1.0, 250.0, |_| {});
    assert!(rig.switches.is_empty() && rig.raised() == ["too_few_pumps"]);
    rig.block.set("AVAILABLE", &[1.0]);
    rig.run(1.0, 250.0, |_| {});
    assert!(rig.switches[0] < 19.001 && rig.raised().is_empty());
}
