//! Standard output, standard error and result files.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::exit::{Exit, Failure};
use crate::text::inert;

/// Writes a result, and a line break, to standard output.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    writeln!(out, "{}", text.trim_end_matches('\n')).and_then(|()| out.flush()).map_err(|cause| match cause.kind() {
        io::ErrorKind::BrokenPipe => Failure { exit: Exit::ClosedPipe, message: String::new() },
        _ => Failure::stopped(format!("cannot write to standard output: {cause}")),
    })
}

/// Prints an answer in the form asked for.
pub(crate) fn answer(json: bool, document: &serde_json::Value, text: &str) -> Result<Exit, Failure> {
    if json { print(&format!("{document:#}")) } else { print(text) }.map(|()| Exit::Answered)
}

/// Answers for a command whose whole result is a file.
pub(crate) fn wrote(json: bool, path: &Path) -> Result<Exit, Failure> {
    let path = path.display().to_string();
    if json {
        return answer(json, &serde_json::json!({ "wrote": path }), "");
    }
    tell("wrote", &path);
    Ok(Exit::Answered)
}

/// Writes a message to standard error, where it cannot drive the terminal.
pub(crate) fn tell(kind: &str, message: &str) {
    let lines: Vec<String> = message.lines().map(inert).collect();
    writeln!(io::stderr(), "{kind}: {}", lines.join("\n")).ok();
}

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
        let destination = Destination { path: if is_special { path.to_owned() } else { resolved(path) }, is_special };
        let refuse =
            |cause: &dyn std::fmt::Display| Failure::bad_input(format!("cannot write {}: {cause}", path.display()));
        if path.is_dir() || path.as_os_str().to_string_lossy().ends_with('/') {
            return Err(refuse(&"it is a folder"));
        }
        if !is_special {
            if others.iter().any(|other| resolved(other) == destination.path) {
                return Err(refuse(&"this command already uses that file"));
            }
            destination.scratch().map_err(|cause| refuse(&cause.kind()))?;
        }
        Ok(destination)
    }

    fn scratch(&self) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        builder.prefix(".pumpsynth-").tempfile_in(self.path.parent().unwrap_or(Path::new(".")))
    }

    /// Leaves either the old file or the whole new one, whenever the process dies.
    pub(crate) fn write(&self, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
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
            scratch.persist(&self.path).map(drop).map_err(|failed| failed.error)
        };
        write().map_err(|cause| Failure::stopped(format!("cannot write {}: {cause}", self.path.display())))
    }
}

/// The path with links followed, also if the file does not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    absolute.canonicalize().ok().or_else(in_real_folder).unwrap_or(absolute)
}
