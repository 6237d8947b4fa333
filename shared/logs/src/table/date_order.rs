//! Which of the day, the month and the year comes first, judging by all of a file's dates.

use crate::cells::calendar::{DateOrder, date_of};
use crate::cells::written_date::WrittenDate;
use crate::error::{Error, FileLine};
use crate::options::Options;
use crate::wording::quoted;

/// If the date changes so often and is never in doubt, the order does not matter.
const ENOUGH_CHANGES: usize = 40;

/// What the dates so far allow.
pub(super) struct DateEvidence {
    /// One for each of [`DateOrder::ALL`].
    candidates: [Candidate; 3],
    /// How often a date differs from the one before.
    changes: usize,
    previous: Option<WrittenDate>,
    /// The first date that can be read in two ways.
    doubtful: Option<Example>,
}

/// How the dates look in one order.
struct Candidate {
    order: DateOrder,
    /// The first date that cannot be read in it.
    misfit: Option<Example>,
    /// How often only the year changes from one date to the next.
    changes_of_year_alone: usize,
    /// The first and the last midnight.
    earliest: i64,
    latest: i64,
}

/// A date, and where it stands, for a message.
struct Example {
    date: WrittenDate,
    cell: String,
    line: FileLine,
}

impl DateEvidence {
    pub(super) fn new() -> DateEvidence {
        let candidate = |order| Candidate {
            order,
            misfit: None,
            changes_of_year_alone: 0,
            earliest: i64::MAX,
            latest: i64::MIN,
        };
        DateEvidence {
            candidates: DateOrder::ALL.map(candidate),
            changes: 0,
            previous: None,
            doubtful: None,
        }
    }

    /// The orders in which every date so far can be read.
    fn fitting(&self) -> impl Iterator<Item = &Candidate> {
        self.candidates
            .iter()
            .filter(|candidate| candidate.misfit.is_none())
    }

    /// Whether more dates cannot change the choice. Reading will refuse those that do not fit it.
    pub(super) fn is_settled(&self) -> bool {
        self.fitting().count() <= 1 || (self.changes > ENOUGH_CHANGES && self.doubtful.is_none())
    }

    /// Learns from one date, which is written in `cell`.
    pub(super) fn note(&mut self, date: WrittenDate, cell: &str, line: &FileLine) {
        if self.previous == Some(date) {
            return;
        }
        let midnights = DateOrder::ALL.map(|order| date.midnight(order));
        let mut meanings = midnights.into_iter().flatten();
        // What is a date in no order says nothing of the order.
        let Some(first_meaning) = meanings.next() else {
            return;
        };
        let example = || Example {
            date,
            cell: cell.to_owned(),
            line: line.clone(),
        };
        if meanings.any(|other| other != first_meaning) {
            self.doubtful.get_or_insert_with(example);
        }

        for (candidate, midnight) in self.candidates.iter_mut().zip(midnights) {
            let Some(midnight) = midnight else {
                candidate.misfit.get_or_insert_with(example);
                continue;
            };
            candidate.earliest = candidate.earliest.min(midnight);
            candidate.latest = candidate.latest.max(midnight);
            if let Some(previous) = self.previous
                && previous.is_same_day_of_year(date, candidate.order)
            {
                candidate.changes_of_year_alone += 1;
            }
        }
        self.changes += usize::from(self.previous.is_some());
        self.previous = Some(date);
    }

    /// `in_heading` is the order that the heading states. A file of one cycle lasts no longer than
    /// `longest`.
    pub(super) fn order(
        &self,
        in_heading: Option<DateOrder>,
        longest: Option<i64>,
        options: &Options,
    ) -> Result<DateOrder, Error> {
        let key = options.key("date_order");
        if let Some(stated) = options.date_order {
            self.check_stated(stated, &key)?;
            return Ok(stated);
        }
        self.refuse_mixed_orders()?;
        let mut left: Vec<&Candidate> = self.fitting().collect();
        let Some(doubtful) = &self.doubtful else {
            return Ok(left
                .first()
                .map_or(DateOrder::DayFirst, |first| first.order));
        };

        // Each hint in turn, from the surest, rules out some orders, unless it would leave none.
        let hints: [&dyn Fn(&Candidate) -> bool; 4] = [
            &|candidate| Some(candidate.order) == in_heading,
            &|candidate| 2 * candidate.changes_of_year_alone <= self.changes,
            &|candidate| candidate.order != DateOrder::MonthFirst || !doubtful.date.has_dots,
            &|candidate| longest.is_some_and(|most| candidate.latest - candidate.earliest <= most),
        ];
        for allows in hints {
            if left.iter().any(|candidate| allows(candidate)) {
                left.retain(|candidate| allows(candidate));
            }
        }

        match left[..] {
            [only] => Ok(only.order),
            [first, ..] if self.changes == 0 && !options.depends_on_date() => Ok(first.order),
            _ => Err(doubtful.ask_which_of(&left, &key)),
        }
    }

    fn misfit(&self, order: DateOrder) -> Option<&Example> {
        let candidate = self
            .candidates
            .iter()
            .find(|candidate| candidate.order == order)?;
        candidate.misfit.as_ref()
    }

    fn check_stated(&self, order: DateOrder, key: &str) -> Result<(), Error> {
        let Some(misfit) = self.misfit(order) else {
            return Ok(());
        };
        Err(misfit.line.error(format!(
            "{} is no date in the order \"{}\", which is {key}",
            quoted(&misfit.cell),
            order.name()
        )))
    }

    fn refuse_mixed_orders(&self) -> Result<(), Error> {
        if self.fitting().next().is_none()
            && let Some(month_first) = self.misfit(DateOrder::DayFirst)
            && let Some(day_first) = self.misfit(DateOrder::MonthFirst)
        {
            return Err(month_first.line.error(format!(
                "{} has the month first, but {} in row {} has the day first; write all dates in \
                 one way",
                quoted(&month_first.cell),
                quoted(&day_first.cell),
                day_first.line.number
            )));
        }
        Ok(())
    }
}

impl Example {
    fn ask_which_of(&self, candidates: &[&Candidate], key: &str) -> Error {
        let mut meanings = Vec::new();
        for Candidate { order, .. } in candidates {
            if let Some(midnight) = self.date.midnight(*order) {
                meanings.push(format!("{} (\"{}\")", date_of(midnight), order.name()));
            }
        }
        self.line.error(format!(
            "{} may mean {}; say which in {key}",
            quoted(&self.cell),
            meanings.join(" or ")
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cells::calendar::DAY;
    use crate::cells::stamp::Stamp;

    fn order(cells: [&str; 2], longest: Option<i64>) -> Option<DateOrder> {
        let mut evidence = DateEvidence::new();
        for cell in cells {
            let date = Stamp::parse(cell).unwrap().date.unwrap();
            evidence.note(date, cell, &FileLine::default());
        }
        evidence.order(None, longest, &Options::default()).ok()
    }

    #[test]
    fn hints_settle_what_the_dates_alone_do_not() {
        let slashed = ["03/04/2024", "03/05/2024"];
        assert_eq!(order(slashed, None), None);
        // With the day first, they would be a month apart.
        assert_eq!(order(slashed, Some(8 * DAY)), Some(DateOrder::MonthFirst));
        // With the year first, they would be a year apart; and dots rule out the month first.
        assert_eq!(
            order(["04.03.24", "05.03.24"], None),
            Some(DateOrder::DayFirst)
        );
    }
}
