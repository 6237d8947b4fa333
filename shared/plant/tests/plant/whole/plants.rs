//! Random plants whose peaks often outrun the pump, with tanks that leave a guard little room.

use fastrand::Rng;

/// The keys of a model without a guard. Every third has a band.
pub(crate) fn unguarded(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let period = rng.u32(4..9);
    let start = rng.u32(..period);
    let demand = if seed.is_multiple_of(3) {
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
    let lines = [
        format!("tank = {{ min = 1, max = {} }}", pick(&["11", "12", "15"])),
        format!("pump.rate = {}", pick(&["2.5", "3", "4"])),
        "pump.power = 1".to_owned(),
        format!("pump.activations = {}", pick(&["1", "2", "2"])),
        format!("pump.min_on = {}", pick(&["0.25", "0.5", "1"])),
        format!("pump.min_off = {}", pick(&["0.25", "0.5", "1"])),
        format!(
            "uncertainty.demand_share = {}",
            if seed.is_multiple_of(3) {
                "0"
            } else {
                pick(&["0", "0.08"])
            }
        ),
        format!("uncertainty.pump_rate = {}", pick(&["0", "0", "0.05"])),
        format!("uncertainty.volume = {}", pick(&["0", "0.05"])),
        format!("uncertainty.time = {}", pick(&["0.025", "0.05"])),
        format!(
            "uncertainty.margin = {}",
            pick(&["'bound'", "'worst-case'", "'worst-case'"])
        ),
        format!("cycle.start = {start}"),
        format!(
            "cost = {{ tariff = {tariff}, volume = {} }}",
            pick(&["0", "0", "1"])
        ),
        demand,
    ];
    lines.join("\n")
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
