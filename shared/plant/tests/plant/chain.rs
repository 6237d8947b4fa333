//! The chain against the enumeration, on random plants with every key.

use std::time::Duration;

use pumpsynth_optimize::chain::{Chain, Chains, Exploration, Frontier, Goal, Incumbent};
use pumpsynth_optimize::{Cell, Grid, Outcome, Policy, PolicyPiece, Surd, Task, Verdict};
use pumpsynth_plant::{Controller, Model, Source};
use pumpsynth_qe::{Budget, Int, Rational};

use crate::keyed::{SMALL, Size, plant, seeds, text};
use crate::random::{fraction, prepared};

/// The model's chains with nothing to fall back on, so that passes alone answer.
fn bare_chains(model: &Model) -> Chains {
    let bare = |chain: &Chain| {
        let mut chain = chain.clone();
        chain.enumerated = None;
        chain
    };
    Chains::new(model.chains().iter().map(bare).collect()).unwrap()
}

fn has_uncertain_flow(model: &Model) -> bool {
    model.uncertainty().pump_rate != fraction(0, 1)
}

fn assert_verifies(model: &Model, policy: &Policy, context: &str) {
    let mut outcome = Outcome::default();
    outcome.policy = Some(policy.clone());
    let document = model.present(outcome);
    assert_eq!(
        Controller::of(&document).unwrap().verify(),
        Ok(()),
        "{context}"
    );
}

fn piece_at<'a>(policy: &'a Policy, start: &Surd) -> &'a PolicyPiece {
    let mut pieces = policy.rules.iter();
    pieces.find(|piece| piece.span.contains(start)).unwrap()
}

fn cost_at(policy: &Policy, start: &Surd) -> Surd {
    start.apply(&piece_at(policy, start).cost)
}

/// The ends of every piece of either policy, and points between them.
fn starts_to_compare(policies: [&Policy; 2]) -> Vec<Surd> {
    let pieces = policies.into_iter().flat_map(|policy| &policy.rules);
    let mut ends: Vec<Surd> = pieces
        .flat_map(|piece| [piece.span.from.clone(), piece.span.to.clone()])
        .collect();
    ends.sort();
    ends.dedup();
    let between = ends.windows(2).flat_map(|pair| {
        let [from, to] = [&pair[0], &pair[1]].map(|end| end.lower_approximation(30));
        [1, 2, 3].map(|quarter| Surd::from(&from + (&to - &from) * fraction(quarter, 4)))
    });
    between.chain(ends.iter().cloned()).collect()
}

fn runs_at(model: &Model, policy: &Policy, start: &Surd) -> usize {
    let at_period_end = [model.period().clone(), fraction(0, 1)];
    let runs = piece_at(policy, start).optimiser.chunks(2);
    runs.filter(|run| run[0] != at_period_end).count()
}

/// Solves one interval both ways, and returns the chain's policy if they must agree at every start.
fn solve_both_ways(text: &str, point: [Rational; 2]) -> Option<Policy> {
    let budget = Budget::unlimited();
    let model = Model::read(&Source::new(text)).unwrap();
    let context = format!("[{}, {}] of\n{text}", point[0], point[1]);
    let truth = model
        .problem()
        .solve_cell(&point, &budget)
        .unwrap()
        .policy();
    let (found, bound) = bare_chains(&model).solve_cell(0, &point, &budget).unwrap();
    let found = found.policy();
    if let Some(policy) = &found {
        assert_verifies(&model, policy, &context);
    }
    if let Some(bound) = bound {
        assert!(
            has_uncertain_flow(&model) && truth.is_none_or(|truth| bound <= truth.value),
            "{context}"
        );
        return None;
    }
    let [true_value, value] =
        [&truth, &found].map(|policy| policy.as_ref().map(|policy| &policy.value));
    assert_eq!(value, true_value, "{context}");

    let (truth, found) = truth.zip(found).filter(|_| !has_uncertain_flow(&model))?;
    assert_eq!(found.attained, truth.attained, "{context}");
    let is_an_end = |start: &Surd| {
        let mut pieces = truth.rules.iter().chain(&found.rules);
        pieces.any(|piece| piece.span.from == *start || piece.span.to == *start)
    };
    for start in starts_to_compare([&truth, &found]) {
        assert_eq!(
            cost_at(&found, &start),
            cost_at(&truth, &start),
            "from {start}, {context}"
        );
        let runs = [&found, &truth].map(|policy| runs_at(&model, policy, &start));
        assert!(
            runs[0] == runs[1] || is_an_end(&start),
            "{runs:?} runs from {start}, {context}"
        );
    }
    Some(found)
}

