//! Python 3.

use pumpsynth_control::{Language, source_code};

use super::paragraph::opening_comment;
use super::schedule::{Contents, SchedulePiece};

/// The statements that give the times of one piece.
fn piece(SchedulePiece { condition, times }: &SchedulePiece) -> String {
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
    let body = format!("{indent}return {list}\n");
    match condition {
        Some(condition) => format!("    if {condition}:\n{body}"),
        None => body,
    }
}

/// The whole file.
pub(super) fn write(contents: &Contents) -> String {
    let Contents {
        readings: [least, most],
        interval: [low, high],
        ..
    } = contents;
    let header = opening_comment(&contents.header, Language::Python);
    let pieces: String = contents.pieces.iter().map(piece).collect();
    let controller = source_code(&contents.settings, Language::Python);
    format!(
        r#"{header}def pump_schedule(volume: float) -> list[float]:
    """Returns the switch times, or raises ValueError for a fault."""
    if not {least} <= volume <= {most}:
        raise ValueError(f"fault: the reading {{volume}} is outside this controller's range")
    v0 = min(max(volume, {low}), {high})
{pieces}

{controller}"#
    )
}
