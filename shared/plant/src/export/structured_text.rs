//! IEC 61131-3 Structured Text.

use super::branch::Time;
use super::{Branch, Source};

fn branch(Branch { condition, times }: &Branch) -> String {
    let head = condition.as_ref().map_or("ELSE".to_owned(), |condition| format!("ELSIF {condition} THEN"));
    let clamp = |[least, time, most]: &[String; 3]| format!("LIMIT({least}, {time}, {most})");
    let store = |(index, time): (usize, &Time)| format!("    Times[{index}] := {};\n", time.write(clamp));
    let stores: String = (1..).zip(times).map(store).collect();
    format!("{head}\n    Count := {};\n{stores}", times.len())
}

pub(super) fn write(source: &Source) -> String {
    let Source { readings: [least, most], interval: [low, high], max_switches, .. } = source;
    let (header, branches) = (source.comment("   "), source.branches.iter().map(branch).collect::<String>());
    format!(
        "(*
{header}*)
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
{branches}END_IF;
END_FUNCTION_BLOCK
"
    )
}
