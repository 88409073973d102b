//! Numbers and lists as they read in a sentence.

pub use limiar_model::calendar::date_text as date;
use limiar_model::document::Item;

/// A number to four significant digits.
pub fn number(x: f64) -> String {
    digits(x, 4)
}

/// A number to some significant digits, without trailing zeros.
pub fn digits(x: f64, digits: usize) -> String {
    let rounded = limiar_model::significant(x, digits);
    match rounded.abs() {
        0.0 => "0".into(),
        1e-4..1e7 => format!("{rounded}"),
        _ => format!("{rounded:e}"),
    }
}

/// A whole number with its thousands set off.
pub fn whole(n: usize) -> String {
    let plain = n.to_string();
    let mut text = String::new();
    for (i, digit) in plain.chars().enumerate() {
        if i > 0 && (plain.len() - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// "1 point", "2,500 points".
pub fn count(n: usize, noun: &str) -> String {
    format!("{} {noun}{}", whole(n), if n == 1 { "" } else { "s" })
}

/// "3 of 2,500 points".
pub fn share(part: usize, all: usize, noun: &str) -> String {
    format!("{} of {}", whole(part), count(all, noun))
}

/// "from 0.1 to 3", to some significant digits.
pub fn from_to(from: f64, to: f64, to_digits: usize) -> String {
    let [from, to] = [from, to].map(|end| digits(end, to_digits));
    format!("from {from} to {to}")
}

/// "a, b and c".
pub fn list<S: AsRef<str>>(items: &[S]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// A text with a capital first letter, unless that is Greek, and so a symbol.
pub fn capitalised(text: &str) -> String {
    match text.split_at_checked(1) {
        Some((first, rest)) => first.to_ascii_uppercase() + rest,
        None => text.to_owned(),
    }
}

/// A number or a formula as it stands in a file, be it alone or in a table with its caption.
pub fn written(item: &Item) -> String {
    let item = item
        .table()
        .and_then(|table| table.get("value"))
        .unwrap_or(item);
    item.text()
        .map_or_else(|| item.value.to_string(), str::to_owned)
}

/// A unit for a sentence: `ha^{-1}` becomes ha⁻¹. A power that is not a whole number stays as typed.
pub fn unit(markup: &str) -> String {
    let raised = |c: char| {
        let mut pairs = "0123456789-−".chars().zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻".chars());
        pairs.find(|pair| pair.0 == c).map(|pair| pair.1)
    };
    let power = |part: &str| {
        let (power, rest) = part.split_once('}')?;
        Some(power.chars().map(raised).collect::<Option<String>>()? + rest)
    };
    let mut parts = markup.split("^{");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| {
        text + &power(part).unwrap_or(format!("^{{{part}"))
    })
}

/// The least and the greatest of the values that exist.
pub fn ends(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let ends = values.into_iter().filter(|x| x.is_finite()).map(|x| (x, x));
    ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The one number that all values read as, if they do.
pub fn single(values: impl IntoIterator<Item = f64>) -> Option<String> {
    let (low, high) = ends(values)?;
    (number(low) == number(high)).then(|| digits(low, if low == high { 7 } else { 4 }))
}

/// "is 2" or "runs from 1 to 3", over the values that exist.
pub fn range(values: impl IntoIterator<Item = f64>) -> Option<String> {
    let (low, high) = ends(values)?;
    Some(match single([low, high]) {
        Some(single) => format!("is {single}"),
        None => format!("runs from {} to {}", number(low), number(high)),
    })
}

/// A size in bytes, roughly.
pub fn bytes(bytes: f64) -> String {
    scaled(
        bytes.max(1e3),
        &[(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")],
    )
}

/// A time in seconds, roughly.
pub fn duration(seconds: f64) -> String {
    let units = [
        (86_400.0, "days"),
        (3_600.0, "h"),
        (60.0, "min"),
        (1.0, "s"),
    ];
    scaled(seconds, &units)
}

fn scaled(value: f64, units: &[(f64, &str)]) -> String {
    let (size, unit) = units
        .iter()
        .find(|unit| value >= unit.0)
        .unwrap_or(&units[units.len() - 1]);
    format!("{} {unit}", digits(value / size, 2))
}
