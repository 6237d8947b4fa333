//! Finding the table in a file: its delimiter, its header and its rows.

use std::ops::Range;

use super::header::{self, Role};
use super::subject::Subject;
use crate::read::MAX_SEGMENTS;
use crate::{ModelError, Place};

/// A comma comes late, because it also occurs inside the cells of the others.
const DELIMITERS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// How far down the header is looked for.
const MAX_TITLE_ROWS: usize = 1000;
const MAX_QUOTED_CHARS: usize = 40;

/// The position of the column that has each role. The rate comes first.
pub(super) type Columns = Vec<(Role, usize)>;

/// A row that is not blank.
pub(super) struct Row {
    cells: Vec<String>,
    /// As an editor or a spreadsheet numbers it.
    number: usize,
    span: Range<usize>,
}

pub(super) struct Sheet<'a> {
    pub(super) subject: Subject<'a>,
    pub(super) delimiter: u8,
    header: Row,
    /// Every heading that has a role. Several may have the same.
    roles: Columns,
    /// There is at least one.
    pub(super) rows: Vec<Row>,
}

/// A cell's text for a message.
pub(super) fn quoted(cell: &str) -> String {
    format!("{:?}", cell.chars().take(MAX_QUOTED_CHARS).collect::<String>())
}

fn looks_numeric(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '−', '.', ',']).starts_with(|c: char| c.is_ascii_digit())
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn error(&self, cause: impl AsRef<str>) -> ModelError {
        Place::Demand(self.span.clone()).error(format!("row {}: {}", self.number, cause.as_ref()))
    }

    /// A spreadsheet's errors, such as `#REF!` and `#N/A`, are not comments.
    fn is_comment(&self) -> bool {
        let first = self.cell(0);
        first.starts_with('#') && !first.ends_with(['!', '?']) && first != "#N/A"
    }

    fn is_header(&self, subject: Subject<'_>) -> bool {
        let rates: Vec<bool> = subject.roles(&self.cells).into_iter().map(|(role, _)| role == Role::Rate).collect();
        rates.contains(&true) && rates.contains(&false)
    }
}

/// Spreadsheets keep a number as text by writing `'1` or `="1"`.
fn bare(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
    cell.strip_prefix("=\"").unwrap_or(cell).trim_matches(['"', '\'']).trim().to_owned()
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let rows = reader.into_records().map_while(Result::ok).filter_map(|record| {
        let (position, cells) = (record.position()?, record.iter().map(bare).collect::<Vec<_>>());
        // A record's position is before any empty lines that lead up to it.
        let rest = text.get(position.byte() as usize..)?;
        let skipped = rest.len() - rest.trim_start_matches('\n').len();
        let start = position.byte() as usize + skipped;
        let span = start..start + rest[skipped..].lines().next()?.len();
        Some(Row { cells, number: position.line() as usize + skipped, span })
    });
    rows.filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
}

