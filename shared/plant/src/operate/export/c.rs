//! C99.

use super::constants::{self, Kind, Syntax};
use super::contents::Contents;
use super::schedule::{SchedulePiece, Time};

const LOOP: &str = include_str!("loops/c.txt");

/// The constants are local to `pump_step` and are no macros, so they cannot clash with a program's
/// own names.
const SYNTAX: Syntax = Syntax {
    flags: ["0", "1"],
    comment: |text| format!("/* {text} */"),
    scalar: |name, kind, value| format!("{} = {value};", declaration(name, kind)),
    table: |name, kind, size| {
        [
            format!("{}[{size}] = {{", declaration(name, kind)),
            "};".into(),
        ]
    },
};

fn declaration(name: &str, kind: Kind) -> String {
    let kind = match kind {
        Kind::Real => "double",
        Kind::Count => "long",
        Kind::Flag => "int",
    };
    format!("static const {kind} pump_{}", name.to_lowercase())
}

/// The statements that give the times of one piece.
fn piece(SchedulePiece { condition, times }: &SchedulePiece) -> String {
    let indent = if condition.is_some() {
        "        "
    } else {
        "    "
    };
    let clamp = |[least, time, most]: &[String; 3]| format!("PUMP_CLAMP({least}, {time}, {most})");
    let store = |(index, time): (usize, &Time)| {
        format!("{indent}times[{index}] = {};\n", time.write(clamp))
    };
    let stores: String = times.iter().enumerate().map(store).collect();
    let body = format!("{stores}{indent}return {};\n", times.len());
    match condition {
        Some(condition) => format!("    if ({condition}) {{\n{body}    }}\n"),
        None => body,
    }
}

/// The whole file.
pub(super) fn write(contents: &Contents) -> String {
    let Contents {
        readings: [least, most],
        interval: [low, high],
        max_switches,
        ..
    } = contents;
    let header = contents.header(" * ");
    let pieces: String = contents.pieces.iter().map(piece).collect();
    let controller = constants::fill(LOOP, &contents.tables, &SYNTAX);
    format!(
        "/*
{header} */

#define PUMP_MAX_SWITCHES {max_switches}
#define PUMP_CLAMP(least, x, most) ((x) < (least) ? (least) : (x) > (most) ? (most) : (x))

/* Fills in up to PUMP_MAX_SWITCHES times and returns how many, or -1 for a fault. */
int pump_schedule(double volume, double *times);

int pump_schedule(double volume, double *times)
{{
    const double v0 = PUMP_CLAMP({low}, volume, {high});

    /* A controller may use neither. */
    (void)v0;
    (void)times;
    /* Written this way round so that NaN is a fault too. */
    if (!(volume >= {least} && volume <= {most})) {{
        return -1;
    }}
{pieces}}}

{controller}"
    )
}