#[test]
fn a_cell_costs_the_same_from_every_start_as_by_enumeration() {
    let mut stable = 0;
    for seed in seeds(150) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        for _ in 0..3 {
            let low = fraction(rng.i32(5..16), 4);
            let point = [low.clone(), low + fraction(rng.i32(0..16), 4)];
            stable += u32::from(solve_both_ways(&text(seed, SMALL), point).is_some());
        }
    }
    assert!(stable > 80, "only {stable} cells were stable");
}

/// A tank that holds little more than one run leaves runs and rests of the least length, one after
/// another.
#[test]
fn long_blocks_of_switches_cost_the_same_as_by_enumeration() {
    let mut longest = 0;
    for seed in seeds(60) {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let early = fraction(rng.i32(7..13), 10);
        let late = fraction(rng.i32(7..13), 10);
        let first = rng.i32(-1..3);
        let second = rng.i32(-1..3);
        let cost = format!(
            "cost.tariff = [{{ until = 4, price = {first} }}, {{ until = 9, price = {second} }}]"
        );
        let text = format!(
            "tank = {{ min = 0, max = {} }}
             pump = {{ rate = 2, power = 1, activations = 4, min_on = 1, min_off = 1 }}
             uncertainty = {{ time = 0.01, margin = '{}' }}
             demand.segments = [
                 {{ until = 5, rate = '{early}' }}, {{ until = 9, rate = '{late}' }},
             ]
             {}",
            ["2", "2.5", "3"][rng.usize(..3)],
            ["worst-case", "0"][rng.usize(..2)],
            if rng.bool() { &cost } else { "" },
        );
        let low = fraction(rng.i32(10..14), 10);
        let high = &low + fraction(rng.i32(4..8), 10);
        let Some(found) = solve_both_ways(&text, [low, high]) else {
            continue;
        };
        let is_tight = |before: &[Rational; 2], [constant, slope]: &[Rational; 2]| {
            *slope == before[1] && constant - &before[0] == fraction(1, 1)
        };
        for piece in &found.rules {
            for block in piece.optimiser.chunk_by(is_tight) {
                longest = longest.max(block.len());
            }
        }
    }
    assert!(longest >= 6, "the longest block had {longest} switches");
}

/// Each cheap tariff step ends before a run in it could, so every switch would rather be earlier,
/// and nothing holds any of them but the switch before.
#[test]
fn a_block_that_no_limit_holds_follows_the_opening_rest() {
    let text = "
        tank = { min = 0, max = 20 }
        pump = { rate = 2, power = 1, activations = 2, min_on = 1, min_off = 1 }
        demand.segments = [{ until = 8, rate = 0.4 }]
        cost.tariff = [
          { until = 1.5, price = -9 }, { until = 2.2, price = 1 }, { until = 2.8, price = 50 },
          { until = 3.5, price = -9 }, { until = 8, price = 1 },
        ]";
    let found = solve_both_ways(text, [fraction(5, 1), fraction(9, 1)]).unwrap();
    let times = [1, 2, 3, 4].map(|time| [fraction(time, 1), fraction(0, 1)]);
    assert_eq!(found.rules[0].optimiser, times);
}

/// Searches one pass at a time, as a coordinator would, and shows each step's bound and best.
pub(crate) fn search(
    chains: &Chains,
    grid: &Grid,
    mut watch: impl FnMut(Option<Surd>, Option<&Incumbent>),
) -> (Frontier, Option<Incumbent>) {
    let mut frontier = Frontier::of_cells(chains, grid, 0..grid.cells());
    let mut best: Option<Incumbent> = None;
    loop {
        let Some(cell_box) = frontier
            .boxes()
            .find(|cell_box| !cell_box.is_spent)
            .cloned()
        else {
            return (frontier, best);
        };
        let mut exploration = Exploration::new(cell_box.clone(), Goal::Best(grid));
        exploration.best = best.as_ref().map(|best| best.rank.clone());
        exploration.patience = Duration::ZERO;
        let findings = chains.explore(&exploration, &Budget::unlimited()).unwrap();
        frontier.replace(&cell_box, findings.boxes);
        best = findings.best.clone().or(best);
        if let Some(best) = &best {
            frontier.drop_beaten(&best.rank, grid.step());
        }
        watch(
            frontier.bound(best.as_ref().map(|best| &best.rank.value)),
            findings.best.as_ref(),
        );
    }
}

