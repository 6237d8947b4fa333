//! The numbering of a sweep's points, on which clients, coordinators and workers must agree.

use crate::latest::sweep::Axis;
use crate::latest::{Point, Sweep};
use crate::wire::Malformed;

/// Longer words from a worker are cut.
const MAX_REASON_CHARS: usize = 900;
const MAX_STATUS_BYTES: usize = 32;
const MAX_AXES: usize = 32;
/// For a key, and for a value.
const MAX_WORD_BYTES: usize = 100;

impl Sweep {
    /// The most points that a sweep may have. Every release can open a store with so many shares.
    pub const MAX_POINTS: u32 = 50_000;

    /// How many points it has, if it has its models too.
    ///
    /// # Errors
    /// As for [`Sweep::count_points`], or if it has too many or too few models.
    pub fn checked_points(&self) -> Result<u32, Malformed> {
        let points = self.count_points()?;
        let models = combinations(self.axes.iter().filter(|axis| axis.chooses_model));
        if models != self.models.len() as f64 {
            return Err(Malformed(format!("this sweep needs {models} model(s)")));
        }
        Ok(points)
    }

    /// How many points its axes give. The methods below take only a sweep that has passed this check.
    ///
    /// # Errors
    /// If there are none, or too many, or a key or a value is too long.
    pub fn count_points(&self) -> Result<u32, Malformed> {
        let points = combinations(self.axes.iter());
        if points > f64::from(Sweep::MAX_POINTS) {
            return Err(Malformed(Sweep::too_many(points)));
        }
        let is_short = |word: &String| word.len() <= MAX_WORD_BYTES;
        let has_short_words = |axis: &Axis| is_short(&axis.key) && axis.values.iter().all(is_short);
        if points == 0.0 || self.axes.len() > MAX_AXES || !self.axes.iter().all(has_short_words) {
            return Err(Malformed(format!(
                "a sweep takes up to {MAX_AXES} keys, each with a value or more; a key or a value \
                 may have {MAX_WORD_BYTES} bytes"
            )));
        }
        Ok(points as u32)
    }

    /// The refusal of a sweep of so many points.
    pub fn too_many(points: f64) -> String {
        let count = if points < 1e15 {
            format!("{points:.0}")
        } else {
            "countless".to_owned()
        };
        format!(
            "the sweep has {count} points, and the limit is {}; take larger steps, or fewer keys",
            Sweep::MAX_POINTS
        )
    }

    /// Each axis with the value that it has at a point.
    pub fn values_at(&self, point: u32) -> impl Iterator<Item = (&Axis, &str)> {
        let axes = self.axes.iter().zip(self.places(point));
        axes.map(|(axis, place)| (axis, axis.values[place].as_str()))
    }

    /// Which of the models is a point's.
    pub fn model_at(&self, point: u32) -> usize {
        let axes = self.axes.iter().zip(self.places(point));
        axes.filter(|(axis, _)| axis.chooses_model)
            .fold(0, |model, (axis, place)| model * axis.values.len() + place)
    }

    /// Which of each axis's values is a point's.
    fn places(&self, point: u32) -> Vec<usize> {
        let mut rest = point as usize;
        let mut places = vec![0; self.axes.len()];
        for (place, axis) in places.iter_mut().zip(&self.axes).rev() {
            *place = rest % axis.values.len();
            rest /= axis.values.len();
        }
        places
    }
}

/// A float cannot overflow, and is exact far beyond the limit.
fn combinations<'a>(axes: impl Iterator<Item = &'a Axis>) -> f64 {
    axes.map(|axis| axis.values.len() as f64).product()
}

impl Point {
    /// A point that has no value, and that a later sweep will try again.
    pub fn unsolved(status: &str, reason: String) -> Point {
        Point {
            status: status.to_owned(),
            reason,
            ..Point::default()
        }
    }

    /// A worker's point as it is fit to store.
    ///
    /// # Errors
    /// If it has no status, a number that is not finite, or neither a value nor a reason.
    pub fn checked(&self) -> Result<Point, Malformed> {
        let is_letter = |byte: u8| byte.is_ascii_lowercase() || byte == b'-';
        let has_status = (1..=MAX_STATUS_BYTES).contains(&self.status.len())
            && self.status.bytes().all(is_letter);
        let is_finite = self
            .value
            .into_iter()
            .chain(self.starts)
            .all(f64::is_finite);
        let says_something = self.value.is_some() || !self.reason.is_empty();
        if !(has_status && is_finite && says_something) {
            let message = "a point needs a status, and a finite value or a reason";
            return Err(Malformed(message.into()));
        }
        Ok(Point {
            reason: self.reason.chars().take(MAX_REASON_CHARS).collect(),
            ..self.clone()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn axis(values: &str, chooses_model: bool) -> Axis {
        Axis {
            key: "key".into(),
            values: values.split(' ').map(String::from).collect(),
            chooses_model,
        }
    }

    #[test]
    fn the_last_axis_changes_fastest_and_models_go_by_the_axes_that_choose_them() {
        let mut sweep = Sweep {
            axes: vec![axis("a b", true), axis("1 2", false), axis("x y z", true)],
            models: vec![Default::default(); 6],
            ..Sweep::default()
        };
        assert_eq!(sweep.checked_points().unwrap(), 12);
        let values = String::from_iter(sweep.values_at(10).map(|(_, value)| value));
        assert_eq!((values.as_str(), sweep.model_at(10)), ("b2y", 4));

        sweep.models.pop();
        assert!(sweep.checked_points().is_err());
        sweep.axes = vec![axis("1 2 3 4 5 6 7 8 9 10", false); 30];
        let refusal = sweep.checked_points().unwrap_err().to_string();
        assert!(refusal.contains("countless points"), "{refusal}");
    }
}
