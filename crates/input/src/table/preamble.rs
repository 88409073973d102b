//! What weather services write around a table, in lines that are no rows of it.

use std::borrow::Cow;

/// APSIM's section line stands among this many first lines, after any comments.
const FIRST_LINES: usize = 50;
/// Open-Meteo starts with a table of one row about the place.
const OPEN_METEO: &str = "latitude,longitude,elevation,utc_offset_seconds";

/// A file's text with those lines emptied, so that the others keep their numbers.
pub(super) struct Bare<'a> {
    pub text: Cow<'a, str>,
    /// What the file says that it writes for a missing value.
    pub missing: Option<String>,
}

pub(super) fn strip(text: &str) -> Bare<'_> {
    let is_met = |line| starts_with(line, "[weather");
    let plain = |text| Bare {
        text,
        missing: None,
    };
    if let Some(bare) = power(text) {
        bare
    } else if text.lines().take(FIRST_LINES).any(is_met) {
        plain(Vec::from_iter(text.lines().map(met_line)).join("\n").into())
    } else if starts_with(text, OPEN_METEO) && text.lines().nth(2) == Some("") {
        plain(without_first(2, text))
    } else if starts_with(text, "TOA5") {
        // Campbell's loggers write a line about themselves, the names, the units and the processing.
        let lines = text.lines().enumerate();
        let kept = lines.map(|(k, line)| if k == 1 || k > 3 { line } else { "" });
        plain(Vec::from_iter(kept).join("\n").into())
    } else {
        plain(text.into())
    }
}

fn without_first(lines: usize, text: &str) -> Cow<'_, str> {
    let rest = text.splitn(lines + 1, '\n').nth(lines).unwrap_or_default();
    ("\n".repeat(lines) + rest).into()
}

/// A spreadsheet may have put the line in quotes, or moved it to the right.
fn starts_with(line: &str, start: &str) -> bool {
    let line = line.trim_start_matches(['"', '\'', ',', ';', ' ', '\t']);
    (line.get(..start.len())).is_some_and(|own| own.eq_ignore_ascii_case(start))
}

/// NASA POWER's block, in which a line such as "The value for missing source data …: -999" stands.
fn power(text: &str) -> Option<Bare<'_>> {
    let mut first = text.lines().take(FIRST_LINES);
    first.find(|line| starts_with(line, "-BEGIN HEADER-"))?;
    let end = (text.lines()).position(|line| starts_with(line, "-END HEADER-"))?;
    let missing = text.lines().take(end).find_map(|line| {
        let (about, value) = line.rsplit_once(':')?;
        let value = value.trim_matches(['"', ',', ';', ' ', '\t']);
        (about.contains("missing") && value.parse::<f64>().is_ok()).then(|| value.to_owned())
    });
    Some(Bare {
        text: without_first(end + 1, text),
        missing,
    })
}

/// A line of an APSIM file without its `!` comment; nothing of a section, a constant or the units.
fn met_line(line: &str) -> &str {
    let line = line.split('!').next().unwrap_or_default();
    let is_row = !(starts_with(line, "[") || starts_with(line, "(") || line.contains('='));
    if is_row && line.trim() != "\"" {
        line
    } else {
        ""
    }
}
