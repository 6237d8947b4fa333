//! The chain against the enumeration, on random plants with every key.

use std::time::Duration;

use pumpsynth_optimize::chain::{Chain, Chains, Exploration, Frontier, Goal, Incumbent};
use pumpsynth_optimize::{Cell, Grid, Outcome, Policy, Surd, Task, Verdict};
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

fn is_skewed(model: &Model) -> bool {
    model.uncertainty().pump_rate != fraction(0, 1)
}

pub(crate) fn assert_verifies(model: &Model, policy: &Policy, context: &str) {
    let mut outcome = Outcome::default();
    outcome.policy = Some(policy.clone());
    let document = model.present(outcome);
    assert_eq!(Controller::of(&document).unwrap().verify(), Ok(()), "{context}");
}

fn cost_at(policy: &Policy, start: &Surd) -> Surd {
    start.apply(&policy.rules.iter().find(|rule| rule.span.contains(start)).unwrap().cost)
}

/// The ends of every rule of either policy, and points between them.
fn telling_starts(policies: [&Policy; 2]) -> Vec<Surd> {
    let rules = policies.into_iter().flat_map(|policy| &policy.rules);
    let mut ends: Vec<Surd> = rules.flat_map(|rule| [rule.span.from.clone(), rule.span.to.clone()]).collect();
    ends.sort();
    ends.dedup();
    let between = ends.windows(2).flat_map(|pair| {
        let [from, to] = [&pair[0], &pair[1]].map(|end| end.lower_approximation(30));
        [1, 2, 3].map(|quarter| Surd::from(&from + (&to - &from) * fraction(quarter, 4)))
    });
    between.chain(ends.iter().cloned()).collect()
}

fn runs_at(model: &Model, policy: &Policy, start: &Surd) -> usize {
    let rule = policy.rules.iter().find(|rule| rule.span.contains(start)).unwrap();
    let is_parked = |run: &&[[Rational; 2]]| run[0] == [model.period().clone(), fraction(0, 1)];
    rule.optimiser.chunks(2).filter(|run| !is_parked(run)).count()
}

#[test]
fn a_cell_costs_the_same_from_every_start_as_by_enumeration() {
    let budget = Budget::unlimited();
    let mut stable = 0;
    for seed in seeds(150) {
        // Now and then many runs, for long blocks of them.
        let size = if seed % 16 == 7 { Size { period: 12, segments: 3, bands: 2, runs: 5 } } else { SMALL };
        let model = plant(seed, size);
        let chains = bare_chains(&model);
        let problem = model.problem();
        let rng = &mut fastrand::Rng::with_seed(seed);
        for _ in 0..3 {
            let low = fraction(rng.i32(5..16), 4);
            let point = [low.clone(), low + fraction(rng.i32(0..16), 4)];
            let context = format!("seed {seed}, [{}, {}]\n{}", point[0], point[1], text(seed, size));
            let truth = problem.solve_cell(&point, &budget).unwrap().policy();
            let (found, bound) = chains.solve_cell(0, &point, &budget).unwrap();
            let found = found.policy();
            found.iter().for_each(|policy| assert_verifies(&model, policy, &context));
            if let Some(bound) = bound {
                assert!(is_skewed(&model), "{context}");
                assert!(truth.is_none_or(|truth| bound <= truth.value), "{context}");
                continue;
            }
            let [true_value, value] = [&truth, &found].map(|policy| policy.as_ref().map(|policy| &policy.value));
            assert_eq!(value, true_value, "{context}");
            let Some((truth, found)) = truth.zip(found).filter(|_| !is_skewed(&model)) else { continue };
            assert_eq!(found.attained, truth.attained, "{context}");
            let is_an_end = |start: &Surd| {
                let mut rules = truth.rules.iter().chain(&found.rules);
                rules.any(|rule| rule.span.from == *start || rule.span.to == *start)
            };
            for start in telling_starts([&truth, &found]) {
                assert_eq!(cost_at(&found, &start), cost_at(&truth, &start), "from {start}, {context}");
                let runs = [&found, &truth].map(|policy| runs_at(&model, policy, &start));
                assert!(runs[0] == runs[1] || is_an_end(&start), "{runs:?} runs from {start}, {context}");
            }
            stable += 1;
        }
    }
    assert!(stable > 80, "only {stable} cells were stable");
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
        let Some(region) = frontier.regions().find(|region| !region.is_spent).cloned() else { return (frontier, best) };
        let mut exploration = Exploration::new(region.clone(), Goal::Best(grid));
        exploration.best = best.as_ref().map(|best| best.rank.clone());
        exploration.patience = Duration::ZERO;
        let findings = chains.explore(&exploration, &Budget::unlimited()).unwrap();
        frontier.replace(&region, findings.regions);
        best = findings.best.clone().or(best);
        best.iter().for_each(|best| frontier.drop_beaten(&best.rank, grid.step()));
        watch(frontier.bound(best.as_ref().map(|best| &best.rank.value)), findings.best.as_ref());
    }
}

