//! Result files, which are never left half written.

use std::fs;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::exit::Failure;

/// A file to write when the work is done. Making one checks, before the work, that it can be.
pub(crate) struct Destination {
    path: PathBuf,
    /// A device or a pipe is written to; a file is replaced in one step.
    is_special: bool,
}

impl Destination {
    /// Refuses to overwrite any of the `others`: the command's inputs and its other outputs.
    pub(crate) fn new(path: &Path, others: &[PathBuf]) -> Result<Destination, Failure> {
        let is_special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
        let destination = Destination {
            path: if is_special {
                path.to_owned()
            } else {
                resolved(path)
            },
            is_special,
        };
        let refuse = |cause: &dyn std::fmt::Display| {
            Failure::bad_input(format!("cannot write {}: {cause}", path.display()))
        };
        if path.is_dir() || path.as_os_str().to_string_lossy().ends_with('/') {
            return Err(refuse(&"it is a folder"));
        }
        if !is_special {
            if others
                .iter()
                .any(|other| resolved(other) == destination.path)
            {
                return Err(refuse(&"this command already uses that file"));
            }
            destination
                .scratch()
                .map_err(|cause| refuse(&cause.kind()))?;
        }
        Ok(destination)
    }

    fn scratch(&self) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        builder
            .prefix(".pumpsynth-")
            .tempfile_in(self.path.parent().unwrap_or(Path::new(".")))
    }

    /// Leaves either the old file or the whole new one, whenever the process dies.
    pub(crate) fn write(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let fill = |file: &fs::File| {
            let mut buffered = BufWriter::new(file);
            contents(&mut buffered).and_then(|()| buffered.flush())
        };
        let write = || {
            if self.is_special {
                return fill(&fs::File::options().append(true).open(&self.path)?);
            }
            let scratch = self.scratch()?;
            fill(scratch.as_file())?;
            if let Ok(old) = self.path.metadata() {
                scratch.as_file().set_permissions(old.permissions())?;
            }
            scratch.as_file().sync_all()?;
            scratch
                .persist(&self.path)
                .map(drop)
                .map_err(|failed| failed.error)
        };
        write().map_err(|cause| {
            Failure::stopped(format!("cannot write {}: {cause}", self.path.display()))
        })
    }
}

/// The path with links followed, also if the file does not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || {
        Some(
            absolute
                .parent()?
                .canonicalize()
                .ok()?
                .join(absolute.file_name()?),
        )
    };
    absolute
        .canonicalize()
        .ok()
        .or_else(in_real_folder)
        .unwrap_or(absolute)
}

/// A CSV file that takes long to make. Its rows gather in a nameless file, so they need no memory and an
/// interrupted run leaves nothing behind.
pub(crate) struct Table {
    destination: Destination,
    /// Or the first error in writing them.
    rows: io::Result<BufWriter<fs::File>>,
}

impl Table {
    pub(crate) fn new(path: &Path, others: &[PathBuf], header: &str) -> Result<Table, Failure> {
        let mut table = Table {
            destination: Destination::new(path, others)?,
            rows: tempfile::tempfile().map(BufWriter::new),
        };
        table.append(|file| writeln!(file, "{header}"));
        Ok(table)
    }

    pub(crate) fn append(&mut self, rows: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        if let Ok(file) = &mut self.rows
            && let Err(cause) = rows(file)
        {
            self.rows = Err(cause);
        }
    }

    pub(crate) fn finish(self) -> Result<(), Failure> {
        self.destination.write(|out| {
            let mut file = self
                .rows
                .map_err(|cause| io::Error::other(format!("in the temporary folder: {cause}")))?
                .into_inner()?;
            file.rewind()?;
            io::copy(&mut file, out).map(drop)
        })
    }
}
