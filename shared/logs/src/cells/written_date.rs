//! A date as it is written, before it is known which of its numbers is the day.

use super::calendar::{self, DateOrder};
use super::scanner::Scanner;

/// How each month's name begins, in English and in some other languages of Europe.
const MONTHS: [&[&str]; 12] = [
    &["jan", "ene", "gen"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrz", "mrt", "maa"],
    &["apr", "avr", "abr"],
    &["may", "mai", "mag", "mei"],
    &["jun", "juin", "giu"],
    &["jul", "juil", "lug"],
    &["aug", "aoû", "aou", "ago"],
    &["sep", "set"],
    &["oct", "okt", "ott", "out"],
    &["nov"],
    &["dec", "déc", "dez", "dic"],
];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
/// Endings of ordinals, small words, and German weekdays.
const FILLERS: [&str; 14] = [
    "st", "nd", "rd", "th", "of", "de", "at", "mo", "di", "mi", "do", "fr", "sa", "so",
];

/// The three numbers of a date, in the order written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct WrittenDate {
    fields: [u32; 3],
    /// The order that its very form shows.
    order: Option<DateOrder>,
    /// Whether it has dots. Nobody writes the month first with those.
    pub(crate) has_dots: bool,
}

impl WrittenDate {
    /// A date whose order is not in doubt.
    pub(super) fn year_first(year: u32, month: u32, day: u32) -> WrittenDate {
        WrittenDate {
            fields: [year, month, day],
            order: Some(DateOrder::YearFirst),
            has_dots: false,
        }
    }

    /// Reads three numbers, of which the month may be a name, or eight digits.
    pub(super) fn scan(scanner: &mut Scanner<'_>) -> Option<WrittenDate> {
        let mut date = WrittenDate {
            fields: [0; 3],
            order: None,
            has_dots: false,
        };
        // A month's name has no digits.
        let mut digit_counts = [0; 3];
        let mut has_only_spaces = true;
        let mut index = 0;
        while index < 3 {
            let marks = scanner.skip("-/.,年月");
            date.has_dots |= marks.contains('.');
            has_only_spaces &= marks.trim().is_empty();

            let digits = scanner.take_digits();
            digit_counts[index] = digits.len();
            date.fields[index] = match digits.len() {
                8 if index == 0 => return WrittenDate::from_eight_digits(digits),
                1 | 2 | 4 => digits.parse().ok()?,
                0 => {
                    let word = scanner.take_while(char::is_alphabetic).to_lowercase();
                    if is_filler(&word) {
                        continue;
                    }
                    date.order = match index {
                        0 => Some(DateOrder::MonthFirst),
                        1 => Some(DateOrder::DayFirst),
                        _ => return None,
                    };
                    month_number(&word)?
                }
                _ => return None,
            };
            index += 1;
        }

        // `10 20 30` is three numbers, and no date.
        let names_month = date.order.is_some();
        if has_only_spaces && !names_month {
            return None;
        }
        match digit_counts {
            [4, 0..=2, 1..=2] => date.order = Some(DateOrder::YearFirst),
            [0..=2, 0..=2, 2 | 4] => {}
            _ => return None,
        }
        Some(date)
    }

    /// As in `20210304`, if there is such a day in this century or the last.
    fn from_eight_digits(digits: &str) -> Option<WrittenDate> {
        if !digits.starts_with("19") && !digits.starts_with("20") {
            return None;
        }
        let year = digits[..4].parse().ok()?;
        let month = digits[4..6].parse().ok()?;
        let day = digits[6..].parse().ok()?;
        let exists = calendar::midnight(year, month, day).is_some();
        exists.then_some(WrittenDate::year_first(year, month, day))
    }

    /// The year, the month and the day, read in this order unless the date shows its own.
    fn year_month_day(self, order: DateOrder) -> [u32; 3] {
        let [first, second, third] = self.fields;
        let [year, month, day] = match self.order.unwrap_or(order) {
            DateOrder::DayFirst => [third, second, first],
            DateOrder::MonthFirst => [third, first, second],
            DateOrder::YearFirst => [first, second, third],
        };
        let century = match year {
            0..70 => 2000,
            70..100 => 1900,
            _ => 0,
        };
        [century + year, month, day]
    }

    /// The time at which the day begins, if in this order there is such a day.
    pub(crate) fn midnight(self, order: DateOrder) -> Option<i64> {
        let [year, month, day] = self.year_month_day(order);
        calendar::midnight(year, month, day)
    }

    /// Whether in this order two dates have the same month and day.
    pub(crate) fn is_same_day_of_year(self, other: WrittenDate, order: DateOrder) -> bool {
        self.year_month_day(order)[1..] == other.year_month_day(order)[1..]
    }
}

/// Whether a word may stand in a date without saying anything of it.
fn is_filler(word: &str) -> bool {
    FILLERS.contains(&word) || WEEKDAYS.iter().any(|day| word.starts_with(day))
}

/// From 1 for January.
fn month_number(word: &str) -> Option<u32> {
    let is_month = |names: &&[&str]| names.iter().any(|name| word.starts_with(name));
    let index = MONTHS.iter().position(is_month)?;
    Some(index as u32 + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_each_order(text: &str) -> [[u32; 3]; 3] {
        let date = WrittenDate::scan(&mut Scanner::new(text)).unwrap();
        DateOrder::ALL.map(|order| date.year_month_day(order))
    }

    #[test]
    fn a_long_year_in_front_or_a_named_month_settles_the_order() {
        assert_eq!(
            in_each_order("01/02/03"),
            [[2003, 2, 1], [2003, 1, 2], [2001, 2, 3]]
        );
        assert_eq!(in_each_order("2001/02/03"), [[2001, 2, 3]; 3]);
        assert_eq!(in_each_order("Tue 2nd of Feb 99"), [[1999, 2, 2]; 3]);
    }
}
