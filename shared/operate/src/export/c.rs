//! C99.

use pumpsynth_control::{Language, source_code};

use super::paragraph::opening_comment;
use super::schedule::{Contents, SchedulePiece, Time};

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
    let header = opening_comment(&contents.header, Language::C);
    let pieces: String = contents.pieces.iter().map(piece).collect();
    let controller = source_code(&contents.settings, Language::C);
    format!(
        "{header}#define PUMP_MAX_SWITCHES {max_switches}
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
