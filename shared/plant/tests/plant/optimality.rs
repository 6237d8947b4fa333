//! Controllers of random plants, against a direct simulation and a lattice of schedules.

use fastrand::Rng;
use pumpsynth_optimize::{Surd, Task};
use pumpsynth_plant::{Controller, Document, Model, Noise, Trial};
use pumpsynth_qe::{Budget, Int, Rational};

use crate::random::{allowance, drawn, fraction, latest_switch, plant, prepared};

/// The volume at every corner of the lowest (-1), nominal (0) or highest (1) run.
fn trace(
    model: &Model,
    start: &Rational,
    times: &[Rational],
    side: i32,
) -> Vec<(Rational, Rational)> {
    let (margin, slip) = allowance(model);
    let slip = slip * Int::from(side);
    let times: Vec<Rational> = times
        .chunks(2)
        .flat_map(|run| [&run[0] - &slip, &run[1] + &slip])
        .collect();
    let mut corners: Vec<Rational> = model
        .demand()
        .iter()
        .map(|segment| segment.until.clone())
        .chain(times.clone())
        .chain([fraction(0, 1)])
        .collect();
    corners.sort();
    let volume = |time: &Rational| {
        let running: Rational = times
            .chunks(2)
            .map(|run| time.min(&run[1]) - time.min(&run[0]))
            .sum();
        start + &margin * Int::from(side) + running * &model.pump().rate - drawn(model, -side, time)
    };
    corners
        .into_iter()
        .map(|time| (volume(&time), time))
        .collect()
}

fn is_safe(
    model: &Model,
    [low, high]: [&Rational; 2],
    start: &Rational,
    times: &[Rational],
) -> bool {
    let (pump, tank, zero) = (model.pump(), model.tank(), fraction(0, 1));
    let waits = times
        .iter()
        .zip([&zero].into_iter().chain(times))
        .map(|(time, before)| time - before);
    let stays_inside = |side| {
        let run = trace(model, start, times, side);
        run.iter()
            .all(|(volume, _)| (&tank.min..=&tank.max).contains(&volume))
            && (low..=high).contains(&&run[run.len() - 1].0)
    };
    times.len() <= 2 * pump.activations
        && waits
            .zip([&pump.min_off, &pump.min_on].into_iter().cycle())
            .all(|(wait, least)| wait >= *least)
        && times
            .last()
            .is_none_or(|last| *last <= latest_switch(model))
        && stays_inside(-1)
        && stays_inside(1)
}

fn mean(model: &Model, start: &Rational, times: &[Rational]) -> Rational {
    let run = trace(model, start, times, 0);
    run.windows(2)
        .map(|pair| (&pair[0].0 + &pair[1].0) * (&pair[1].1 - &pair[0].1))
        .sum::<Rational>()
        / (model.period() * Int::from(2))
}

/// Every schedule of up to `runs` runs on `points` evenly spaced times.
fn lattice(model: &Model, runs: usize, points: u32) -> Vec<Vec<Rational>> {
    let (mut all, mut growing) = (vec![vec![]], vec![vec![]]);
    for switches in 1..=2 * runs {
        let longer = |times: &Vec<u32>| {
            (times.last().map_or(0, |last| last + 1)..=points)
                .map(|next| [&times[..], &[next]].concat())
                .collect::<Vec<_>>()
        };
        growing = growing.iter().flat_map(longer).collect();
        all.extend(growing.iter().filter(|_| switches % 2 == 0).cloned());
    }
    all.iter()
        .map(|times| {
            times
                .iter()
                .map(|index| model.period() * Int::from(*index) / Int::from(points))
                .collect()
        })
        .collect()
}

fn check(model: &Model, document: &Document, ends: [&Rational; 2], rng: &mut Rng) {
    let borders = document
        .controller
        .iter()
        .filter_map(|law| law.span.from.as_rational().cloned());
    let inside = (0..=12).map(|twelfths| ends[0] + (ends[1] - ends[0]) * fraction(twelfths, 12));
    let starts: Vec<Rational> = borders.chain(inside).collect();
    let challenged = rng.usize(..starts.len());
    for (index, start) in starts.iter().enumerate() {
        let laws: Vec<_> = document
            .controller
            .iter()
            .filter(|law| law.span.contains(&start.clone().into()))
            .collect();
        assert_eq!(laws.len(), 1, "{start} must have one law in {document:?}");
        let times: Vec<Rational> = laws[0]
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
            Surd::from(start.clone()).apply(&laws[0].cost),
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
            rivals.extend(
                [
                    lattice(model, 1, 40),
                    lattice(model, 2, 14),
                    lattice(model, 3, 9),
                ]
                .concat(),
            );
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
    let (budget, mut checked) = (Budget::unlimited(), 0);
    for seed in 0..60 {
        let (model, mut rng) = (plant(seed), Rng::with_seed(seed));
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
            (trial.cycles, trial.noise) = (50, [Noise::Random, Noise::Worst][checked % 2]);
            assert!(
                controller.simulate(&trial, None).violations == 0 || !model.warnings().is_empty(),
                "seed {seed}"
            );
            checked += 1;
        }
    }
    assert!(checked > 50, "only {checked} controllers were checked");
}
