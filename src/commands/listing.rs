//! The file of `--cells`.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use pumpsynth_coordinator::Listing;
use pumpsynth_optimize::Cell;
use pumpsynth_qe::readable;

use crate::exit::Failure;
use crate::output::Destination;

/// Rows gather in a nameless file, so they take no memory and a killed run leaves nothing behind.
pub(super) struct CellsFile {
    destination: Destination,
    rows: Arc<Mutex<io::Result<BufWriter<File>>>>,
}

fn unwritable(cause: io::Error) -> Failure {
    Failure::stopped(format!("cannot gather the rows of --cells in the temporary folder: {cause}"))
}

impl CellsFile {
    pub(super) fn new(path: &Path, others: &[PathBuf]) -> Result<CellsFile, Failure> {
        let mut rows = BufWriter::new(tempfile::tempfile().map_err(unwritable)?);
        writeln!(rows, "low,high,value,approx").map_err(unwritable)?;
        Ok(CellsFile { destination: Destination::new(path, others)?, rows: Arc::new(Mutex::new(Ok(rows))) })
    }

    pub(super) fn listing(&self) -> Listing {
        let shared = self.rows.clone();
        Box::new(move |cells| {
            let mut rows = shared.lock().unwrap_or_else(PoisonError::into_inner);
            if let Ok(file) = rows.as_mut()
                && let Err(cause) = cells.iter().try_for_each(|cell| write_row(file, cell))
            {
                *rows = Err(cause);
            }
        })
    }

    pub(super) fn finish(self) -> Result<(), Failure> {
        let rows = std::mem::replace(
            &mut *self.rows.lock().unwrap_or_else(PoisonError::into_inner),
            Err(io::ErrorKind::Other.into()),
        );
        let mut file = rows.and_then(|rows| Ok(rows.into_inner()?)).map_err(unwritable)?;
        file.rewind().map_err(unwritable)?;
        self.destination.write(|out| io::copy(&mut file, out).map(drop))
    }
}

fn write_row(file: &mut impl Write, cell: &Cell) -> io::Result<()> {
    cell.point.iter().try_for_each(|end| write!(file, "{},", readable(end)))?;
    writeln!(file, "{},{}", cell.value, cell.value.approximate())
}
