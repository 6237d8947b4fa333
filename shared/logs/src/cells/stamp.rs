//! Dates and clock times, as they are written.

use super::date::{DAY, DateOrder, HOUR, MINUTE, Moment, SERIAL_EPOCH};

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
const FILLERS: [&str; 14] = [
    "st", "nd", "rd", "th", "of", "de", "at", "mo", "di", "mi", "do", "fr", "sa", "so",
];

/// A date, a clock time or both.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub(crate) date: Option<WrittenDate>,
    /// In milliseconds. With no date it may run past a day.
    pub(crate) clock: Option<i64>,
    /// The minutes ahead of UTC, if it says.
    pub(crate) offset: Option<i16>,
}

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
    /// The year, the month and the day, in this order unless the date shows its own.
    pub(crate) fn fields(self, order: DateOrder) -> [u32; 3] {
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

    pub(crate) fn midnight(self, order: DateOrder) -> Option<Moment> {
        let [year, month, day] = self.fields(order);
        Moment::midnight(year, month, day)
    }
}

/// The two ends of a cell like `06:00 - 07:00`.
pub(crate) fn range(cell: &str) -> Option<[&str; 2]> {
    // After a date, a bare dash begins an offset.
    let bare_dash = || {
        cell.split_once('-')
            .filter(|(start, _)| start.len() <= "00:00:00".len() && start.contains(':'))
    };
    let (start, end) = [" - ", "–", " to "]
        .iter()
        .find_map(|dash| cell.split_once(dash))
        .or_else(bare_dash)?;
    let ends = [start.trim(), end.trim()];
    ends.iter()
        .all(|end| Stamp::parse(end).is_some_and(|stamp| stamp.clock.is_some()))
        .then_some(ends)
}

impl Stamp {
    pub(crate) fn parse(cell: &str) -> Option<Stamp> {
        let mut scanner = Scanner(cell);
        let mut stamp = Stamp::default();
        if let Some(clock) = scanner.attempt(|scanner| scanner.clock(false)) {
            stamp.clock = Some(clock);
            stamp.date = scanner.attempt(Scanner::date);
        } else {
            stamp.date = Some(scanner.date()?);
            stamp.clock = scanner.attempt(|scanner| {
                scanner.skip(" Tt,_:-日");
                scanner.take_word("at ");
                scanner.clock(true).filter(|clock| *clock <= 24 * HOUR)
            });
        }
        if stamp.clock.is_some() && !scanner.0.is_empty() {
            stamp.offset = scanner.zone(stamp.date.is_some())?;
        }
        scanner.skip(" .日");
        // A bare number is a date only in a column of times; see `compact`.
        (scanner.0.is_empty() && !cell.bytes().all(|byte| byte.is_ascii_digit())).then_some(stamp)
    }

    /// A spreadsheet's count of whole days, from 1927 on.
    pub(crate) fn serial(cell: &str) -> Option<Stamp> {
        let days = cell.parse::<u32>().ok().filter(|_| cell.len() == 5)?;
        let date = Moment(SERIAL_EPOCH + i64::from(days) * DAY).date();
        let fields = [date.year() as u32, date.month() as u32, date.day() as u32];
        let date = WrittenDate {
            fields,
            order: Some(DateOrder::YearFirst),
            has_dots: false,
        };
        Some(Stamp {
            date: Some(date),
            ..Stamp::default()
        })
    }

    /// A date with nothing between its parts, as in `20210304` or `202103041830`.
    pub(crate) fn compact(cell: &str) -> Option<Stamp> {
        let is_compact =
            [8, 10, 12, 14].contains(&cell.len()) && cell.bytes().all(|byte| byte.is_ascii_digit());
        is_compact.then(|| Stamp::parse(&format!("{}T{:0<6}", &cell[..8], &cell[8..])))?
    }
}

