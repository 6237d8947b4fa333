//! Tariffs, limits and the cycle's start, against the answers of a separate exact program.

use pumpsynth_plant::{Model, Source};
use pumpsynth_qe::{Budget, parse_number};

const CELLS: &str = include_str!("../../../../tests/data/priced-cells.tsv");

fn example(name: &str, flags: &str) -> Model {
    let path = format!("{}/../../examples/{name}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let mut source = Source::new(&text);
    source.activations = flags.strip_prefix("--activations ");
    source.margin = flags.strip_prefix("--margin ");
    source.cycle_start = flags.strip_prefix("--cycle-start ");
    Model::read(&source).unwrap()
}

#[test]
fn the_enumeration_gives_every_reference_cell() {
    for row in CELLS.lines().skip(1) {
        let [name, flags, low, high, value, attained] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row} does not have six columns");
        };
        let point = [low, high].map(|end| parse_number(end).unwrap());
        let verdict = example(name, flags)
            .problem()
            .solve_cell(&point, &Budget::unlimited());
        let found = match verdict.unwrap().policy() {
            Some(policy) => [policy.value.to_string(), policy.attained.to_string()],
            None => ["unstable", "-"].map(String::from),
        };
        assert_eq!(found, [value, attained], "{row}");
    }
}

#[test]
fn a_stored_model_is_the_same_model() {
    for name in ["night-rate.toml", "reserve.toml", "all-costs.toml"] {
        for flags in ["", "--cycle-start best", "--cycle-start 06:20"] {
            let model = example(name, flags);
            let stored = serde_json::to_string(&model).unwrap();
            assert_eq!(serde_json::from_str::<Model>(&stored).unwrap(), model);
        }
    }
}
