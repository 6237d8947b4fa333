//! The pruned search, cutoffs and lower bounds, against the exhaustive search on random plants.

use fastrand::Rng;
use pumpsynth_optimize::{Cell, Grid, Landscape, Surd, Task};
use pumpsynth_qe::{Budget, Int, Rational, Share};

use crate::random::{fraction, plant, prepared};

const PLANTS: u64 = 90;

struct Pruned {
    best: Option<Cell>,
    /// How many cells were never evaluated.
    passed_over: u64,
}

/// The best over random units, taken in random order, each knowing the best of those before.
fn pruned(landscape: &Landscape, grid: &Grid, mut best: Option<Cell>, rng: &mut Rng) -> Pruned {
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
        task.prune = true;
        task.best = best.clone();
        let tally = landscape.search(grid, &task, &Budget::unlimited()).unwrap();
        if let Some(cell) = tally.best {
            assert!(grid.holds(cells, &cell.point));
            best = Some(cell);
        }
        passed_over += tally.pruned;
    }
    Pruned { best, passed_over }
}

#[test]
fn pruned_equals_exhaustive_ties_included() {
    let budget = Budget::unlimited();
    let mut cells = 0;
    let mut passed_over = 0;
    let mut ties = 0;
    let mut dropped = 0;
    for seed in 0..PLANTS {
        let rng = &mut Rng::with_seed(seed);
        let model = plant(seed);
        let problem = model.problem();
        let (grid, landscape) = prepared(&model);
        let mut task = Task::new(0..grid.cells());
        task.list = true;
        let all = landscape.search(&grid, &task, &budget).unwrap();
        let found = pruned(&landscape, &grid, None, rng);
        assert_eq!(found.best, all.best, "seed {seed}");
        cells += grid.cells();
        passed_over += found.passed_over;

        let Some(best) = found.best else { continue };
        let as_good = all.listed.iter().filter(|cell| cell.value == best.value);
        ties += usize::from(as_good.count() > 1);
        let scouted = problem.scout(&grid, 0..grid.cells(), &budget);
        let scouted = scouted.unwrap().unwrap();
        assert!(all.listed.contains(&scouted), "seed {seed}");

        let all_pieces = problem.pieces(Share::WHOLE, &budget).unwrap().len();
        for first in [scouted, rng.choice(&all.listed).unwrap().clone()] {
            let cut_off = problem.under(first.value.clone());
            let pieces = cut_off.pieces(Share::WHOLE, &budget).unwrap();
            dropped += usize::from(pieces.len() < all_pieces);
            let found = pruned(&Landscape::new(&problem, pieces), &grid, Some(first), rng);
            assert_eq!(
                found.best.as_ref(),
                Some(&best),
                "seed {seed}, under a cutoff"
            );
        }
    }
    assert!(
        passed_over > cells * 9 / 10 && ties > 5 && dropped > 10,
        "{passed_over} of {cells}, {ties}, {dropped}"
    );
}

#[test]
fn no_cell_off_the_grid_beats_a_lower_bound() {
    let budget = Budget::unlimited();
    let gap = fraction(1, 100);
    let mut sampled = 0;
    let mut closed = 0;
    for seed in 0..PLANTS {
        let rng = &mut Rng::with_seed(seed);
        let model = plant(seed);
        let problem = model.problem();
        let (grid, mut landscape) = prepared(&model);
        let Some(best) = pruned(&landscape, &grid, None, rng).best else {
            continue;
        };
        let stable_set = problem.stable_set(&budget).unwrap();
        // A fine grid that does not nest has its best close to the real optimum.
        let fine = Grid::new(&stable_set, 2, &fraction(1, 997)).unwrap();
        let sharpest = pruned(&landscape, &fine, None, rng).best;
        let sharpest = sharpest.unwrap_or(best.clone());

        // Every other bound is from the pieces that a cutoff leaves.
        if seed % 2 == 1 {
            let cut_off = problem.under(best.value.clone());
            landscape = Landscape::new(&problem, cut_off.pieces(Share::WHOLE, &budget).unwrap());
        }
        let finest = fraction(1, 512);
        let bound = landscape.lower_bound(&stable_set, &best.value, &gap, &finest, &budget);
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
