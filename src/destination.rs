//! Files that are never left half written.

use std::fs;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::Error;

/// A file to write when the work is done. Making one checks, before the work, that it can be.
pub struct Destination {
    path: PathBuf,
    /// A device or a pipe is written to; a file is replaced in one step.
    is_special: bool,
}

#[doc(hidden)]
impl Destination {
    /// Refuses to overwrite any of the `others`: the command's inputs and its other outputs.
    pub fn new(path: &Path, others: &[PathBuf]) -> Result<Destination, Error> {
        let refuse = |cause: &dyn std::fmt::Display| {
            Error::bad_input(format!("cannot write {}: {cause}", path.display()))
        };
        if path.is_dir() || path.as_os_str().to_string_lossy().ends_with('/') {
            return Err(refuse(&"it is a folder"));
        }
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Ok(Destination {
                path: path.to_owned(),
                is_special: true,
            });
        }
        let path = resolved(path);
        if others.iter().any(|other| resolved(other) == path) {
            return Err(refuse(&"this command already uses that file"));
        }
        let destination = Destination {
            path,
            is_special: false,
        };
        // Making a scratch file, and dropping it, shows that the folder can be written to.
        if let Err(cause) = destination.scratch() {
            return Err(refuse(&cause.kind()));
        }
        Ok(destination)
    }

    /// The same for a flag that may be absent.
    pub fn if_named(path: Option<&Path>, others: &[PathBuf]) -> Result<Option<Destination>, Error> {
        path.map(|path| Destination::new(path, others)).transpose()
    }

    /// A new file in the same folder, from where it can be renamed in one step.
    fn scratch(&self) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        builder.prefix(".pumpsynth-").tempfile_in(self.folder())
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new("."))
    }

    /// Leaves either the old file or the whole new one, whenever the process dies.
    pub fn write(
        &self,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let written = if self.is_special {
            self.append(contents)
        } else {
            self.replace(contents)
        };
        written.map_err(|cause| {
            Error::stopped(format!("cannot write {}: {cause}", self.path.display()))
        })
    }

    fn append(&self, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let file = fs::File::options().append(true).open(&self.path)?;
        fill(&file, contents)
    }

    fn replace(&self, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let scratch = self.scratch()?;
        fill(scratch.as_file(), contents)?;
        if let Ok(old) = self.path.metadata() {
            scratch.as_file().set_permissions(old.permissions())?;
        }
        scratch.as_file().sync_all()?;
        scratch.persist(&self.path).map_err(|failed| failed.error)?;
        // This makes the new name outlast a power cut, where a folder can be opened as a file.
        if let Ok(folder) = fs::File::open(self.folder()) {
            folder.sync_all().ok();
        }
        Ok(())
    }
}

fn fill(
    file: &fs::File,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut buffered = BufWriter::new(file);
    contents(&mut buffered)?;
    buffered.flush()
}

/// The path with links followed, also if the file does not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match absolute.canonicalize() {
        Ok(existing) => existing,
        Err(_) => in_resolved_folder(&absolute).unwrap_or(absolute),
    }
}

fn in_resolved_folder(path: &Path) -> Option<PathBuf> {
    let folder = path.parent()?.canonicalize().ok()?;
    Some(folder.join(path.file_name()?))
}

/// A CSV file that takes long to make. Its rows gather in a nameless file, so they need no memory
/// and an interrupted run leaves nothing behind.
pub struct CsvFile {
    destination: Destination,
    /// Or the first error in writing them.
    rows: io::Result<BufWriter<fs::File>>,
}

#[doc(hidden)]
impl CsvFile {
    /// Checks the destination as [`Destination::new`] does, and begins with a row of headings.
    pub fn new(path: &Path, others: &[PathBuf], header: &str) -> Result<CsvFile, Error> {
        let mut csv = CsvFile {
            destination: Destination::new(path, others)?,
            rows: tempfile::tempfile().map(BufWriter::new),
        };
        csv.append(|file| writeln!(file, "{header}"));
        Ok(csv)
    }

    /// Adds rows. An error is kept for [`CsvFile::finish`] to report.
    pub fn append(&mut self, rows: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        if let Ok(file) = &mut self.rows
            && let Err(cause) = rows(file)
        {
            self.rows = Err(cause);
        }
    }

    /// Copies the rows to their destination.
    pub fn finish(self) -> Result<(), Error> {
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
