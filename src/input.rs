//! Reading users' files, and pointing at a place in one.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use pumpsynth_plant::{Document, Source, decode};
use pumpsynth_proto::v1::SubmitRequest;

use crate::cli::ModelArgs;
use crate::exit::Failure;
use crate::output;

/// Two such files, a model and its demand, still fit in one message to the coordinator.
const MAX_FILE_BYTES: u64 = 7 << 20;
/// As large as any result that a coordinator hands out.
const MAX_RESULT_BYTES: u64 = 256 << 20;

/// The text of a file, or of standard input for `-`, in whatever encoding it was saved.
pub(crate) fn read_text(path: &Path) -> Result<String, Failure> {
    read_up_to(path, MAX_FILE_BYTES)
}

fn read_up_to(path: &Path, limit: u64) -> Result<String, Failure> {
    let unreadable =
        |cause: &dyn std::fmt::Display| Failure::bad_input(format!("cannot read {}: {cause}", path.display()));
    let source: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(std::io::stdin()),
        false => Box::new(File::open(path).map_err(|cause| unreadable(&cause))?),
    };
    let mut bytes = Vec::new();
    source.take(limit + 1).read_to_end(&mut bytes).map_err(|cause| unreadable(&cause))?;
    if bytes.len() as u64 > limit {
        return Err(unreadable(&format!("it is larger than the limit of {} MiB", limit >> 20)));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(unreadable(&"it is a workbook or an archive, not text; save the sheet as CSV"));
    }
    let (text, guess) = decode(&bytes);
    if let Some(encoding) = guess {
        output::tell(
            "warning",
            &format!("{} is not UTF-8, and was read as {encoding}; numbers are not affected", path.display()),
        );
    }
    Ok(text)
}

/// All that a coordinator needs to know of a model and its flags, and the files that were read.
pub(crate) fn read_request(model: &ModelArgs) -> Result<(SubmitRequest, Vec<PathBuf>), Failure> {
    let text = read_text(&model.model)?;
    let folder = model.model.parent().unwrap_or(Path::new(""));
    // Joining to `.` keeps a file named `-` from meaning standard input.
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let beside_model = |file: String| folder.join(file.replace('\\', "/"));
    let demand_file = Source::new(&text).demand_file().map(beside_model);
    let price_file = Source::new(&text).price_file().map(beside_model);
    let named_by = |key: &str, file: &Option<PathBuf>| {
        let in_model = |failure: Failure| format!("{}: `{key}`: {}", model.model.display(), failure.message);
        file.as_deref().map(read_text).transpose().map_err(in_model).map_err(Failure::bad_input)
    };
    let request = SubmitRequest {
        demand: named_by("demand.csv", &demand_file)?,
        prices: named_by("cost.csv", &price_file)?,
        text,
        file_name: model.model.display().to_string(),
        step: model.step.clone(),
        activations: model.activations.clone(),
        margin: model.margin.clone(),
        cycle_start: model.cycle_start.clone(),
        recover: model.recover,
        ..SubmitRequest::default()
    };
    let bytes = request.text.len() + request.demand().len() + request.prices().len();
    if request.prices.is_some() && bytes as u64 > 2 * MAX_FILE_BYTES {
        return Err(Failure::bad_input(format!(
            "{} and the files that it names are together larger than the limit of {} MiB",
            model.model.display(),
            (2 * MAX_FILE_BYTES) >> 20
        )));
    }
    let files = [model.model.clone()].into_iter().chain(demand_file).chain(price_file);
    Ok((request, files.collect()))
}

pub(crate) fn read_result(path: &Path) -> Result<Document, Failure> {
    Document::from_json(&read_up_to(path, MAX_RESULT_BYTES)?)
        .map_err(|cause| Failure::bad_input(format!("{}: {cause}", path.display())))
}

/// A message with its file, line and column, followed by that line with the place underlined.
pub(crate) fn locate(message: &str, file: &str, text: &str, span: Range<usize>) -> String {
    let start = text.floor_char_boundary(span.start.min(text.trim_end().len()));
    let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    let (number, column) = (text[..start].matches('\n').count() + 1, text[line_start..start].chars().count() + 1);
    let within = |offset: usize| line.floor_char_boundary(offset.saturating_sub(line_start));
    let underline = AnnotationKind::Primary.span(within(start)..within(span.end.max(start)));
    let snippet = Snippet::source(line).line_start(number).annotation(underline);
    let picture = Renderer::plain().render(&[annotate_snippets::Group::with_level(Level::ERROR).element(snippet)]);
    format!("{file}:{number}:{column}: {message}\n{picture}")
}
