//! Small random plants.

use fastrand::Rng;
use pumpsynth_optimize::{Grid, Landscape};
use pumpsynth_plant::{Margin, Model, Source};
use pumpsynth_qe::{Budget, Int, Rational, Share};

pub(crate) fn fraction(top: i32, bottom: i32) -> Rational {
    Rational::new(top.into(), bottom.into())
}

/// Demand may exceed the pump's rate, the tank may be tight, and rests may be zero.
pub(crate) fn plant(seed: u64) -> Model {
    let mut rng = Rng::with_seed(seed);
    let mut until = 0;
    let segments: Vec<String> = (0..rng.usize(2..6))
        .map(|_| {
            until += rng.u8(1..3);
            format!(
                "{{ until = {until}, rate = {} }}",
                rng.choice(["0", "0.1", "0.5", "1", "1.5", "2", "3", "4"])
                    .unwrap()
            )
        })
        .collect();
    let margin = ["0.3", "\"bound\"", "\"worst-case\""][seed as usize % 3];
    let shortest: &[&str] = if seed % 3 == 2 {
        &["0.5", "1"]
    } else {
        &["0", "0.5", "1"]
    };
    let text = format!(
        "tank = {{ min = 1, max = {} }}\n\
         pump = {{ rate = {}, activations = {}, min_on = {}, min_off = {} }}\n\
         uncertainty = {{ demand_rate = {}, volume = 0.05, time = {}, margin = {margin} }}\n\
         demand.segments = [{}]\n\
         grid.step = 0.25",
        rng.u8(4..11),
        rng.u8(2..5),
        rng.u8(1..4),
        rng.choice(shortest).unwrap(),
        rng.choice(shortest).unwrap(),
        rng.choice(["0", "0.05", "0.2"]).unwrap(),
        rng.choice(["0", "0.01"]).unwrap(),
        segments.join(", ")
    );
    Model::read(&Source::new(&text)).unwrap()
}

pub(crate) fn prepared(model: &Model) -> (Grid, Landscape) {
    let (problem, budget) = (model.problem(), Budget::unlimited());
    let grid = Grid::new(&problem.stable_set(&budget).unwrap(), 2, model.step()).unwrap();
    (
        grid,
        Landscape::new(&problem, problem.pieces(Share::WHOLE, &budget).unwrap()),
    )
}

/// By how much the extreme runs start off, and by how much each switch slips.
pub(crate) fn allowance(model: &Model) -> (Rational, Rational) {
    let errors = model.uncertainty();
    match &errors.margin {
        Margin::Fixed(margin) => (margin.clone(), fraction(0, 1)),
        Margin::Bound => (
            &errors.volume
                + (&model.pump().rate + &errors.pump_rate)
                    * &errors.time
                    * Int::from(2 * model.pump().activations as u32),
            fraction(0, 1),
        ),
        Margin::WorstCase => (errors.volume.clone(), errors.time.clone()),
    }
}

pub(crate) fn latest_switch(model: &Model) -> Rational {
    match model.uncertainty().margin {
        Margin::Fixed(_) => model.period().clone(),
        _ => model.period() - &model.uncertainty().time,
    }
}

/// The volume drawn by a time, with demand off by `side` (-1, 0 or 1) times its error.
pub(crate) fn drawn(model: &Model, side: i32, time: &Rational) -> Rational {
    let (zero, mut start) = (fraction(0, 1), fraction(0, 1));
    let in_segment = |segment: &pumpsynth_plant::Segment| {
        let error = if segment.rate == zero {
            zero.clone()
        } else {
            &model.uncertainty().demand_rate * Int::from(side)
        };
        let length = time.min(&segment.until) - time.min(&start);
        start = segment.until.clone();
        (&segment.rate + error).max(zero.clone()) * length
    };
    model.demand().iter().map(in_segment).sum()
}
