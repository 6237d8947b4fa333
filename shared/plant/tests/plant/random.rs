//! Small random plants with the paper's keys, and their errors worked out apart from the crate.

use fastrand::Rng;
use pumpsynth_optimize::{Grid, Landscape};
use pumpsynth_plant::{Margin, Model, Segment, Source};
use pumpsynth_qe::{Budget, Int, Rational, Share};

pub(crate) fn fraction(top: i32, bottom: i32) -> Rational {
    Rational::new(top.into(), bottom.into())
}

/// Demand may exceed the pump's rate, the tank may be tight, and rests may be zero.
pub(crate) fn plant(seed: u64) -> Model {
    let mut rng = Rng::with_seed(seed);
    let rates = ["0", "0.1", "0.5", "1", "1.5", "2", "3", "4"];
    let mut segments = Vec::new();
    let mut until = 0;
    for _ in 0..rng.usize(2..6) {
        until += rng.u8(1..3);
        let rate = rng.choice(rates).unwrap();
        segments.push(format!("{{ until = {until}, rate = {rate} }}"));
    }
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

/// The grid of a model's stable cells, and all its pieces.
pub(crate) fn prepared(model: &Model) -> (Grid, Landscape) {
    let budget = Budget::unlimited();
    let problem = model.problem();
    let grid = Grid::new(&problem.stable_set(&budget).unwrap(), 2, model.step()).unwrap();
    let pieces = problem.pieces(Share::WHOLE, &budget).unwrap();
    (grid, Landscape::new(&problem, pieces))
}

/// By how much the extreme trajectories start off, and by how much each switch slips.
pub(crate) fn allowance(model: &Model) -> (Rational, Rational) {
    let errors = model.uncertainty();
    match &errors.margin {
        Margin::Fixed(margin) => (margin.clone(), fraction(0, 1)),
        Margin::Bound => {
            let greatest_flow = &model.pump().rate + &errors.pump_rate;
            let switches = Int::from(2 * model.pump().activations as u32);
            let bound = &errors.volume + greatest_flow * &errors.time * switches;
            (bound, fraction(0, 1))
        }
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
    let zero = fraction(0, 1);
    let mut start = zero.clone();
    let in_segment = |segment: &Segment| {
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
