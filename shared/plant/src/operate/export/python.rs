//! Python 3.

use super::constants::{self, Syntax};
use super::{Branch, Source};

const LOOP: &str = include_str!("loops/python.txt");

const SYNTAX: Syntax = Syntax {
    flags: ["False", "True"],
    comment: |text| format!("# {text}"),
    scalar: |name, _, value| format!("{name} = {value}"),
    table: |name, _, _| [format!("{name} = ["), "]".into()],
};

fn branch(Branch { condition, times }: &Branch) -> String {
    let indent = if condition.is_some() {
        "        "
    } else {
        "    "
    };
    let clamp = |[least, time, most]: &[String; 3]| format!("min(max({time}, {least}), {most})");
    let items: String = times
        .iter()
        .map(|time| format!("{indent}    {},\n", time.write(clamp)))
        .collect();
    let list = if times.is_empty() {
        "[]".to_owned()
    } else {
        format!("[\n{items}{indent}]")
    };
    condition
        .iter()
        .map(|condition| format!("    if {condition}:\n"))
        .chain([format!("{indent}return {list}\n")])
        .collect()
}

pub(super) fn write(source: &Source) -> String {
    let Source {
        readings: [least, most],
        interval: [low, high],
        ..
    } = source;
    let (header, branches) = (
        source.comment("# "),
        source.branches.iter().map(branch).collect::<String>(),
    );
    let controller = constants::fill(LOOP, &source.tables, &SYNTAX);
    format!(
        r#"{header}

def pump_schedule(volume: float) -> list[float]:
    """Returns the switch times, or raises ValueError for a fault."""
    if not {least} <= volume <= {most}:
        raise ValueError(f"fault: the reading {{volume}} is outside this controller's range")
    v0 = min(max(volume, {low}), {high})
{branches}

{controller}"#
    )
}