fn cell_of(best: &Incumbent) -> Cell {
    Cell { value: best.rank.value.clone(), point: best.rank.point.to_vec() }
}

#[test]
fn a_search_finds_the_enumerations_cell_and_its_bound_never_passes_it() {
    let mut solved = 0;
    for seed in seeds(60) {
        let model = plant(seed, SMALL);
        let context = format!("seed {seed}\n{}", text(seed, SMALL));
        let (stable, landscape) = prepared(&model);
        let truth = landscape.search(&stable, &Task::new(0..stable.cells()), &Budget::unlimited()).unwrap().best;
        let watch = |bound: Option<Surd>, found: Option<&Incumbent>| {
            assert!(truth.as_ref().is_none_or(|truth| bound.as_ref() <= Some(&truth.value)), "{context}");
            found.iter().for_each(|found| assert_verifies(&model, &found.policy, &context));
        };
        let enclosing = Grid::new(&model.chains().enclosure(), 2, model.step()).unwrap();
        for grid in [&stable, &enclosing] {
            let (frontier, best) = search(&model.chains(), grid, watch);
            assert!(frontier.is_empty(), "{context}");
            assert_eq!(best.as_ref().map(cell_of), truth, "{context}");
        }
        // With an uncertain flow, passes alone may leave boxes open, but claim nothing false.
        let (frontier, best) = search(&bare_chains(&model), &enclosing, watch);
        assert!(!frontier.is_empty() || best.as_ref().map(cell_of) == truth, "{context}");
        solved += u32::from(truth.is_some());
    }
    assert!(solved > 30, "only {solved} plants had a controller");
}

#[test]
fn coarse_levels_lead_to_the_cell_that_exact_passes_find() {
    let size = Size { period: 120, segments: 90, bands: 60, runs: 3 };
    let mut provisional = 0;
    for seed in seeds(24) {
        // A period of many segments needs a tank to match.
        let text = text(seed, size).replace("min = 1, max = ", "min = -50, max = ").replace("step = 0.5", "step = 6");
        let model = Model::read(&Source::new(&text.replace("pump_rate = 0.05", "pump_rate = 0"))).unwrap();
        let chains = model.chains();
        let grid = Grid::new(&chains.enclosure(), 2, model.step()).unwrap();
        let whole = Frontier::of_cells(&chains, &grid, 0..grid.cells());
        let every = |region: &_| {
            chains.explore(&Exploration::new(Clone::clone(region), Goal::Every(&grid)), &Budget::unlimited())
        };
        let truth = whole.regions().next().and_then(|region| every(region).unwrap().best);
        let (_, best) = search(&chains, &grid, |bound, found| {
            assert!(truth.as_ref().is_none_or(|truth| bound.as_ref() <= Some(&truth.rank.value)), "{text}");
            found.iter().for_each(|found| assert_verifies(&model, &found.policy, &text));
            provisional += u32::from(found.is_some_and(|found| found.rank.is_provisional));
        });
        assert_eq!(best, truth, "{text}");
    }
    assert!(provisional > 5, "only {provisional} controllers came from a coarse level");
}

#[test]
fn a_proof_over_real_intervals_succeeds_only_below_their_values() {
    let budget = Budget::unlimited();
    let mut proved = 0;
    for seed in seeds(40) {
        let model = plant(seed, SMALL);
        let chains = model.chains();
        let fine = Grid::new(&chains.enclosure(), 2, &(model.step() / Int::from(7))).unwrap();
        let Some(best) = search(&chains, &fine, |_, _| ()).1 else { continue };
        let is_proved = |bound: Rational| {
            let size = model.step() / Int::from(8);
            let whole = Frontier::of_squares(&chains, &size).unwrap().regions().next().unwrap().clone();
            chains
                .explore(&Exploration::new(whole, Goal::Above { bound: Some(bound), size }), &budget)
                .unwrap()
                .regions
                .is_empty()
        };
        let value = best.rank.value.lower_approximation(9);
        assert!(!is_proved(&value + fraction(1, 1000)), "seed {seed}");
        proved += u32::from(is_proved(value - fraction(1, 2)));
    }
    assert!(proved > 15, "only {proved} bounds were proved");
}

#[test]
fn a_start_without_a_schedule_is_named() {
    let model = Model::read(&Source::new(include_str!("../../../../examples/night-rate.toml"))).unwrap();
    let point = [fraction(400, 1), fraction(500, 1)];
    let (verdict, _) = model.chains().solve_cell(0, &point, &Budget::unlimited()).unwrap();
    assert!(matches!(verdict, Verdict::Unstable(Some(start)) if point[0] <= start && start <= point[1]));
}
