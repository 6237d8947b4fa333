//! The encoding states safety at switches only. Here it is proven equivalent to the paper's S,
//! which speaks of every time.

use pumpsynth_plant::{Model, Source};
use pumpsynth_qe::{Affine, Budget, Formula, Int, Var, is_satisfiable};

use crate::random::{allowance, drawn, fraction, latest_switch, plant};

fn ordered(terms: &[&Affine]) -> Formula {
    Formula::all(terms.windows(2).map(|pair| pair[0].at_most(pair[1])))
}

/// C2 and S for a number of runs, with one S for each extreme run.
fn literal(model: &Model, runs: usize) -> Formula {
    let (pump, (margin, slip), period) =
        (model.pump(), allowance(model), Affine::from(model.period()));
    let latest = Affine::from(&latest_switch(model));
    let var = |index: usize| Affine::from(Var(index));
    let (switches, time) = (
        (0..2 * runs)
            .map(|index| var(3 + index))
            .collect::<Vec<_>>(),
        3 + 2 * pump.activations,
    );
    let (t, inflow, outflow) = (var(time), var(time + 1), var(time + 2));

    let mut conditions: Vec<Formula> = (3 + 2 * runs..time)
        .map(|unused| var(unused).equals(&period))
        .collect();
    for (index, switch) in switches.iter().enumerate() {
        let before = index
            .checked_sub(1)
            .map_or(0.into(), |before| switches[before].clone());
        conditions.push(ordered(&[
            &(before + [&pump.min_off, &pump.min_on][index % 2]),
            switch,
            &latest,
        ]));
    }
    let (mut start, mut consumption) = (fraction(0, 1), vec![]);
    for end in model.demand().iter().map(|segment| &segment.until) {
        let line = |side| {
            (&t - &start)
                * &((drawn(model, side, end) - drawn(model, side, &start)) / (end - &start))
                + &drawn(model, side, &start)
        };
        consumption.push(
            ordered(&[&(&start).into(), &t, &end.into()]).implies(ordered(&[
                &line(-1),
                &outflow,
                &line(1),
            ])),
        );
        start = end.clone();
    }
    for side in [-1, 1].map(Int::from) {
        let slipped = switches
            .iter()
            .enumerate()
            .map(|(index, switch)| switch + &(&slip * &side * Int::from([-1, 1][index % 2])));
        let phases: Vec<Affine> = [0.into()]
            .into_iter()
            .chain(slipped)
            .chain([period.clone()])
            .collect();
        let (mut delivered, mut facts) = (Affine::from(0), consumption.clone());
        for (index, phase) in phases.windows(2).enumerate() {
            let rate = &pump.rate * Int::from(index as u32 % 2);
            facts.push(
                ordered(&[&phase[0], &t, &phase[1]])
                    .implies(inflow.equals(&(&delivered + &((&t - &phase[0]) * &rate)))),
            );
            delivered = delivered + &((&phase[1] - &phase[0]) * &rate);
        }
        let volume = var(2) + &(&margin * &side) + &inflow - &outflow;
        let inside = ordered(&[
            &(&model.tank().min).into(),
            &volume,
            &(&model.tank().max).into(),
        ]);
        let returns = t
            .equals(&period)
            .implies(ordered(&[&var(0), &volume, &var(1)]));
        facts.push(ordered(&[&0.into(), &t, &period]));
        conditions.push(Formula::forall(
            (time..time + 3).map(Var),
            Formula::all(facts).implies(Formula::all([inside, returns])),
        ));
    }
    Formula::all(conditions)
}

#[test]
fn safety_at_the_switches_is_safety_at_all_times() {
    let oil_pump = Model::read(&Source::new(include_str!(
        "../../../../examples/oil-pump.toml"
    )))
    .unwrap();
    for model in (0..24).map(plant).chain([oil_pump]) {
        let problem = model.problem();
        for (runs, case) in problem.cases().iter().enumerate().take(3) {
            let differs = Formula::all([
                problem.domain().into(),
                !case.feasible.clone().iff(literal(&model, runs)),
            ]);
            assert_eq!(
                is_satisfiable(&differs, &Budget::unlimited()),
                Ok(false),
                "{runs} runs of {model:?}"
            );
        }
    }
}
