//! A table and its guard as CSV, for a person or a SCADA.

use pumpsynth_model::{Curve, curve};
use pumpsynth_optimize::Surd;
use pumpsynth_qe::{Int, Rational, approximate};

use super::paragraph::on_clock;
use crate::levels::LevelController;

impl LevelController<'_> {
    /// The table as CSV, with the guard's levels where they leave it least room in each row. It holds
    /// no text of a user's.
    pub fn to_csv(&self) -> String {
        let hour = self.model.hour_of_day();
        let guard_curves = [self.guard.rested_corners(), &self.guard.low].map(curve);
        let guard_curves = guard_curves.map(|level| level.repeated(self.model.table_laps()));
        let mut text = self.csv_headings(hour.is_some()).join(",") + "\n";
        let mut from = &Rational::default();
        for row in self.table {
            let times = [from, &row.until];
            let mut cells = Vec::from(times.map(|time| approximate(time).to_string()));
            if let Some(hour) = &hour {
                cells.extend(times.map(|time| hours_on_clock(&(time / hour))));
            }
            let of_table = row
                .start
                .iter()
                .chain(&row.stop)
                .filter_map(Surd::as_rational);
            let mut volumes = Vec::from_iter(of_table.cloned());
            volumes.extend(guard_curves.iter().map(|level| self.tightest(level, times)));
            volumes.push(self.guard.high.clone());
            let shape = self.model.shape().into_iter();
            let levels =
                shape.flat_map(|shape| volumes.iter().map(|volume| shape.level_at(volume)));
            let numbers = volumes.iter().cloned().chain(levels);
            cells.extend(numbers.map(|number| approximate(&number).to_string()));
            text += &(cells.join(",") + "\n");
            from = &row.until;
        }
        text
    }

    fn csv_headings(&self, has_clock: bool) -> Vec<String> {
        let duty = self.model.station().duty();
        let mut volumes = Vec::new();
        for name in ["start", "stop"] {
            volumes.extend((1..=duty).map(|stage| match duty {
                1 => name.to_owned(),
                _ => format!("{name}_{stage}"),
            }));
        }
        let of_guard = match self.model.is_well() {
            true => ["guard_start", "guard_high", "guard_low"],
            false => ["guard_start", "guard_low", "guard_high"],
        };
        volumes.extend(of_guard.map(String::from));

        let times = ["from", "until", "from_clock", "until_clock"];
        let mut headings = Vec::from(times.map(String::from));
        headings.truncate(if has_clock { 4 } else { 2 });
        headings.extend(volumes.iter().cloned());
        if self.model.shape().is_some() {
            headings.extend(volumes.iter().map(|name| format!("{name}_level")));
        }
        headings
    }

    /// The value of a level between two times that is nearest to where the guard stops the pumps.
    fn tightest(&self, level: &Curve, [from, until]: [&Rational; 2]) -> Rational {
        match self.model.is_well() {
            true => -level.turned().highest([&-until, &-from]),
            false => level.highest([from, until]),
        }
    }
}

/// Hours as in `06:30:00`.
fn hours_on_clock(hours: &Rational) -> String {
    on_clock(approximate(&(hours * Int::from(3600))).round() as u64)
}
