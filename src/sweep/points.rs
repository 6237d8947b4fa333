//! The document of a sweep, and its CSV.

use pumpsynth_proto::latest;
use pumpsynth_qe::{approximate, parse_number};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// What a [`sweep`](crate::sweep()) has found.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sweep {
    /// The model's name, or that of its file.
    pub name: String,
    /// What each point's value is, such as `Mean bill of a cycle (EUR)`.
    pub value_name: String,
    /// The keys that were varied.
    pub keys: Vec<String>,
    /// How many points came from earlier sweeps in the store.
    pub reused: u32,
    /// Every combination, with the last key changing fastest.
    pub points: Vec<Point>,
}

/// One combination of a [`Sweep`]'s keys, and what came of it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    set: Map<String, Value>,
    /// The `status` of its result, such as `tuned`, `optimal` or `infeasible`. With no result it is
    /// `invalid` if these values make no model, and otherwise `stopped` or `failed`.
    pub status: String,
    /// The value of its result, rounded to a float.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    /// Under levels, the mean starts in a cycle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub starts: Option<f64>,
    /// Why it has no value, or what to know about the one that it has.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Point {
    /// The value that a key has at this point.
    pub fn set(&self, key: &str) -> Option<f64> {
        self.set.get(key)?.as_f64()
    }

    /// The same as it is shown. Every point has each of its sweep's keys.
    pub(crate) fn shown(&self, key: &str) -> String {
        let number = self.set(key).map(|number| number.to_string());
        number.unwrap_or_default()
    }

    /// Whether a limit or a failure came before its answer.
    pub(crate) fn is_unfinished(&self) -> bool {
        matches!(self.status.as_str(), "partial" | "stopped" | "failed")
    }
}

impl Sweep {
    /// The document for the points of a request.
    pub(crate) fn of(request: &latest::Sweep, points: Vec<latest::Point>, reused: u32) -> Sweep {
        let point = |(index, found): (u32, latest::Point)| Point {
            set: (request.values_at(index))
                .map(|(axis, value)| (axis.key.clone(), as_json(value)))
                .collect(),
            status: found.status,
            value: found.value,
            starts: found.starts,
            reason: Some(found.reason).filter(|reason| !reason.is_empty()),
        };
        Sweep {
            name: request.name.clone(),
            value_name: request.value_name.clone(),
            keys: request.axes.iter().map(|axis| axis.key.clone()).collect(),
            reused,
            points: (0..).zip(points).map(point).collect(),
        }
    }

    /// The first point with the least value.
    pub(crate) fn best(&self) -> Option<&Point> {
        let valued = (self.points.iter()).filter_map(|point| Some((point.value?, point)));
        let (_, best) = valued.min_by(|one, other| one.0.total_cmp(&other.0))?;
        Some(best)
    }

    /// A row for each point: its keys, then `status`, `value`, `starts` and `reason`.
    pub fn to_csv(&self) -> String {
        let mut headings = Vec::from_iter(self.keys.iter().map(|key| csv_text(key)));
        headings.push("status,value,starts,reason".into());
        let mut csv = headings.join(",") + "\n";
        let number =
            |number: Option<f64>| number.map(|known| known.to_string()).unwrap_or_default();
        for point in &self.points {
            let mut row = Vec::from_iter(self.keys.iter().map(|key| point.shown(key)));
            row.push(csv_text(&point.status));
            row.extend([point.value, point.starts].map(number));
            row.push(csv_text(point.reason.as_deref().unwrap_or_default()));
            csv += &(row.join(",") + "\n");
        }
        csv
    }
}

/// A whole number stays one.
fn as_json(number: &str) -> Value {
    match (number.parse::<i64>(), parse_number(number)) {
        (Ok(whole), _) => whole.into(),
        (_, Ok(fraction)) => approximate(&fraction).into(),
        _ => Value::Null,
    }
}

/// A cell that a spreadsheet takes for text, and never for a formula.
fn csv_text(text: &str) -> String {
    let mut text = text.replace(char::is_control, " ");
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        text.insert(0, '\'');
    }
    if text.contains([',', ';', '"']) {
        text = format!("\"{}\"", text.replace('"', "\"\""));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_in_one_cell() {
        assert_eq!(csv_text("tuned"), "tuned");
        assert_eq!(csv_text("=A1,\n\"x\""), "\"'=A1, \"\"x\"\"\"");
    }
}
