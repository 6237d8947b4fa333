//! Turning a file's bytes into text, however an editor or a spreadsheet saved it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of a file in UTF-8, UTF-16 or a legacy code page, with every line ending as `\n`.
///
/// The second value names the code page if it had to be guessed. Digits and punctuation are the
/// same in all of them, so a wrong guess can garble only names and comments.
pub fn decode(bytes: &[u8]) -> (String, Option<&'static str>) {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    let (encoding, guessed) = match Encoding::for_bom(bytes) {
        Some((marked, _)) => (marked, false),
        None if zeros(1) > bytes.len() / 4 => (UTF_16LE, false),
        None if zeros(0) > bytes.len() / 4 => (UTF_16BE, false),
        None if std::str::from_utf8(bytes).is_ok() => (UTF_8, false),
        None => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            (detector.guess(None, Utf8Detection::Deny), true)
        }
    };
    let (text, ..) = encoding.decode(bytes);
    // Tools that join or resave files leave second byte-order marks and DOS end-of-file marks.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    (text.replace("\r\n", "\n").replace('\r', "\n"), guessed.then(|| encoding.name()))
}
