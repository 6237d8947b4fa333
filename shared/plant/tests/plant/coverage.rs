//! The proof under the plant's own errors, against the solver and against simulation.

use pumpsynth_plant::{Controller, Document, Margin, Model, Noise, Source, Trial};
use pumpsynth_qe::{Budget, Int};

use crate::keyed::{SMALL, seeds, text};
use crate::random::fraction;

/// A random plant whose switches slip enough to overtake each other, and a controller for it.
fn solved(seed: u64) -> Option<Document> {
    let text = text(seed, SMALL).replace("time = 0.01", "time = 0.04");
    let model = Model::read(&Source::new(&text)).unwrap();
    let top = &model.tank().max;
    let intervals = [
        [fraction(3, 1), top - fraction(1, 1)],
        [fraction(7, 2), fraction(9, 2)],
    ];
    let solve = |[low, high]: &[_; 2]| {
        model
            .solve_interval(low, high, &Budget::unlimited())
            .unwrap()
    };
    intervals
        .iter()
        .map(solve)
        .find(|document| document.interval.is_some())
}

#[test]
fn a_safe_margin_covers_the_errors_and_no_covered_controller_fails_in_a_run() {
    let mut covered = 0;
    let mut refuted = 0;
    let mut undecided = 0;
    for seed in seeds(150) {
        let Some(document) = solved(seed) else {
            continue;
        };
        let controller = Controller::of(&document).unwrap();
        if let Err(uncovered) = controller.covers_errors() {
            assert!(
                matches!(document.model.uncertainty().margin, Margin::Fixed(_)),
                "seed {seed}: {uncovered}"
            );
            match uncovered.to_string().contains("this run fails") {
                true => refuted += 1,
                false => undecided += 1,
            }
            continue;
        }
        covered += 1;
        for start in [
            controller.low.clone(),
            (controller.low + controller.high) / Int::from(2),
            controller.high.clone(),
        ] {
            let mut trial = Trial::new(start);
            trial.cycles = 40;
            for noise in [Noise::Worst, Noise::Random] {
                trial.noise = noise;
                assert_eq!(
                    controller.simulate(&trial, None).violations,
                    0,
                    "seed {seed}"
                );
            }
        }
    }
    assert!(
        covered > 40 && refuted > 3 && undecided * 10 <= refuted,
        "{covered}, {refuted}, {undecided}"
    );
}
