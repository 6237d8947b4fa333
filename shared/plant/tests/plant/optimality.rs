//! Controllers of random plants, against a direct simulation and a lattice of schedules.

use fastrand::Rng;
use pumpsynth_optimize::{Surd, Task};
use pumpsynth_plant::{Controller, Document, Model, Noise, Trial};
use pumpsynth_qe::{Budget, Int, Rational};

use crate::random::{allowance, drawn, fraction, latest_switch, plant, prepared};

struct Corner {
    time: Rational,
    volume: Rational,
}

/// Every corner of the lowest (-1), nominal (0) or highest (1) trajectory.
fn trajectory(model: &Model, start: &Rational, times: &[Rational], side: i32) -> Vec<Corner> {
    let (margin, slip) = allowance(model);
    let start = start + margin * Int::from(side);
    let slip = slip * Int::from(side);
    let times: Vec<Rational> = times
        .chunks(2)
        .flat_map(|run| [&run[0] - &slip, &run[1] + &slip])
        .collect();
    let mut bends = times.clone();
    bends.push(fraction(0, 1));
    bends.extend(model.demand().iter().map(|segment| segment.until.clone()));
    bends.sort();
    let corner = |time: Rational| {
        let running: Rational = times
            .chunks(2)
            .map(|run| (&time).min(&run[1]) - (&time).min(&run[0]))
            .sum();
        let volume = &start + running * &model.pump().rate - drawn(model, -side, &time);
        Corner { time, volume }
    };
    bends.into_iter().map(corner).collect()
}

fn keeps_timing(model: &Model, times: &[Rational]) -> bool {
    let pump = model.pump();
    let mut before = &fraction(0, 1);
    for (index, time) in times.iter().enumerate() {
        let least_wait = [&pump.min_off, &pump.min_on][index % 2];
        if time - before < *least_wait {
            return false;
        }
        before = time;
    }
    let ends_in_time = times
        .last()
        .is_none_or(|last| *last <= latest_switch(model));
    times.len() <= 2 * pump.activations && ends_in_time
}

fn is_safe(
    model: &Model,
    [low, high]: [&Rational; 2],
    start: &Rational,
    times: &[Rational],
) -> bool {
    let tank = model.tank();
    let stays_inside = |side| {
        let corners = trajectory(model, start, times, side);
        let is_in_tank = |corner: &Corner| tank.min <= corner.volume && corner.volume <= tank.max;
        let end = &corners[corners.len() - 1].volume;
        corners.iter().all(is_in_tank) && low <= end && end <= high
    };
    keeps_timing(model, times) && stays_inside(-1) && stays_inside(1)
}

fn mean(model: &Model, start: &Rational, times: &[Rational]) -> Rational {
    let twice_the_area: Rational = trajectory(model, start, times, 0)
        .array_windows()
        .map(|[from, to]| (&from.volume + &to.volume) * (&to.time - &from.time))
        .sum();
    twice_the_area / (model.period() * Int::from(2))
}

/// Every schedule of up to `runs` runs on `points` evenly spaced times.
fn lattice(model: &Model, runs: usize, points: u32) -> Vec<Vec<Rational>> {
    let with_one_more = |indices: &Vec<u32>| -> Vec<Vec<u32>> {
        let earliest = indices.last().map_or(0, |last| last + 1);
        (earliest..=points)
            .map(|next| [&indices[..], &[next]].concat())
            .collect()
    };
    let mut all = vec![vec![]];
    let mut growing = vec![vec![]];
    for switches in 1..=2 * runs {
        growing = growing.iter().flat_map(with_one_more).collect();
        if switches % 2 == 0 {
            all.extend_from_slice(&growing);
        }
    }
    let time = |index: &u32| model.period() * Int::from(*index) / Int::from(points);
    all.iter()
        .map(|indices| indices.iter().map(time).collect())
        .collect()
}

/// From many starts the controller is safe, costs what it says, and beats schedules near its own.
/// From one of them it also beats the lattices.
fn check(model: &Model, document: &Document, ends: [&Rational; 2], rng: &mut Rng) {
    let borders = document
        .controller
        .iter()
        .filter_map(|piece| piece.span.from.as_rational().cloned());
    let inside = (0..=12).map(|twelfths| ends[0] + (ends[1] - ends[0]) * fraction(twelfths, 12));
    let starts: Vec<Rational> = borders.chain(inside).collect();
    let challenged = rng.usize(..starts.len());
    for (index, start) in starts.iter().enumerate() {
        let pieces: Vec<_> = document
            .controller
            .iter()
            .filter(|piece| piece.span.contains(&start.clone().into()))
            .collect();
        assert_eq!(
            pieces.len(),
            1,
            "{start} must have one piece in {document:?}"
        );
        let times: Vec<Rational> = pieces[0]
            .switches
            .iter()
            .map(|switch| switch.at(start))
            .collect();
        let cost = mean(model, start, &times);
        assert!(
            is_safe(model, ends, start, &times),
            "unsafe from {start}: {document:?}"
        );
        assert_eq!(
            Surd::from(start.clone()).apply(&pieces[0].cost),
            cost.clone().into()
        );
        assert!(Some(Surd::from(cost.clone())) <= document.value);

        let nudge = |_| {
            times
                .iter()
                .map(|time| time + fraction(rng.i32(-2..=2), 64))
                .collect()
        };
        let mut rivals: Vec<Vec<Rational>> = (0..20).map(nudge).collect();
        if index == challenged {
            rivals.extend(lattice(model, 1, 40));
            rivals.extend(lattice(model, 2, 14));
            rivals.extend(lattice(model, 3, 9));
        }
        for rival in rivals
            .iter()
            .filter(|rival| is_safe(model, ends, start, rival))
        {
            assert!(
                mean(model, start, rival) >= cost,
                "{rival:?} beats the controller from {start}: {document:?}"
            );
        }
    }
}

#[test]
fn every_controller_is_safe_and_no_lattice_schedule_beats_it() {
    let budget = Budget::unlimited();
    let mut checked = 0;
    for seed in 0..60 {
        let model = plant(seed);
        let mut rng = Rng::with_seed(seed);
        let (grid, landscape) = prepared(&model);
        let mut task = Task::new(0..grid.cells());
        task.list = true;
        let tally = landscape.search(&grid, &task, &budget).unwrap();
        assert_eq!(
            tally.listed.len() as u64,
            grid.cells(),
            "seed {seed}: the stable set and the pieces disagree"
        );
        for cell in tally.best.iter().chain(rng.choice(&tally.listed)) {
            let document = model
                .solve_interval(&cell.point[0], &cell.point[1], &budget)
                .unwrap();
            assert_eq!(document.value.as_ref(), Some(&cell.value), "seed {seed}");
            assert_eq!(
                Document::from_json(&document.to_json()).as_ref(),
                Ok(&document)
            );
            check(
                &model,
                &document,
                [&cell.point[0], &cell.point[1]],
                &mut rng,
            );
            let controller = Controller::of(&document).unwrap();
            assert_eq!(controller.verify(), Ok(()), "seed {seed}");
            let mut trial = Trial::new(cell.point[0].clone());
            trial.cycles = 50;
            trial.noise = [Noise::Random, Noise::Worst][checked % 2];
            assert!(
                controller.simulate(&trial, None).violations == 0 || !model.warnings().is_empty(),
                "seed {seed}"
            );
            checked += 1;
        }
    }
    assert!(checked > 50, "only {checked} controllers were checked");
}