fn cell_of(best: &Incumbent) -> Cell {
    Cell {
        value: best.rank.value.clone(),
        point: best.rank.point.to_vec(),
    }
}

#[test]
fn a_search_finds_the_enumerations_cell_and_its_bound_never_passes_it() {
    let mut solved = 0;
    for seed in seeds(60) {
        let model = plant(seed, SMALL);
        let context = format!("seed {seed}\n{}", text(seed, SMALL));
        let (stable, landscape) = prepared(&model);
        let truth = landscape
            .search(&stable, &Task::new(0..stable.cells()), &Budget::unlimited())
            .unwrap()
            .best;
        let watch = |bound: Option<Surd>, found: Option<&Incumbent>| {
            assert!(
                truth
                    .as_ref()
                    .is_none_or(|truth| bound.as_ref() <= Some(&truth.value)),
                "{context}"
            );
            if let Some(found) = found {
                assert_verifies(&model, &found.policy, &context);
            }
        };
        let enclosing = Grid::new(&model.chains().enclosure(), 2, model.step()).unwrap();
        for grid in [&stable, &enclosing] {
            let (frontier, best) = search(&model.chains(), grid, watch);
            assert!(frontier.is_empty(), "{context}");
            assert_eq!(best.as_ref().map(cell_of), truth, "{context}");
        }
        // With an uncertain flow, passes alone may leave boxes open, but claim nothing false.
        let (frontier, best) = search(&bare_chains(&model), &enclosing, watch);
        assert!(
            !frontier.is_empty() || best.as_ref().map(cell_of) == truth,
            "{context}"
        );
        solved += u32::from(truth.is_some());
    }
    assert!(solved > 30, "only {solved} plants had a controller");
}

/// Gives each cell its own passes. Returns the cells left open, and the best controller.
fn search_every_cell(chains: &Chains, grid: &Grid) -> (Frontier, Option<Incumbent>) {
    let mut frontier = Frontier::of_cells(chains, grid, 0..grid.cells());
    let Some(whole) = frontier.boxes().next().cloned() else {
        return (frontier, None);
    };
    let exploration = Exploration::new(whole.clone(), Goal::Every(grid));
    let findings = chains.explore(&exploration, &Budget::unlimited()).unwrap();
    frontier.replace(&whole, findings.boxes);
    (frontier, findings.best)
}

/// The best value, and the bound on the whole grid.
fn value_and_bound((frontier, best): (Frontier, Option<Incumbent>)) -> [Option<Surd>; 2] {
    let value = best.map(|best| best.rank.value);
    let bound = frontier.bound(value.as_ref());
    [value, bound]
}

#[test]
fn with_an_uncertain_flow_pruning_settles_all_that_an_exhaustive_search_does() {
    let mut beyond_passes = 0;
    for seed in seeds(100) {
        let text = text(seed, SMALL)
            .replace("pump_rate = 0\n", "pump_rate = 0.2\n")
            .replace("step = 0.5", "step = 1");
        let model = Model::read(&Source::new(&text)).unwrap();
        let bare = bare_chains(&model);
        let grid = Grid::new(&bare.enclosure(), 2, model.step()).unwrap();
        let [value, bound] = value_and_bound(search(&bare, &grid, |_, _| ()));
        if value == bound {
            continue;
        }
        beyond_passes += 1;
        let [value, bound] = value_and_bound(search_every_cell(&bare, &grid));
        assert_ne!(value, bound, "{text}");

        // What passes leave open, an enumeration settles even if it is kept for last.
        let mut chain = model.chains().iter().next().unwrap().clone();
        chain.is_enumeration_slow = true;
        let with_last_resort = Chains::new(vec![chain]).unwrap();
        let (frontier, best) = search(&with_last_resort, &grid, |_, _| ());
        let (_, truth) = search(&model.chains(), &grid, |_, _| ());
        assert!(frontier.is_empty(), "{text}");
        assert_eq!(best.as_ref().map(cell_of), truth.as_ref().map(cell_of));
    }
    assert!(beyond_passes > 0, "passes settled every plant");
}

