//! The guard's claim itself. An adversary makes the requests, draws the water, and upsets the clock,
//! the sensor and the controller as far as the claim allows.

use fastrand::Rng;
use pumpsynth_control::{Piece, Policy, Settings, Table, WordFormat};
use pumpsynth_plant::{Controller, Document};

use super::site::{Day, Mishap, Site, settings_of};
use super::{ROUGH_DAYS, SLACK, plants, room, solved};

/// The random plants count in hours.
const FASTEST_SCAN: f64 = 0.02 / 3600.0;

/// Each set can strike in any order without breaking an assumption.
const MISHAPS: [&[Mishap]; 4] = [
    &[],
    &[Mishap::Restart, Mishap::Spike, Mishap::SummerTime],
    &[Mishap::Restart, Mishap::Spike, Mishap::WrongClock],
    &[Mishap::Jump, Mishap::NoClock, Mishap::Spike],
];

/// Every other plant has a clock that may be half an hour out.
fn plant(seed: u64) -> String {
    let clock = ["0", "0.5"][(seed / 2 % 2) as usize];
    format!("{}\nuncertainty.clock = {clock}", plants::guarded(seed))
}

/// The same under levels. Most have a limit by time of day, which may pass the period's end.
fn plant_under_levels(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let [from, until] = [(); 2].map(|()| f64::from(rng.u8(..16)) / 4.0);
    let limit = format!(
        "limits = [{{ from = {from}, until = {until}, min = {} }}],",
        rng.u8(2..6)
    );
    let limits = if seed.is_multiple_of(4) { "" } else { &limit };
    // A band holds only for its own start, and levels begin at 0.
    let mut text = plant(seed + u64::from(seed.is_multiple_of(3)));
    text = text.replace("tank = {", &format!("tank = {{ {limits}"));
    text + "\ncontrol = { policy = 'levels', step = 0.25 }"
}

/// The same with no least run or rest, and a sensor with noise.
fn plant_without_timers(seed: u64) -> String {
    let kept = |line: &&str| {
        let keys = ["pump.min_", "uncertainty.margin", "uncertainty.volume"];
        !keys.iter().any(|key| line.starts_with(key))
    };
    let text = Vec::from_iter(plants::guarded(seed).lines().filter(kept)).join("\n");
    text + "\npump.min_on = 0\npump.min_off = 0\nuncertainty.volume = 0.05"
}

/// The controller, asking for these switches in every cycle. No law stands behind them.
fn asking_for(document: &Document, switches: Vec<f64>) -> Settings {
    let mut settings = Controller::of(document).unwrap().settings();
    let Policy::Plan(plan) = &mut settings.policy else {
        panic!("these are plans");
    };
    plan.pieces = vec![Piece {
        from: -settings.no_limit,
        to: settings.no_limit,
        has_law: false,
        times_from: switches.clone(),
        times_to: switches,
    }];
    settings
}

/// Never to run, always to, or to switch at random.
fn hostile(document: &Document, rng: &mut Rng) -> Settings {
    let period = pumpsynth_qe::approximate(document.model.period());
    if document.policy.is_some() {
        let rows = rng.u32(1..40);
        let [least, range] = [[-9.0, 0.0], [99.0, 0.0], [0.0, 16.0], [0.0, 4.0]][rng.usize(..4)];
        let mut levels = || Vec::from_iter((0..rows).map(|_| least + range * rng.f64()));
        let table = Table {
            times: (0..=rows)
                .map(|row| period * f64::from(row) / f64::from(rows))
                .collect(),
            start: levels(),
            stop: levels(),
            format: WordFormat::default(),
        };
        return Settings {
            policy: Policy::Levels(table),
            ..settings_of(document)
        };
    }
    let mut switches = match rng.usize(..4) {
        0 => vec![],
        1 => vec![0.0],
        _ => Vec::from_iter((0..rng.usize(2..60)).map(|_| period * rng.f64())),
    };
    switches.sort_by(f64::total_cmp);
    asking_for(document, switches)
}

fn attack<'a>(
    document: &Document,
    settings: &'a Settings,
    mishaps: &[Mishap],
    scan: f64,
    rng: &mut Rng,
) -> Site<'a> {
    let mut site = Site::with_station(document, settings, rng.u64(..));
    site.mishaps = mishaps.to_vec();
    site.is_jittery = rng.bool();
    site.scan = scan;
    site.volume = settings.guard.low.highest().midpoint(settings.guard.high);
    let cycles = (1e5 * scan / settings.timing.period).clamp(1.0, 20.0);
    site.live(cycles as usize, &ROUGH_DAYS);
    site
}

/// Every rest is whole unless a restart is in it. So is every run, unless the guard began it with no
/// room to spare, or a restart ended it.
fn check_timers(site: &Site<'_>, settings: &Settings, seed: u64) {
    let mut since = site.calls[0];
    let mut is_excused = true;
    for call in &site.calls[1..] {
        is_excused |= call.is_restart;
        if call.run == since.run {
            continue;
        }
        let least = match since.run {
            true => settings.pumps.min_on,
            false => settings.pumps.min_off,
        };
        let had_room = since.reading <= settings.guard.resume && since.reading > 0.0;
        let is_whole = call.timer - since.timer >= least - SLACK;
        let is_forced = since.run && !had_room;
        assert!(
            is_whole || is_excused || is_forced,
            "seed {seed}: {since:?} to {call:?}"
        );
        // Only the guard begins a run with no room, and only for a reading below its low level.
        let is_believed = (0.0..20.0).contains(&call.reading);
        let is_low = call.reading < settings.guard.low.highest();
        let has_room = call.reading <= settings.guard.resume;
        assert!(
            !call.run || !is_believed || has_room || is_low,
            "seed {seed}: {call:?}"
        );
        since = *call;
        is_excused = call.is_restart;
    }
}

