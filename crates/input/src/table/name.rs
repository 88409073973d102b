//! Finding a name that was typed a little differently.

/// The candidates that `wanted` names, by the strictest comparison that finds any: as typed; in
/// any letter case; by letters and digits alone; without a unit in brackets; and last without what
/// follows a comma, as in a logger's `Temp, °C`.
pub(super) fn find<'a>(
    wanted: &str,
    candidates: impl Iterator<Item = &'a str> + Clone,
) -> Vec<usize> {
    let keys: [fn(&str) -> String; 5] = [
        |name| name.trim().into(),
        |name| name.trim().to_lowercase(),
        letters,
        |name| letters(without_unit(name)),
        |name| letters(without_details(name)),
    ];
    for (strictness, key) in keys.into_iter().enumerate() {
        // A unit that the user did type must agree.
        let wanted = keys[strictness.min(2)](wanted);
        let found = candidates
            .clone()
            .enumerate()
            .filter(|(_, name)| key(name) == wanted);
        let found: Vec<usize> = found.map(|(index, _)| index).collect();
        if !found.is_empty() && !wanted.is_empty() {
            return found;
        }
    }
    Vec::new()
}

/// The one candidate that `wanted` names.
pub(super) fn only<'a>(
    wanted: &str,
    candidates: impl Iterator<Item = &'a str> + Clone,
) -> Option<usize> {
    match find(wanted, candidates)[..] {
        [index] => Some(index),
        _ => None,
    }
}

pub(super) fn without_unit(name: &str) -> &str {
    name.split(['(', '[', '（']).next().unwrap_or(name)
}

pub(super) fn without_details(name: &str) -> &str {
    without_unit(name).split(',').next().unwrap_or(name)
}

/// Letters and digits in lower case, without accents.
pub(super) fn letters(name: &str) -> String {
    name.chars()
        .map(narrow)
        .flat_map(char::to_lowercase)
        .filter(|c| c.is_alphanumeric())
        .map(plain)
        .collect()
}

/// The ASCII form of a full-width character.
pub(super) fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        _ => c,
    }
}

fn plain(c: char) -> char {
    match c {
        'à'..='å' | 'ă' => 'a',
        'ç' => 'c',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ñ' => 'n',
        'ò'..='ö' | 'ő' => 'o',
        'ù'..='ü' => 'u',
        'µ' => 'μ',
        _ => c,
    }
}
