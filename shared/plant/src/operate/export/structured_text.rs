//! IEC 61131-3 Structured Text.

use super::constants::{self, Kind, Syntax};
use super::contents::Contents;
use super::schedule::{SchedulePiece, Time};

const LOOP: &str = include_str!("loops/structured_text.txt");

const SYNTAX: Syntax = Syntax {
    flags: ["FALSE", "TRUE"],
    comment: |text| format!("(* {text} *)"),
    scalar: |name, kind, value| format!("{name} : {} := {value};", type_name(kind)),
    table: |name, kind, size| {
        let last = size - 1;
        let opening = format!("{name} : ARRAY[0..{last}] OF {} := [", type_name(kind));
        [opening, "];".into()]
    },
};

fn type_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Real => "LREAL",
        Kind::Count => "DINT",
        Kind::Flag => "BOOL",
    }
}

/// The statements that give the times of one piece.
fn piece(SchedulePiece { condition, times }: &SchedulePiece) -> String {
    let head = match condition {
        Some(condition) => format!("ELSIF {condition} THEN"),
        None => "ELSE".to_owned(),
    };
    let clamp = |[least, time, most]: &[String; 3]| format!("LIMIT({least}, {time}, {most})");
    let store =
        |(index, time): (usize, &Time)| format!("    Times[{index}] := {};\n", time.write(clamp));
    let stores: String = (1..).zip(times).map(store).collect();
    format!("{head}\n    Count := {};\n{stores}", times.len())
}

/// The whole file.
pub(super) fn write(contents: &Contents) -> String {
    let Contents {
        readings: [least, most],
        interval: [low, high],
        max_switches,
        ..
    } = contents;
    let header = contents.header("   ");
    let pieces: String = contents.pieces.iter().map(piece).collect();
    let controller = constants::fill(LOOP, &contents.tables, &SYNTAX);
    format!(
        "(*
{header}*)
{controller}
FUNCTION_BLOCK PumpSchedule
VAR_INPUT
    Volume : LREAL;
END_VAR
VAR_OUTPUT
    Fault : BOOL;
    (* How many of the times are in use, or -1 for a fault. The others are zero. *)
    Count : INT;
    Times : ARRAY[1..{max_switches}] OF LREAL;
END_VAR
VAR
    v0 : LREAL;
    i : INT;
END_VAR

FOR i := 1 TO {max_switches} DO
    Times[i] := 0.0;
END_FOR;
Fault := NOT ((Volume >= {least}) AND (Volume <= {most}));
v0 := LIMIT({low}, Volume, {high});
IF Fault THEN
    Count := -1;
{pieces}END_IF;
END_FUNCTION_BLOCK
"
    )
}