/// The text that is still to be read.
#[derive(Clone, Copy)]
struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    /// Moves on only if `read` succeeds.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Scanner<'a>) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        read(&mut trial).inspect(|_| *self = trial)
    }

    fn run(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.0.trim_start_matches(belongs);
        let run = &self.0[..self.0.len() - rest.len()];
        self.0 = rest;
        run
    }

    fn skip(&mut self, marks: &str) -> &'a str {
        self.run(|c| {
            !c.is_ascii_digit() && (marks.chars().any(|mark| mark == c) || c.is_whitespace())
        })
    }

    fn digits(&mut self) -> &'a str {
        let (digits, rest) = self
            .0
            .split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        digits
    }

    fn take(&mut self, mark: char) -> bool {
        self.0
            .strip_prefix(mark)
            .inspect(|rest| self.0 = rest)
            .is_some()
    }

    fn take_word(&mut self, word: &str) -> bool {
        let found = self
            .0
            .split_at_checked(word.len())
            .filter(|(head, _)| head.eq_ignore_ascii_case(word));
        found.inspect(|(_, rest)| self.0 = rest).is_some()
    }

    fn date(&mut self) -> Option<WrittenDate> {
        let mut date = WrittenDate {
            fields: [0; 3],
            order: None,
            has_dots: false,
        };
        let mut lengths = [0; 3];
        let mut count = 0;
        let mut has_only_spaces = true;
        while count < 3 {
            let marks = self.skip("-/.,年月");
            date.has_dots |= marks.contains('.');
            has_only_spaces &= marks.trim().is_empty();
            let digits = self.digits();
            if count == 0
                && digits.len() == 8
                && (digits.starts_with("19") || digits.starts_with("20"))
            {
                let fields = [
                    digits[..4].parse().ok()?,
                    digits[4..6].parse().ok()?,
                    digits[6..].parse().ok()?,
                ];
                let date = WrittenDate {
                    fields,
                    order: Some(DateOrder::YearFirst),
                    has_dots: false,
                };
                return date.midnight(DateOrder::YearFirst).and(Some(date));
            }
            lengths[count] = digits.len();
            date.fields[count] = match digits.len() {
                1 | 2 | 4 => digits.parse().ok()?,
                0 => {
                    let word = self.run(char::is_alphabetic).to_lowercase();
                    if FILLERS.contains(&word.as_str())
                        || WEEKDAYS.iter().any(|day| word.starts_with(day))
                    {
                        continue;
                    }
                    date.order = Some(*[DateOrder::MonthFirst, DateOrder::DayFirst].get(count)?);
                    MONTHS
                        .iter()
                        .position(|names| names.iter().any(|name| word.starts_with(name)))?
                        as u32
                        + 1
                }
                _ => return None,
            };
            count += 1;
        }
        let is_named = date.order.is_some();
        match lengths {
            _ if has_only_spaces && !is_named => return None,
            [4, 0..=2, 1..=2] => date.order = Some(DateOrder::YearFirst),
            [0..=2, 0..=2, 2 | 4] => {}
            _ => return None,
        }
        Some(date)
    }

    /// Milliseconds. After a date, a time may also be written `06.30`, `06h30` or `0630`.
    fn clock(&mut self, is_after_date: bool) -> Option<i64> {
        let first = self.digits();
        let mut fields = [first, "", ""];
        if is_after_date && [4, 6].contains(&first.len()) {
            fields = [&first[..2], &first[2..4], &first[4..]];
        } else {
            for field in &mut fields[1..] {
                let next = self.attempt(|scanner| {
                    let is_joined = scanner.take(':')
                        || (is_after_date && (scanner.take('.') || scanner.take('h')));
                    Some(scanner.digits())
                        .filter(|digits| is_joined && (1..=2).contains(&digits.len()))
                });
                let Some(next) = next else { break };
                *field = next;
            }
        }
        let fraction = if self.take('.') || self.take(',') {
            self.digits()
        } else {
            ""
        };
        if fields[2].is_empty() && fraction.bytes().any(|byte| byte != b'0') {
            return None;
        }
        let millis = fraction
            .bytes()
            .zip([100, 10, 1])
            .map(|(digit, worth)| i64::from(digit - b'0') * worth);
        let below_sixty = |field: &str| {
            if field.is_empty() {
                Some(0)
            } else {
                field.parse().ok().filter(|n| *n < 60)
            }
        };
        let [minutes, seconds]: [i64; 2] = [below_sixty(fields[1])?, below_sixty(fields[2])?];
        let mut hours = i64::from(fields[0].parse::<u32>().ok()?);
        match self.attempt(Scanner::half_day) {
            Some(before) => hours = (1..=12).contains(&hours).then_some(hours % 12 + before)?,
            None if fields[1].is_empty() && !is_after_date => return None,
            None => {}
        }
        Some(hours * HOUR + minutes * MINUTE + seconds * 1000 + millis.sum::<i64>())
    }

    /// The hours before the half of the day that is named.
    fn half_day(&mut self) -> Option<i64> {
        if self.0.is_empty() {
            return None;
        }
        self.skip("");
        let halves = [
            ("am", 0),
            ("a.m.", 0),
            ("a. m.", 0),
            ("pm", 12),
            ("p.m.", 12),
            ("p. m.", 12),
        ];
        let (_, hours) = halves.into_iter().find(|(word, _)| self.take_word(word))?;
        (!self.0.starts_with(char::is_alphabetic)).then_some(hours)
    }

    /// The offset, if one is given. A name like `CET` or `EDT` only says that the time is local.
    fn zone(&mut self, has_date: bool) -> Option<Option<i16>> {
        self.skip("(");
        let name = self.run(|c| c.is_ascii_alphabetic() || c == '/');
        let is_utc = ["Z", "UTC"]
            .iter()
            .any(|utc| name.eq_ignore_ascii_case(utc));
        let is_capitals =
            name.len() <= "CET/CEST".len() && name.bytes().all(|byte| !byte.is_ascii_lowercase());
        let is_local = is_capitals && name.ends_with(['T', 'Z']);
        if !(name.is_empty() || is_utc || is_local || ["h", "Uhr"].contains(&name)) {
            return None;
        }
        self.skip("");
        let is_behind = self.take('-') || self.take('−');
        let mut offset = is_utc.then_some(0);
        if is_behind || self.take('+') {
            let digits = self.digits();
            let (hours, minutes) = if digits.len() == 4 {
                digits.split_at(2)
            } else {
                (digits, "0")
            };
            let minutes = if self.take(':') {
                self.digits()
            } else {
                minutes
            };
            let size =
                i16::from(hours.parse::<u8>().ok()?) * 60 + i16::from(minutes.parse::<u8>().ok()?);
            offset = Some((has_date && size <= 14 * 60).then_some(if is_behind {
                -size
            } else {
                size
            })?);
        }
        self.skip(")");
        if self.take('[') {
            self.run(|c| c != ']');
            self.take(']');
        }
        Some(offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str) -> Option<String> {
        let stamp = Stamp::parse(cell).or_else(|| Stamp::compact(cell))?;
        Some(Moment(stamp.date?.midnight(DateOrder::DayFirst)?.0 + stamp.clock?).to_string())
    }

    #[test]
    fn many_ways_to_write_one_moment() {
        for cell in [
            "2024-03-04T18:30:00.000Z",
            "2024/3/4 18:30",
            "04.03.2024 18.30",
            "4/3/24 6:30 PM",
            "04-MAR-24 06.30.00.000 PM",
            "Mon, 4 Mar 2024 18:30:00 +0100",
            "March 4th, 2024 at 6:30\u{202f}pm",
            "Mo. 4. März 2024, 18:30 Uhr",
            "18:30 04/03/2024",
            "20240304T183000",
            "202403041830",
            "2024年3月4日 18:30",
            "2024-03-04 18:30:00 CET",
            "2024-03-04T18:30+01:00[Europe/Rome]",
        ] {
            assert_eq!(read(cell).as_deref(), Some("2024-03-04 18:30"), "{cell}");
        }
    }

    #[test]
    fn numbers_and_broken_times_are_no_stamps() {
        for cell in [
            "1.234.567",
            "10 20 30",
            "20240304",
            "1.5",
            "5/4",
            "06:75",
            "13:00 PM",
            "6:30.5",
            "Mon",
            "8 h",
        ] {
            assert_eq!(Stamp::parse(cell), None, "{cell}");
        }
    }

    #[test]
    fn a_dash_begins_an_offset_only_after_a_date() {
        assert_eq!(
            Stamp::parse("2024-03-04 06:00-05:30").unwrap().offset,
            Some(-330)
        );
        assert_eq!(range("2024-03-04 06:00-05:30"), None);
        assert_eq!(range("06:00-07:00"), Some(["06:00", "07:00"]));
    }
}