impl<'a> Sheet<'a> {
    fn under(header: Row, delimiter: u8, subject: Subject<'a>) -> Sheet<'a> {
        Sheet { subject, delimiter, roles: subject.roles(&header.cells), header, rows: vec![] }
    }

    fn roles(&self) -> impl Iterator<Item = (Role, usize)> {
        self.roles.iter().copied()
    }

    pub(super) fn find(text: &str, subject: Subject<'a>) -> Result<Sheet<'a>, ModelError> {
        if let Some(sheet) = DELIMITERS
            .into_iter()
            .filter_map(|delimiter| Sheet::split(text, delimiter, subject))
            .min_by_key(|sheet| sheet.rows.is_empty())
        {
            return if sheet.rows.is_empty() {
                Err(sheet.header.error(format!("no rows of {} follow this header", subject.rows())))
            } else {
                sheet.whole()
            };
        }
        let cause = subject.missing_header();
        let above_numbers = rows(text, b',').take_while(|row| !looks_numeric(row.cell(0))).last();
        Err(match above_numbers.or_else(|| rows(text, b',').next()) {
            Some(row) => row.error(cause),
            None => Place::Demand(0..0).error(format!("the {} is empty", subject.file())),
        })
    }

    /// A title may look like a header, so the last one before the numbers counts.
    fn split(text: &str, delimiter: u8, subject: Subject<'a>) -> Option<Sheet<'a>> {
        let mut all = rows(text, delimiter);
        let header = all.by_ref().take(MAX_TITLE_ROWS).find(|row| row.is_header(subject))?;
        let mut sheet = Sheet::under(header, delimiter, subject);
        let mut has_numbers = false;
        for row in all {
            if !has_numbers && row.is_header(subject) && !row.cells.iter().any(|cell| looks_numeric(cell)) {
                sheet = Sheet::under(row, delimiter, subject);
            } else if !row.is_comment() && sheet.roles().any(|(_, column)| !matches!(row.cell(column), "" | "-")) {
                has_numbers |= sheet.roles().any(|(_, column)| looks_numeric(row.cell(column)));
                sheet.rows.push(row);
            }
            if sheet.rows.len() > MAX_SEGMENTS + 1 {
                break;
            }
        }
        Some(sheet)
    }

    /// Joins a row of units to the header, and refuses rows that a stray comma or quote has broken.
    fn whole(mut self) -> Result<Sheet<'a>, ModelError> {
        let is_unit = |(_, column): (Role, usize)| {
            self.subject.is_unit(self.rows[0].cell(column)) && !looks_numeric(self.rows[0].cell(column))
        };
        if self.rows.len() > 1 && self.roles().any(is_unit) {
            let units = self.rows.remove(0);
            self.header.cells.iter_mut().zip(units.cells).for_each(|(heading, unit)| *heading += &format!(" ({unit})"));
        }
        let next = self.roles().map(|(_, column)| column + 1).max().unwrap_or(0);
        for row in &self.rows {
            let is_spilt = row.cells.len() > self.header.cells.len() || self.header.cell(next).is_empty();
            if self.delimiter == b',' && is_spilt && looks_numeric(row.cell(next)) {
                return Err(row.error(
                    "it has more cells than the header. If a number has a comma in it, put it in quotes or separate the columns by semicolons",
                ));
            }
            let swallows_rows = |cell: &String| {
                cell.lines().skip(1).any(|line| line.contains(char::from(self.delimiter)) && looks_numeric(line))
            };
            if row.cells.iter().any(swallows_rows) {
                return Err(row.error("a quote opens here and takes in the rows below; close it or remove it"));
            }
        }
        Ok(self)
    }

    /// The column that has each role, and warnings about the choice.
    pub(super) fn columns(&self) -> Result<(Columns, Vec<String>), ModelError> {
        let (mut columns, mut warnings, heading) = (vec![], vec![], |column: &usize| quoted(self.header.cell(*column)));
        let has_numbers = |column: &usize| self.rows.iter().any(|row| looks_numeric(row.cell(*column)));
        for role in [Role::Rate, Role::End, Role::Duration, Role::Start] {
            let named: Vec<usize> =
                self.roles().filter(|(other, _)| *other == role).map(|(_, column)| column).collect();
            let numeric: Vec<usize> = named.iter().copied().filter(has_numbers).collect();
            let plain: Vec<usize> =
                numeric.iter().copied().filter(|column| header::is_plain(self.header.cell(*column))).collect();
            let rivals = numeric.iter().map(heading).collect::<Vec<_>>().join(" and ");
            let column = match (&numeric[..], &plain[..]) {
                ([], _) if role == Role::Rate => named.first(),
                ([] | [_], _) => numeric.first(),
                _ if role == Role::Rate && self.subject != Subject::Demand => {
                    let advice = "name one in `cost.column`";
                    return Err(self.header.error(format!("{rivals} could each be the price; {advice}")));
                }
                (_, [column]) => {
                    warnings.push(format!(
                        "the {} has the columns {rivals}; the {role} was read from {}",
                        self.subject.file(),
                        heading(column)
                    ));
                    Some(column)
                }
                _ => return Err(self.header.error(format!("{rivals} could each be the {role}; rename all but one"))),
            };
            columns.extend(column.map(|column| (role, *column)));
        }
        // With no numbers in any column of times, reading the first one says what is wrong with it.
        columns.extend(self.roles().find(|(role, _)| *role != Role::Rate).filter(|_| columns.len() == 1));
        if self.subject != Subject::Demand {
            let prices = self.header.cell(columns[0].1);
            if prices.to_lowercase().contains("mwh") {
                warnings.push(format!(
                    "the prices in {} are for a megawatt-hour. Nothing is converted, so `pump.power` \
                     must be in megawatts",
                    quoted(prices)
                ));
            }
            return Ok((columns, warnings));
        }
        let unit = |(_, column): &(Role, usize)| match self.rows[0].cell(*column).contains(':') {
            true => Some("hours"),
            false => header::time_unit(self.header.cell(*column)),
        };
        if let Some((per, of)) = unit(&columns[0]).zip(columns[1..].iter().find_map(unit)).filter(|(per, of)| per != of)
        {
            warnings.push(format!(
                "the demand file gives times in {of} but its rate over {per}. Nothing is converted: use one unit of time throughout the model"
            ));
        }
        Ok((columns, warnings))
    }
}
