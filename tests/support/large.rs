//! Inputs that need much memory.

/// A model whose segments each last one unit of time.
pub(crate) fn model(activations: usize, rates: impl Iterator<Item = String>) -> String {
    let rows: Vec<String> = (1..)
        .zip(rates)
        .map(|(until, rate)| format!("{{ until = {until}, rate = {rate} }}"))
        .collect();
    format!(
        "tank = {{ min = 0, max = 900 }}\n\
         pump = {{ rate = 9, activations = {activations}, min_on = 1, min_off = 1 }}\n\
         demand.segments = [{}]",
        rows.join(",\n")
    )
}

/// Rates that no smooth curve comes near.
pub(crate) fn zigzag(count: usize) -> impl Iterator<Item = String> {
    (0..count).map(|index| (1 + index % 7).to_string())
}

/// Its problem alone takes gigabytes: a chain of 10,000 segments for each of 286 starts.
pub(crate) fn many_starts() -> String {
    model(24, zigzag(10_000)) + "\ncycle = { start = 'best', step = 35 }"
}

/// Its problem is small, but an exact pass over its 2,880 prices is not.
pub(crate) fn many_prices() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut rows = |key: &str, range: std::ops::Range<u32>| {
        let row = |end| {
            format!(
                "{{ until = '{end}/120', {key} = '{}/1000' }}",
                random.u32(range.clone())
            )
        };
        (1..=2880).map(row).collect::<Vec<_>>().join(",\n")
    };
    format!(
        "tank = {{ min = 0, max = 1100 }}
         pump = {{ rate = 340, power = 50, activations = 12, min_on = 0.5, min_off = 0.25 }}
         grid.step = 10
         cost.tariff = [{}]
         demand.segments = [{}]",
        rows("price", 50..300),
        rows("rate", 80_000..220_000)
    )
}

/// Megabytes of small assertions, and then a command.
pub(crate) fn long_script(command: &str) -> String {
    let clause = |k| format!("(assert (or (<= (+ x (* {k} y)) {k}) (<= y (* {k} x))))\n");
    let clauses: String = (0..100_000).map(clause).collect();
    format!(
        "(declare-const x Real)(declare-const y Real)(assert (<= 0 x 1))\
         (assert (<= 0 y 1)){clauses}{command}"
    )
}