#[test]
fn coarse_resolutions_lead_to_the_cell_that_exact_passes_find() {
    let size = Size {
        period: 120,
        segments: 90,
        tariff_steps: 60,
        runs: 3,
    };
    let mut provisional = 0;
    for seed in seeds(24) {
        // A period of many segments needs a tank to match.
        let text = text(seed, size)
            .replace("min = 1, max = ", "min = -50, max = ")
            .replace("step = 0.5", "step = 6");
        let model = Model::read(&Source::new(
            &text.replace("pump_rate = 0.05", "pump_rate = 0"),
        ))
        .unwrap();
        let chains = model.chains();
        let grid = Grid::new(&chains.enclosure(), 2, model.step()).unwrap();
        let (_, truth) = search_every_cell(&chains, &grid);
        let (_, best) = search(&chains, &grid, |bound, found| {
            assert!(
                truth
                    .as_ref()
                    .is_none_or(|truth| bound.as_ref() <= Some(&truth.rank.value)),
                "{text}"
            );
            if let Some(found) = found {
                assert_verifies(&model, &found.policy, &text);
            }
            provisional += u32::from(found.is_some_and(|found| found.rank.is_provisional));
        });
        assert_eq!(best, truth, "{text}");
    }
    assert!(
        provisional > 5,
        "only {provisional} controllers came from a coarse resolution"
    );
}

/// With a price that swings at every step, a coarse tariff misses most of what a run can save or
/// lose.
#[test]
fn a_bound_from_coarse_prices_allows_for_their_error() {
    let tariff_step = |until: u32| {
        format!(
            "{{ until = {until}, price = {} }}",
            [-9, 11][until as usize % 2]
        )
    };
    let text = format!(
        "tank = {{ min = 0, max = 3 }}\n\
         pump = {{ rate = 1, power = 1, activations = 6, min_on = 0.25, min_off = 0.25 }}\n\
         demand.segments = [{{ until = 100, rate = 0.05 }}]\n\
         cost.tariff = [{}]\n\
         grid.step = 1",
        (1..=100).map(tariff_step).collect::<Vec<_>>().join(", ")
    );
    let model = Model::read(&Source::new(&text)).unwrap();
    let chains = model.chains();
    let grid = Grid::new(&chains.enclosure(), 2, model.step()).unwrap();
    // The five units that are drawn can all be pumped in cheap steps.
    let truth = Surd::from(fraction(-45, 1));
    let (_, best) = search(&chains, &grid, |bound, _| {
        assert!(bound.is_none_or(|bound| bound <= truth))
    });
    assert_eq!(best.unwrap().rank.value, truth);
}

#[test]
fn a_proof_over_real_intervals_succeeds_only_below_their_values() {
    let budget = Budget::unlimited();
    let mut proved = 0;
    for seed in seeds(40) {
        let model = plant(seed, SMALL);
        let chains = model.chains();
        let fine = Grid::new(&chains.enclosure(), 2, &(model.step() / Int::from(7))).unwrap();
        let Some(best) = search(&chains, &fine, |_, _| ()).1 else {
            continue;
        };
        let is_proved = |bound: Rational| {
            let size = model.step() / Int::from(8);
            let squares = Frontier::of_squares(&chains, &size).unwrap();
            let whole = squares.boxes().next().unwrap().clone();
            let bound = Some(bound);
            let exploration = Exploration::new(whole, Goal::Above { bound, size });
            let findings = chains.explore(&exploration, &budget).unwrap();
            findings.boxes.is_empty()
        };
        let value = best.rank.value.lower_approximation(9);
        assert!(!is_proved(&value + fraction(1, 1000)), "seed {seed}");
        proved += u32::from(is_proved(value - fraction(1, 2)));
    }
    assert!(proved > 15, "only {proved} bounds were proved");
}

#[test]
fn a_start_without_a_schedule_is_named() {
    let model = Model::read(&Source::new(include_str!(
        "../../../../examples/night-rate.toml"
    )))
    .unwrap();
    let point = [fraction(400, 1), fraction(500, 1)];
    let verdict = model
        .problem_to_search(false)
        .solve_cell(&point, &Budget::unlimited())
        .unwrap();
    assert!(
        matches!(verdict, Verdict::Unstable(Some(start)) if point[0] <= start && start <= point[1])
    );
}