#[test]
fn no_request_or_mishap_breaks_a_limit_or_a_timer_at_any_scan() {
    let results = [plant, plant_under_levels].map(solved);
    for (index, (seed, document)) in results
        .into_iter()
        .flat_map(|some| some.into_iter().enumerate())
    {
        let rng = &mut Rng::with_seed(seed);
        for (set, mishaps) in MISHAPS.into_iter().enumerate() {
            let settings = hostile(&document, rng);
            let tick = settings.timing.tick;
            let scan = match index == set {
                true => FASTEST_SCAN,
                false => tick * [1.0, 0.5, 0.1, 0.01][rng.usize(..4)],
            };
            let site = attack(&document, &settings, mishaps, scan, rng);
            let room = room(&site, &document.model);
            assert!(
                room.iter()
                    .chain([&site.above_floors])
                    .all(|room| *room > -SLACK),
                "seed {seed}, {mishaps:?}: {room:?}, {}",
                site.above_floors
            );
            check_timers(&site, &settings, seed);
        }
    }
}

#[test]
fn noise_starts_a_pump_no_more_often_than_the_true_volume_can() {
    for (seed, document) in solved(plant_without_timers) {
        let rng = &mut Rng::with_seed(seed);
        for switches in [vec![], vec![0.0]] {
            let settings = asking_for(&document, switches);
            let mut site = Site::with_station(&document, &settings, seed);
            site.scan = settings.timing.tick * rng.f64() / 20.0 + FASTEST_SCAN;
            site.live(6, &[Day::Noisy]);

            // Between two starts the volume truly crosses the deadband less the noise, twice, or
            // else the low level moves that far.
            let Settings { guard, sensor, .. } = &settings;
            let speed = sensor.fastest_rise + sensor.demand.highest();
            let most_an_hour = 1.0 + speed / (2.0 * (guard.deadband - sensor.noise));
            let starts = site.calls.iter().filter(|call| call.run);
            let starts = Vec::from_iter(starts.map(|call| call.timer));
            for (index, start) in starts.iter().enumerate() {
                let in_hour = starts[index..].partition_point(|later| *later < start + 1.0);
                assert!(in_hour as f64 <= most_an_hour, "seed {seed}: {in_hour}");
            }
        }
    }
}

/// The share of the plants on which some attack takes the volume out of the tank.
fn share_broken(
    results: &[(u64, Document)],
    mishaps: &[Mishap],
    weaken: impl Fn(&mut Settings, &Document),
) -> f64 {
    let is_broken = |(seed, document): &&(u64, Document)| {
        let rng = &mut Rng::with_seed(*seed);
        (0..10).any(|_| {
            let mut settings = hostile(document, rng);
            weaken(&mut settings, document);
            let site = attack(
                document,
                &settings,
                mishaps,
                settings.timing.tick / 4.0,
                rng,
            );
            let [above, below] = room(&site, &document.model);
            above.min(below).min(site.above_floors) < -SLACK
        })
    };
    results.iter().filter(is_broken).count() as f64 / results.len() as f64
}

#[test]
fn the_adversary_breaks_a_guard_that_is_weakened() {
    // A tenth is under 1% of these tanks.
    let results = solved(plants::guarded);
    let lowered = share_broken(&results, &[Mishap::Restart], |settings, _| {
        let guard = &mut settings.guard;
        for level in guard
            .low
            .values
            .iter_mut()
            .chain(&mut guard.rested_low.values)
        {
            *level -= 0.1;
        }
    });
    let raised = share_broken(&results, &[], |settings, _| settings.guard.high += 0.1);
    let unbridged = share_broken(&results, &[Mishap::Spike], |settings, _| {
        settings.sensor.bridge = 0.0;
    });
    let shares = [lowered, raised, unbridged];
    assert!(shares.iter().all(|share| *share > 0.5), "{shares:?}");
}

#[test]
fn the_adversary_breaks_a_guard_that_forgets_the_clock_s_error() {
    let results = solved(|seed| plants::guarded(seed) + "\nuncertainty.clock = 0.5");
    for mishap in [Mishap::SummerTime, Mishap::WrongClock] {
        let share = share_broken(&results, &[mishap], |settings, document| {
            let text = document.model.to_toml().replace("clock = \"0.5\"", "");
            let trusting = super::solved_text(&text).unwrap();
            settings.guard = Controller::of(&trusting).unwrap().settings().guard;
        });
        assert!(share > 0.25, "{mishap:?}: {share}");
    }
}

#[test]
fn the_adversary_breaks_either_low_level_of_a_table_s_guard_if_it_is_weakened() {
    let results = solved(plant_under_levels);
    let kept = results
        .iter()
        .filter(|(_, result)| !result.guard.as_ref().unwrap().limits.is_empty());
    assert!(kept.count() > results.len() / 3);
    let rested = share_broken(&results, &[], |settings, _| {
        for level in &mut settings.guard.rested_low.values {
            *level -= 0.1;
        }
    });
    let shared = share_broken(&results, &[], |settings, _| {
        settings.guard.low = settings.guard.rested_low.clone();
    });
    assert!(rested > 0.4 && shared > 0.4, "{rested}, {shared}");
}
