//! The tuner on small problems whose best levels are plain.

use pumpsynth_exact::Budget;
use pumpsynth_feedback::{Levels, Malformed, Problem, Row, Stage, Tuned, tune};

const ROWS: usize = 48;

/// A tank of 100 and a pump of 20 an hour. Energy is cheap for the first 8 hours of 24. Each day draws
/// from 2 to 4 an hour.
fn problem(days: usize) -> Problem {
    let row = |index: usize| Row {
        price: if index < 16 { 1.0 } else { 3.0 },
        must_start: 2.0,
        must_run: 6.0,
        least: None,
        most: None,
    };
    let drawn = |index: usize| 1.0 + (index / ROWS * 7 % 11) as f32 / 10.0;
    Problem {
        step: 0.5,
        rows: (0..ROWS).map(row).collect(),
        drawn: (0..days * ROWS).map(drawn).collect(),
        bottom: 0.0,
        high: 100.0,
        resume: 88.0,
        deadband: 1.0,
        top: 101.0,
        stages: vec![stage(&[0.0], 0.0), stage(&[20.0], 1.0)],
        peak_charge: 0.0,
        days_a_month: 30.0,
        min_on: 0.5,
        min_off: 0.5,
        start_charge: 0.2,
        holding_cost: 0.0,
        most_starts: None,
    }
}

fn stage(flows: &[f64], power: f64) -> Stage {
    Stage {
        flows: flows.into(),
        powers: vec![power],
    }
}

fn tuned(problem: &Problem, threads: usize) -> Tuned {
    problem.check().unwrap();
    tune(problem, threads, &Budget::unlimited(), &mut drop)
}

/// What a day costs in energy and storage, its starts, and the greatest volume in each row, by short steps.
fn run(problem: &Problem, table: &[Levels]) -> (f64, f64, Vec<f64>) {
    const STEPS: u32 = 50;
    let (mut volume, mut is_on, mut held) = (50.0, false, 0.0);
    let (mut paid, mut starts) = (0.0, 0.0);
    let mut fullest = vec![0.0_f64; ROWS];
    let length = problem.step / f64::from(STEPS);
    for (index, drawn) in problem.drawn.iter().enumerate() {
        let (row, levels) = (problem.rows[index % ROWS], table[index % ROWS]);
        for _ in 0..STEPS {
            let switches = match is_on {
                true => volume > levels.stop.max(row.must_run).min(problem.high),
                false => volume < levels.start.min(problem.resume).max(row.must_start),
            };
            if switches && held >= 0.5 {
                (is_on, held) = (!is_on, 0.0);
                starts += f64::from(is_on);
            }
            held += length;
            paid += (f64::from(is_on) * row.price + problem.holding_cost * volume) * length;
            volume += f64::from(is_on) * problem.stages[1].flows[0] * length
                - f64::from(*drawn) / f64::from(STEPS);
            if index >= ROWS {
                fullest[index % ROWS] = fullest[index % ROWS].max(volume);
            }
        }
    }
    let days = problem.days() as f64;
    (paid / days, starts / days, fullest)
}

#[test]
fn all_is_pumped_while_it_is_cheap_in_one_run_a_day() {
    let problem = problem(110);
    let (bill, starts, _) = run(&problem, &tuned(&problem, 1).table);
    // A mean day draws 72, which takes the pump 3.6 hours.
    assert!(
        (bill - 3.6).abs() < 0.05 && starts < 1.1,
        "{bill}, {starts}"
    );
}

#[test]
fn the_table_is_the_same_for_any_number_of_threads() {
    let mut station = problem(110);
    station.stages.push(stage(&[36.0, 30.0], 2.0));
    for problem in [problem(110), station] {
        let alone = tuned(&problem, 1);
        assert!(alone.is_finished);
        for threads in [2, 3, 8] {
            assert_eq!(tuned(&problem, threads), alone);
        }
    }
}

#[test]
fn a_flat_curve_is_tuned_as_well_as_a_steady_flow() {
    let mut problem = problem(44);
    let (steady, _, _) = run(&problem, &tuned(&problem, 1).table);
    problem.stages[1] = stage(&[20.0, 20.0], 1.0);
    let (curved, starts, _) = run(&problem, &tuned(&problem, 1).table);
    assert!(
        curved < 1.005 * steady && starts < 1.1,
        "{curved}, {steady}"
    );
}

#[test]
fn a_bound_on_the_starts_is_kept_at_a_price() {
    let mut problem = Problem {
        start_charge: 0.0,
        holding_cost: 0.05,
        ..problem(44)
    };
    let (_, free, _) = run(&problem, &tuned(&problem, 1).table);
    problem.most_starts = Some(2.0);
    let (_, bounded, _) = run(&problem, &tuned(&problem, 1).table);
    assert!(
        free > 3.0 && (1.0..=2.05).contains(&bounded),
        "{free}, {bounded}"
    );
}

#[test]
fn room_is_left_where_it_is_aimed_for() {
    let mut problem = problem(44);
    for row in &mut problem.rows[20..24] {
        row.most = Some(30.0);
    }
    let (_, _, fullest) = run(&problem, &tuned(&problem, 1).table);
    assert!(
        fullest[20..23].iter().all(|volume| *volume < 31.0),
        "{fullest:?}"
    );
}

#[test]
fn a_tank_far_too_large_costs_no_more() {
    let mut problem = Problem {
        holding_cost: 0.01,
        ..problem(44)
    };
    let (bill, _, _) = run(&problem, &tuned(&problem, 1).table);
    (problem.high, problem.resume) = (3000.0, 2988.0);
    let (huge, _, fullest) = run(&problem, &tuned(&problem, 1).table);
    assert!(huge < 1.03 * bill && fullest[16] < 110.0, "{huge}, {bill}");
}

#[test]
fn a_stopped_tuning_gives_the_best_table_so_far() {
    let problem = problem(22);
    let budget = Budget::unlimited();
    let stopped = tune(&problem, 1, &budget, &mut |_| budget.cancel());
    assert!(!stopped.is_finished && stopped.table != problem.untuned().table);
    assert_eq!(tune(&problem, 1, &budget, &mut drop), problem.untuned());
}

#[test]
fn a_problem_that_makes_no_sense_is_refused() {
    let refusal = |spoil: fn(&mut Problem)| {
        let mut problem = problem(2);
        spoil(&mut problem);
        problem.check().unwrap_err()
    };
    assert_eq!(
        refusal(|problem| problem.drawn.truncate(50)),
        Malformed::Shape
    );
    assert_eq!(
        refusal(|problem| problem.stages[1].flows[0] = f64::NAN),
        Malformed::Number
    );
    assert_eq!(refusal(|problem| problem.min_off = 1e30), Malformed::Size);
}
