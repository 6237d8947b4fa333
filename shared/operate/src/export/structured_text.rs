//! IEC 61131-3 Structured Text.

use pumpsynth_control::{Language, source_code};

use super::paragraph::opening_comment;
use super::schedule::{Contents, SchedulePiece, Time};

/// The statements that store one time. Vendors differ on how `LIMIT` is called, so it is not used.
fn store((index, time): (usize, &Time)) -> String {
    let item = format!("Times[{index}]");
    let statements = match time {
        Time::Fixed(time) => format!("{item} := {time};"),
        Time::Clamped([least, law, most]) => {
            format!("{item} := {law};\n    {}", clamp(&item, least, most))
        }
    };
    format!("    {statements}\n")
}

fn clamp(variable: &str, least: &str, most: &str) -> String {
    format!(
        "IF {variable} < {least} THEN {variable} := {least}; \
         ELSIF {variable} > {most} THEN {variable} := {most}; END_IF;"
    )
}

/// The statements that give the times of one piece.
fn piece(SchedulePiece { condition, times }: &SchedulePiece) -> String {
    let head = match condition {
        Some(condition) => format!("ELSIF {condition} THEN"),
        None => "ELSE".to_owned(),
    };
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
    let header = opening_comment(&contents.header, Language::StructuredText);
    let pieces: String = contents.pieces.iter().map(piece).collect();
    let into_interval = clamp("v0", low, high);
    let controller = source_code(&contents.settings, Language::StructuredText);
    format!(
        "{header}{controller}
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
v0 := Volume;
{into_interval}
IF Fault THEN
    Count := -1;
{pieces}END_IF;
END_FUNCTION_BLOCK
"
    )
}
