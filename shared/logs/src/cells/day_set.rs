//! Days of the week and months, as a tariff names them: `Mon-Fri`, `Sat, Sun` or `Oct-May`.

const DAYS: [&str; 7] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];
const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
/// A name may be cut down to so many letters.
const SHORT: usize = 3;

/// Some days of the week, in some months.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct DaySet {
    /// A bit for each, from Monday and from January.
    days: u16,
    months: u16,
}

impl DaySet {
    /// Every day of the year.
    pub const ALL: DaySet = DaySet {
        days: (1 << DAYS.len()) - 1,
        months: (1 << MONTHS.len()) - 1,
    };

    /// The same months, on the days that a text names.
    pub fn on_days(self, text: &str) -> Option<DaySet> {
        let text = text
            .to_lowercase()
            .replace("weekdays", "weekday")
            .replace("weekends", "weekend");
        let text = text
            .replace("weekday", "mon-fri")
            .replace("weekend", "sat-sun");
        let days = parse(&text, &DAYS)?;
        Some(DaySet { days, ..self })
    }

    /// The same days, in the months that a text names.
    pub fn in_months(self, text: &str) -> Option<DaySet> {
        let months = parse(&text.to_lowercase(), &MONTHS)?;
        Some(DaySet { months, ..self })
    }

    /// Weekdays count from 0 for Monday, and months from 1.
    pub fn contains(self, weekday: u32, month: u32) -> bool {
        self.days >> weekday & 1 == 1 && self.months << 1 >> month & 1 == 1
    }

    /// Its days, as [`DaySet::on_days`] reads them.
    pub fn days(self) -> String {
        written(self.days, &DAYS)
    }

    /// Its months, likewise.
    pub fn months(self) -> String {
        written(self.months, &MONTHS)
    }

    /// Its first weekday and month.
    pub fn first(self) -> (u32, u32) {
        (self.days.trailing_zeros(), self.months.trailing_zeros() + 1)
    }

    /// The year cut into sets, on each of which a function of the weekday and the month has one
    /// value. The same function always gives the same sets.
    pub fn group<T: PartialEq>(value: impl Fn(u32, u32) -> T) -> Vec<(DaySet, T)> {
        let mut groups: Vec<(DaySet, T)> = Vec::new();
        for month in 0..MONTHS.len() as u32 {
            let mut of_month: Vec<(u16, T)> = Vec::new();
            for weekday in 0..DAYS.len() as u32 {
                let value = value(weekday, month + 1);
                match of_month.iter_mut().find(|(_, other)| *other == value) {
                    Some((days, _)) => *days |= 1 << weekday,
                    None => of_month.push((1 << weekday, value)),
                }
            }
            let months = 1 << month;
            for (days, value) in of_month {
                match groups
                    .iter_mut()
                    .find(|it| it.0.days == days && it.1 == value)
                {
                    Some((set, _)) => set.months |= months,
                    None => groups.push((DaySet { days, months }, value)),
                }
            }
        }
        groups
    }
}

/// The bits of a list of names and ranges in lower case. A range may pass the last name.
fn parse(text: &str, names: &[&str]) -> Option<u16> {
    if text.trim() == "all" {
        return Some((1 << names.len()) - 1);
    }
    let position = |word: &str| {
        let word = Some(word.trim().trim_end_matches('.')).filter(|word| word.len() >= SHORT)?;
        names
            .iter()
            .position(|name| name.to_lowercase().starts_with(word))
    };
    let text = text.replace(" to ", "-").replace(" and ", ",");
    let mut bits = 0;
    for part in text.split([',', ';', '/', '&', '+']) {
        let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
        let [first, last] = [position(first)?, position(last)?];
        for step in 0..=(last + names.len() - first) % names.len() {
            bits |= 1 << ((first + step) % names.len());
        }
    }
    Some(bits)
}

fn written(bits: u16, names: &[&str]) -> String {
    let chosen = Vec::from_iter((0..names.len()).filter(|index| bits >> index & 1 == 1));
    let short = |index: &usize| &names[*index][..SHORT];
    let runs = chosen.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{}-{}", short(first), short(last)),
        _ => short(&run[0]).to_owned(),
    });
    Vec::from_iter(runs).join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lists_and_ranges_are_read_and_written() {
        let days = |text| DaySet::ALL.on_days(text).map(DaySet::days);
        assert_eq!(days("Weekdays").unwrap(), "Mon-Fri");
        assert_eq!(days("friday to Mon").unwrap(), "Mon, Fri-Sun");
        assert_eq!(days("Tues & Thu.").unwrap(), "Tue, Thu");
        assert_eq!([days("Monk"), days("S"), days("")], [None, None, None]);
        let winter = DaySet::ALL.in_months("Oct–May").unwrap();
        assert_eq!(winter.months(), "Jan-May, Oct-Dec");
        assert!(winter.contains(6, 12) && winter.contains(0, 1) && !winter.contains(0, 6));
    }
}
