//! A workbook. Checksums stop nearly every changed archive, so other input is packed as a
//! workbook's sheet.

#![no_main]

mod series;

use std::io::{Cursor, Write};

use pumpsynth_logs::{File, Options};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

const XLSX: &[u8] = include_bytes!("../../shared/logs/tests/data/prices.xlsx");
const ODS: &[u8] = include_bytes!("../../shared/logs/tests/data/prices.ods");

/// A workbook with other contents in one of its parts.
fn with_part(workbook: &[u8], name: &str, contents: &[u8]) -> Vec<u8> {
    let mut archive = ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).unwrap();
        if part.name_raw() != name.as_bytes() {
            writer.raw_copy_file(part).unwrap();
        }
    }
    writer
        .start_file(
            name,
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        )
        .unwrap();
    writer.write_all(contents).unwrap();
    writer.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let workbook = match bytes {
        _ if File::is_workbook(bytes) => bytes.to_vec(),
        _ if bytes.starts_with(b"<?xml") => with_part(ODS, "content.xml", bytes),
        _ => with_part(XLSX, "xl/worksheets/sheet1.xml", bytes),
    };
    let options = Options::default();
    let Ok(file) = File::from_bytes(&workbook, &options) else {
        return;
    };
    series::check_log(&file, &options);
    series::check_prices(&file, &options);
});
