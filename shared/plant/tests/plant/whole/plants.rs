//! Random plants whose peaks often outrun the pump, with tanks that leave a guard little room.

use fastrand::Rng;

/// The keys of a model without a guard. Every third has a band.
pub(crate) fn unguarded(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let period = rng.u32(4..9);
    let start = rng.u32(..period);
    let is_banded = seed.is_multiple_of(3);
    let demand = if is_banded {
        band(rng, period, start)
    } else {
        segments(rng, period)
    };
    let mut pick = |choices: &[&'static str]| choices[rng.usize(..choices.len())];
    let prices = [(); 2].map(|()| pick(&["1", "2", "4"]));
    let tariff = format!(
        "[{{ until = 2, price = {} }}, {{ until = {period}, price = {} }}]",
        prices[0], prices[1]
    );
    let max = pick(&["11", "12", "15"]);
    let rate = pick(&["2.5", "3", "4"]);
    let activations = pick(&["1", "2", "2"]);
    let min_on = pick(&["0.25", "0.5", "1"]);
    let min_off = pick(&["0.25", "0.5", "1"]);
    let demand_share = if is_banded { "0" } else { pick(&["0", "0.08"]) };
    let flow_error = pick(&["0", "0", "0.05"]);
    let volume_error = pick(&["0", "0.05"]);
    let time_error = pick(&["0.025", "0.05"]);
    let margin = pick(&["'bound'", "'worst-case'", "'worst-case'"]);
    let volume_weight = pick(&["0", "0", "1"]);
    format!(
        "tank = {{ min = 1, max = {max} }}\n\
         pump.rate = {rate}\n\
         pump.power = 1\n\
         pump.activations = {activations}\n\
         pump.min_on = {min_on}\n\
         pump.min_off = {min_off}\n\
         uncertainty.demand_share = {demand_share}\n\
         uncertainty.pump_rate = {flow_error}\n\
         uncertainty.volume = {volume_error}\n\
         uncertainty.time = {time_error}\n\
         uncertainty.margin = {margin}\n\
         cycle.start = {start}\n\
         cost = {{ tariff = {tariff}, volume = {volume_weight} }}\n\
         {demand}"
    )
}

/// The same with a guard.
pub(crate) fn guarded(seed: u64) -> String {
    let guard = ["factor = 1", "factor = 1.3", "factor = 1.6", "demand = 2.4"]
        [Rng::with_seed(!seed).usize(..4)];
    format!("{}\nguard.{guard}", unguarded(seed))
}

fn segments(rng: &mut Rng, period: u32) -> String {
    let row = |until| {
        format!(
            "{{ until = {until}, rate = {} }}",
            [0.0, 0.3, 0.5, 1.0, 1.5, 3.0][rng.usize(..6)]
        )
    };
    format!(
        "demand.segments = [{}]",
        Vec::from_iter((1..=period).map(row)).join(", ")
    )
}

/// Its edges draw apart and together again.
fn band(rng: &mut Rng, period: u32, start: u32) -> String {
    let mut tenths = 0;
    let row = |until| {
        tenths += rng.u32(4..20);
        let [least, mean, most] =
            [tenths - rng.u32(..4), tenths, tenths + rng.u32(..4)].map(|n| f64::from(n) / 10.0);
        format!("{{ until = {until}, least = {least}, mean = {mean}, most = {most} }}")
    };
    format!(
        "demand.bands = [{{ start = {start}, rows = [{}] }}]",
        Vec::from_iter((1..=period).map(row)).join(", ")
    )
}
