//! From TOML text to a [`Table`].

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Entry, Item, Place, Problems, Table, Value};

impl Table {
    /// Parses a file that messages call `name`. Gives nothing if its syntax is wrong.
    pub fn parse(name: &str, text: &str, problems: &mut Problems) -> Option<Table> {
        let file = Place::whole(name, text);
        let (root, mut errors) = DeTable::parse_recoverable(text);
        errors.retain(|error| !is_greek_key(text, error));
        let mut places: Vec<(Place, &str)> = errors
            .iter()
            .take(200)
            .map(|error| (file.at(error.span().unwrap_or(0..0)), error.message()))
            .collect();
        // One slip derails the rest of its line, so only a line's first error says anything.
        places.sort_by_key(|(place, _)| place.span().start);
        places.dedup_by_key(|(place, _)| place.line());
        for (place, message) in &places {
            let line = text.lines().nth(place.line() - 1).unwrap_or("");
            problems
                .add(place, *message)
                .hint(syntax_hint(line, message));
        }
        errors
            .is_empty()
            .then(|| table(root.get_ref(), file.at(0..0), problems))
    }
}

/// TOML wants `"ρ" = 1`. The parser recovers the key of `ρ = 1` all the same, so it is let through.
fn is_greek_key(text: &str, error: &toml::de::Error) -> bool {
    let found = error.span().and_then(|span| text.get(span));
    error.message().starts_with("invalid unquoted key")
        && found.is_some_and(|found| !found.is_empty() && found.chars().all(char::is_alphanumeric))
}

fn syntax_hint(line: &str, message: &str) -> &'static str {
    let line = line.split('#').next().unwrap_or(line);
    let (key, value) = line.split_once('=').unwrap_or((line, ""));
    let decimal_comma = value
        .as_bytes()
        .windows(3)
        .any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit());
    if line.contains(['“', '”', '‘', '’', '„', '«', '»']) {
        "these are curly quotes; type straight ones (\")"
    } else if line.contains('\u{a0}') {
        "this line has a no-break space; type a plain space"
    } else if line.trim_start().starts_with("```") {
        "delete the lines with ```, which only mark the example in a page"
    } else if message.contains("duplicate") {
        "give each key and each table once"
    } else if decimal_comma && !value.contains('"') {
        "write decimals with a point (0.5), not a decimal comma"
    } else if value.contains(['−', '–']) && !value.contains('"') {
        "type a minus sign as a plain hyphen (-)"
    } else if value.trim_start().starts_with('.') || value.trim_end().ends_with('.') {
        "a decimal point needs a digit on both sides: 0.5, 2.0"
    } else if value.contains('\\') {
        "write a path with / or between single quotes: 'data\\counts.csv'"
    } else if key.contains(']')
        && !key.contains(['"', '\''])
        && (!value.is_empty() || key.contains("]]"))
    {
        "put a key with subscripts in quotes: \"N[i]\" = …, or [rules.\"spray[i]\"]"
    } else if key.contains('(') && !key.contains(['"', '\'']) && !key.contains("(t") {
        "put a function's key in quotes, under [define]: \"f(x)\" = \"2*x\""
    } else if key.contains(['\'', '/', '(']) {
        "an equation goes under [rates] with the state's bare name: N = \"r*N\""
    } else if !value.contains(['"', '\'', '[', '{']) && value.contains(['*', '/', '^', '(']) {
        "put a formula in quotes: N = \"r*N\""
    } else {
        "a line reads `name = 1.5`, `name = \"text or a formula\"` or `[table]`"
    }
}

fn table(source: &DeTable<'_>, place: Place, problems: &mut Problems) -> Table {
    let mut entries: Vec<Entry> = source
        .iter()
        .map(|(key, value)| Entry {
            name: key.get_ref().to_string(),
            place: place.at(key.span()),
            item: item(value, &place, problems),
        })
        .collect();
    entries.sort_by_key(|entry| entry.place.span().start);
    Table { place, entries }
}

fn item(source: &Spanned<DeValue<'_>>, file: &Place, problems: &mut Problems) -> Item {
    let place = file.at(source.span());
    let mut number = |parsed: Option<f64>| {
        if parsed.is_none() {
            problems.add(&place, "this number cannot be read");
        }
        Value::Number(parsed.unwrap_or(0.0))
    };
    let value = match source.get_ref() {
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Integer(n) if n.radix() == 10 => number(n.as_str().parse().ok()),
        DeValue::Integer(n) => number(
            i64::from_str_radix(n.as_str(), n.radix())
                .ok()
                .map(|n| n as f64),
        ),
        DeValue::Float(x) => number(x.as_str().parse().ok()),
        DeValue::Boolean(flag) => Value::Flag(*flag),
        DeValue::Datetime(date) => Value::Text(date.to_string()),
        DeValue::Array(items) => {
            Value::List(items.iter().map(|i| item(i, file, problems)).collect())
        }
        DeValue::Table(inner) => Value::Table(table(inner, place.clone(), problems)),
    };
    Item { place, value }
}
