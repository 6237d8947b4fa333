//! Reading users' files, and pointing at a place in one.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use pumpsynth_plant::{DemandLog, Document, LogOptions, Model, ModelError, decode};
use pumpsynth_proto::v1::SubmitRequest;

use crate::cli::ModelArgs;
use crate::exit::Failure;
use crate::{frontend, output, text};

/// Twice this still fits in one message to the coordinator.
const MAX_FILE_BYTES: u64 = 7 << 20;
/// As large as any result that a coordinator hands out.
const MAX_RESULT_BYTES: u64 = 256 << 20;

/// The text of a file, or of standard input for `-`, in whatever encoding it was saved.
pub(crate) fn read_text(path: &Path) -> Result<String, Failure> {
    read_up_to(path, MAX_FILE_BYTES)
}

fn read_up_to(path: &Path, limit: u64) -> Result<String, Failure> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        Failure::bad_input(format!("cannot read {}: {cause}", path.display()))
    };
    let source: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(std::io::stdin()),
        false => Box::new(File::open(path).map_err(|cause| unreadable(&cause))?),
    };
    let mut bytes = Vec::new();
    source
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(|cause| unreadable(&cause))?;
    if bytes.len() as u64 > limit {
        return Err(unreadable(&format!(
            "it is larger than the limit of {} MiB",
            limit >> 20
        )));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(unreadable(
            &"it is a workbook or an archive, not text; save the sheet as CSV",
        ));
    }
    let (text, guess) = decode(&bytes);
    if let Some(encoding) = guess {
        output::tell(
            "warning",
            &format!(
                "{} is not UTF-8, and was read as {encoding}; numbers are not affected",
                path.display()
            ),
        );
    }
    Ok(text)
}

/// A model's text with its flags. The files that it names are not read.
pub(crate) fn read_model_text(model: &ModelArgs) -> Result<SubmitRequest, Failure> {
    Ok(SubmitRequest {
        text: read_text(&model.model)?,
        file_name: model.model.display().to_string(),
        step: model.step.clone(),
        activations: model.activations.clone(),
        margin: model.margin.clone(),
        cycle_start: model.cycle_start.clone(),
        recover: model.recover,
        ..SubmitRequest::default()
    })
}

/// The folder from which a model's paths lead.
pub(crate) fn folder_of(model: &Path) -> &Path {
    model.parent().unwrap_or(Path::new(""))
}

/// All that a coordinator needs to know of a model and its flags, and the files that were read.
///
/// Files that the model names are read here and written into its text, so a log never leaves this machine.
pub(crate) fn read_request(args: &ModelArgs) -> Result<(SubmitRequest, Vec<PathBuf>), Failure> {
    let mut request = read_model_text(args)?;
    let folder = folder_of(&args.model);
    let named = frontend::named_files(&request, folder);
    if !named.is_empty() {
        let model = frontend::model_in(&request, Some(folder)).map_err(Failure::bad_input)?;
        request.text = model.to_toml();
        if request.text.len() as u64 > 2 * MAX_FILE_BYTES {
            return Err(Failure::bad_input(format!(
                "{} is larger than the limit of {} MiB once its files are read; try fewer starts, or a coarser \
                 `demand.resolution`",
                args.model.display(),
                (2 * MAX_FILE_BYTES) >> 20
            )));
        }
        text::demand_summary(&model).inspect(|summary| output::tell("demand", summary));
        // Whoever reads the request gives the warnings that do not come from the files.
        let later = frontend::model(&request)
            .map_err(Failure::bad_input)?
            .warnings();
        let warnings = model
            .warnings()
            .into_iter()
            .filter(|warning| !later.contains(warning));
        warnings.for_each(|warning| output::tell("warning", &warning));
    }
    Ok((
        request,
        [args.model.clone()].into_iter().chain(named).collect(),
    ))
}

/// A log, read as the model's own was unless `options` say otherwise.
pub(crate) fn read_log(
    model: &Model,
    path: &Path,
    options: &LogOptions,
) -> Result<DemandLog, Failure> {
    let log = model.read_log(path, options);
    let log =
        log.map_err(|error| Failure::bad_input(in_file(&error, &path.display().to_string())))?;
    log.reading()
        .warnings
        .iter()
        .for_each(|warning| output::tell("warning", warning));
    Ok(log)
}

pub(crate) fn read_result(path: &Path) -> Result<Document, Failure> {
    Document::from_json(&read_up_to(path, MAX_RESULT_BYTES)?)
        .map_err(|cause| Failure::bad_input(format!("{}: {cause}", path.display())))
}

/// A message with its file, line and column, followed by that line with the place underlined.
pub(crate) fn locate(message: &str, file: &str, text: &str, span: Range<usize>) -> String {
    locate_below(0, message, file, text, span)
}

/// The number of the line that has a byte.
pub(crate) fn line_of(text: &str, offset: usize) -> usize {
    text.as_bytes()[..offset]
        .iter()
        .filter(|byte| **byte == b'\n')
        .count()
        + 1
}

/// `FILE:LINE`, for a warning.
pub(crate) fn place(file: &str, text: &str, offset: usize) -> String {
    format!("{file}:{}", line_of(text, offset))
}

/// Like [`locate`], for a fault in a file of demand or prices.
pub(crate) fn in_file(error: &ModelError, file: &str) -> String {
    match &error.line {
        Some(line) => locate_below(
            line.number - 1,
            &error.message,
            file,
            &line.text,
            0..line.text.len(),
        ),
        None => format!("{file}: {}", error.message),
    }
}

/// `text` is the part of the file that comes after so many lines.
fn locate_below(lines: usize, message: &str, file: &str, text: &str, span: Range<usize>) -> String {
    let start = text.floor_char_boundary(span.start.min(text.trim_end().len()));
    let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    let number = lines + text[..start].matches('\n').count() + 1;
    let column = text[line_start..start].chars().count() + 1;
    let within = |offset: usize| line.floor_char_boundary(offset.saturating_sub(line_start));
    let underline = AnnotationKind::Primary.span(within(start)..within(span.end.max(start)));
    let snippet = Snippet::source(line)
        .line_start(number)
        .annotation(underline);
    let picture = Renderer::plain()
        .render(&[annotate_snippets::Group::with_level(Level::ERROR).element(snippet)]);
    format!("{file}:{number}:{column}: {message}\n{picture}")
}
