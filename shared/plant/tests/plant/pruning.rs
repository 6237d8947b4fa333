//! The pruned search, ceilings and lower bounds, against the exhaustive search on random plants.

use fastrand::Rng;
use pumpsynth_optimize::{Cell, Grid, Landscape, Surd, Task};
use pumpsynth_qe::{Budget, Int, Rational, Share};

use crate::random::{fraction, plant, prepared};

const PLANTS: u64 = 90;

/// The best over random units, taken in random order, each knowing the best of those before.
fn pruned(
    landscape: &Landscape,
    grid: &Grid,
    mut best: Option<Cell>,
    rng: &mut Rng,
) -> (Option<Cell>, u64) {
    let mut cuts: Vec<u64> = (0..rng.u8(..4))
        .map(|_| rng.u64(..=grid.cells()))
        .chain([0, grid.cells()])
        .collect();
    cuts.sort();
    let mut units: Vec<_> = cuts.windows(2).map(|cut| cut[0]..cut[1]).collect();
    rng.shuffle(&mut units);
    let mut passed_over = 0;
    for cells in units {
        let mut task = Task::new(cells.clone());
        (task.prune, task.best) = (true, best.clone());
        let tally = landscape.search(grid, &task, &Budget::unlimited()).unwrap();
        assert!(
            tally
                .best
                .iter()
                .all(|cell| grid.holds(cells.clone(), &cell.point))
        );
        (best, passed_over) = (tally.best.or(best), passed_over + tally.pruned);
    }
    (best, passed_over)
}

#[test]
fn pruned_equals_exhaustive_ties_included() {
    let (budget, mut cells, mut passed_over, mut ties, mut dropped) =
        (Budget::unlimited(), 0, 0, 0, 0);
    for seed in 0..PLANTS {
        let (model, mut rng) = (plant(seed), Rng::with_seed(seed));
        let ((grid, landscape), problem) = (prepared(&model), model.problem());
        let mut task = Task::new(0..grid.cells());
        task.list = true;
        let all = landscape.search(&grid, &task, &budget).unwrap();
        let (best, passed) = pruned(&landscape, &grid, None, &mut rng);
        assert_eq!(best, all.best, "seed {seed}");
        (cells, passed_over) = (cells + grid.cells(), passed_over + passed);

        let Some(best) = best else { continue };
        ties += usize::from(
            all.listed
                .iter()
                .filter(|cell| cell.value == best.value)
                .count()
                > 1,
        );
        let scouted = problem
            .scout(&grid, 0..grid.cells(), &budget)
            .unwrap()
            .unwrap();
        assert!(all.listed.contains(&scouted), "seed {seed}");
        for first in [scouted, rng.choice(&all.listed).unwrap().clone()] {
            let pieces = problem
                .under(first.value.clone())
                .pieces(Share::WHOLE, &budget)
                .unwrap();
            dropped +=
                usize::from(pieces.len() < problem.pieces(Share::WHOLE, &budget).unwrap().len());
            let found = pruned(
                &Landscape::new(&problem, pieces),
                &grid,
                Some(first),
                &mut rng,
            )
            .0;
            assert_eq!(found.as_ref(), Some(&best), "seed {seed}, under a ceiling");
        }
    }
    assert!(
        passed_over > cells * 9 / 10 && ties > 5 && dropped > 10,
        "{passed_over} of {cells}, {ties}, {dropped}"
    );
}

#[test]
fn no_cell_off_the_grid_beats_a_lower_bound() {
    let (budget, gap, mut sampled, mut closed) = (Budget::unlimited(), fraction(1, 100), 0, 0);
    for seed in 0..PLANTS {
        let (model, mut rng) = (plant(seed), Rng::with_seed(seed));
        let ((grid, landscape), problem) = (prepared(&model), model.problem());
        let Some(best) = pruned(&landscape, &grid, None, &mut rng).0 else {
            continue;
        };
        let stable_set = problem.stable_set(&budget).unwrap();
        // A fine grid that does not nest has its best close to the real optimum.
        let fine = Grid::new(&stable_set, 2, &fraction(1, 997)).unwrap();
        let sharpest = pruned(&landscape, &fine, None, &mut rng)
            .0
            .unwrap_or(best.clone());
        let under = Landscape::new(
            &problem,
            problem
                .under(best.value.clone())
                .pieces(Share::WHOLE, &budget)
                .unwrap(),
        );
        let bound = if seed % 2 == 0 { &landscape } else { &under }.lower_bound(
            &stable_set,
            &best.value,
            &gap,
            &fraction(1, 512),
            &budget,
        );
        let bound = Surd::from(bound.unwrap().unwrap());
        assert!(
            bound <= sharpest.value && bound <= best.value,
            "seed {seed}"
        );
        closed += usize::from(bound.plus(&(&gap * Int::from(2))) >= sharpest.value);
        for _ in 0..4 {
            let near = |end: &Rational| end + fraction(rng.i32(-20..=200), 1009);
            let point: Vec<Rational> = sharpest.point.iter().map(near).collect();
            if let Some(policy) = problem.solve_cell(&point, &budget).unwrap().policy() {
                assert!(bound <= policy.value, "seed {seed} at {point:?}");
                sampled += 1;
            }
        }
    }
    assert!(
        sampled > 50 && closed > 30,
        "{sampled} cells were sampled, and {closed} bounds were close"
    );
}
