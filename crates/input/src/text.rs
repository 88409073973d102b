//! Bytes to text, in whichever encoding an editor or a spreadsheet saved them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, quoted};

/// The largest file that is read, and the most that a workbook may unpack to: 256 MiB.
pub const MAX_FILE_BYTES: usize = 256 << 20;

/// How much of a file is looked at to tell its encoding.
const SAMPLE: usize = 1 << 14;

/// Decodes a text file. The result has no byte-order mark, and its lines end in `\n`.
///
/// A byte-order mark decides the encoding. Without one, the file is UTF-16 if every other byte is
/// zero, UTF-8 if it is valid as such, and otherwise in the code page that fits it best.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    decode_as(bytes, None).map(|(text, _)| text)
}

/// Decodes with the user's choice of encoding. Also returns the code page, if it was a guess.
pub(crate) fn decode_as(
    bytes: &[u8],
    label: Option<&str>,
) -> Result<(String, Option<&'static str>), Error> {
    check_size(bytes)?;
    let chosen = label.map(encoding_named).transpose()?;
    let known = Encoding::for_bom(bytes)
        .map(|(encoding, _)| encoding)
        .or(chosen)
        .or_else(|| unmarked_utf16(bytes))
        .or_else(|| is_utf8(bytes).then_some(UTF_8));
    let encoding = known.unwrap_or_else(|| code_page(bytes));
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    // 0x1A is the end-of-file mark of DOS programs.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if text.contains('\0') {
        return Err(Error::new("this is not a text file").hint("save it as plain text in UTF-8"));
    }
    if damaged {
        let before = text.split('\u{fffd}').next().unwrap_or_default();
        return Err(
            Error::new(format!("the text is not valid {}", encoding.name()))
                .at(before.matches('\n').count() + 1)
                .hint("save the file again as UTF-8"),
        );
    }
    Ok((text, known.is_none().then(|| encoding.name())))
}

pub(crate) fn check_size(bytes: &[u8]) -> Result<(), Error> {
    if bytes.len() > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(Error::new(format!(
            "the file is larger than the limit of {limit} MiB"
        )));
    }
    Ok(())
}

pub(crate) fn encoding_named(label: &str) -> Result<&'static Encoding, Error> {
    let usual = label
        .to_lowercase()
        .replace("latin-", "latin")
        .replace("-sig", "");
    Encoding::for_label_no_replacement(usual.as_bytes()).ok_or_else(|| {
        Error::new(format!("there is no encoding called {}", quoted(label)))
            .hint("usual ones are \"utf-8\", \"utf-16\", \"windows-1252\" and \"macintosh\"")
    })
}

/// Digits, separators and Latin letters have a zero high byte in UTF-16; no other text has zeros.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |side: usize| {
        sample
            .chunks_exact(2)
            .filter(|unit| unit[side] == 0)
            .count()
    };
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|&(_, high)| zeros(high) > sample.len() / 8 && zeros(high) > 4 * zeros(1 - high))
        .map(|(encoding, _)| encoding)
}

/// Valid UTF-8, or so nearly that it is damaged rather than in a code page.
fn is_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    if str::from_utf8(bytes).is_err() {
        for chunk in bytes.utf8_chunks() {
            good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            bad += chunk.invalid().len();
        }
    }
    good >= 3 * bad
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let sample: Vec<u8> = bytes
        .split_inclusive(|&byte| byte == b'\n')
        .filter(|line| !line.is_ascii())
        .flatten()
        .copied()
        .take(SAMPLE)
        .collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A few lone signs (°, µ, a no-break space) mislead the detector. Other scripts come in words.
    let latin = ["windows-1250", "windows-1254", "windows-1257"].contains(&guess.name());
    let words = sample
        .windows(3)
        .any(|run| run.iter().all(|byte| !byte.is_ascii()));
    if latin || words { guess } else { WINDOWS_1252 }
}
