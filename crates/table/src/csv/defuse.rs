//! Text that stays text in a spreadsheet.

/// Whether a spreadsheet could take `text` for a formula, now or once its apostrophes are gone.
fn looks_like_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}

/// Users' text as a spreadsheet will show it and not compute it.
pub(super) fn defused(text: &str) -> String {
    format!("{}{text}", if looks_like_formula(text) { "'" } else { "" })
}

/// The inverse of [`defused`].
pub(super) fn restored(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| looks_like_formula(rest))
        .unwrap_or(text)
}
