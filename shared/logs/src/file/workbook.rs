//! Opening a workbook, and choosing the sheet to read.

use std::io::Cursor;

use calamine::{Reader, SheetType, SheetVisible, open_workbook_auto_from_rs};

use super::sheet_text::{Workbook, damaged, sheet_text};
use crate::error::Error;
use crate::layout::Layout;
use crate::options::Options;
use crate::text::Text;
use crate::wording::{listed, quoted};

/// A sheet is judged by so many rows.
const PROBE_ROWS: u32 = 2000;

/// A sheet, written out as text with tabs.
pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) text: String,
}

/// The sheet that the options name, or else the only one that can be meant.
pub(super) fn read_sheet(bytes: &[u8], options: &Options) -> Result<Sheet, Error> {
    let mut workbook = open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let name = match &options.sheet {
        Some(wanted) => sheet_named(&workbook, wanted, options)?,
        None => sheet_with_table(&mut workbook, options)?,
    };
    let text = sheet_text(&mut workbook, &name, u32::MAX)?;
    Ok(Sheet { name, text })
}

/// The sheet with this very name, or else with it in another case or padding.
fn sheet_named(workbook: &Workbook<'_>, wanted: &str, options: &Options) -> Result<String, Error> {
    let names = workbook.sheet_names();
    let is_alike = |name: &&String| name.trim().to_lowercase() == wanted.trim().to_lowercase();
    let exact = names.iter().find(|name| *name == wanted);
    if let Some(name) = exact.or_else(|| names.iter().find(is_alike)) {
        return Ok(name.clone());
    }
    let error = Error::new(format!(
        "no sheet is named {}, which is {}; there are {}",
        quoted(wanted),
        options.key("sheet"),
        listed(&names)
    ));
    Err(error.for_lack_of_name())
}

/// The only visible sheet; or else the only one with a table; or else the only one whose table has
/// the column that the options name.
fn sheet_with_table(workbook: &mut Workbook<'_>, options: &Options) -> Result<String, Error> {
    let names: Vec<String> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    if let [only] = &names[..] {
        return Ok(only.clone());
    }

    let mut with_table = Vec::new();
    let mut with_column = Vec::new();
    for name in &names {
        let start = Text::InMemory(sheet_text(workbook, name, PROBE_ROWS)?.into());
        let Some(layout) = Layout::find(&start, options).ok().filter(Layout::is_series) else {
            continue;
        };
        with_table.push(name.as_str());
        if let Some(wanted) = options.column.as_ref().or(options.level.as_ref())
            && !layout.columns_named(wanted).is_empty()
        {
            with_column.push(name.as_str());
        }
    }

    let key = options.key("sheet");
    match (&with_table[..], &with_column[..]) {
        ([only], _) | (_, [only]) => Ok((*only).to_owned()),
        ([], _) => Err(Error::new(format!(
            "no sheet has a table of numbers; name one of {} in {key}",
            listed(&names)
        ))),
        _ => Err(Error::new(format!(
            "the sheets {} could each be meant; name one in {key}",
            listed(&with_table)
        ))),
    }
}
