//! What columns and figures are called.

use limiar_analysis::columns::T;
use limiar_plot::{Axis, Figure, Label, Layer};
use limiar_table::words::capitalised;
use limiar_table::{Column, Content, words};

/// The most characters of a description that fit on an axis beside the symbol.
const SHORT: usize = 36;

/// Text that a user wrote for a figure. A short word is taken for a symbol, and set as one.
pub(super) fn written(text: &str) -> Label {
    // A statistic of a quantity with a subscript has two in a row.
    let text = text.replace("}_{", ",");
    if text.contains([' ', '<', '&']) {
        Label::markup(&text)
    } else {
        Label::math(&text)
    }
}

/// A column's symbol, such as Δt.
pub fn symbol(column: &Column) -> Label {
    let label = column.caption.label.as_deref();
    let plain = label.map_or_else(|| Label::symbol(&column.name), written);
    match column.subscript {
        Some(subscript) => written(&format!("{plain}_{{{subscript}}}")),
        None => plain,
    }
}

/// A text with quotation marks in place of the backticks around a name.
fn quoted(text: &str) -> String {
    let marks = ["", "“", "”"];
    let parts = text.split('`').enumerate();
    (parts.map(|(nth, part)| marks[if nth == 0 { 0 } else { 2 - nth % 2 }].to_owned() + part))
        .collect()
}

/// The words and the symbol of a column, each if it has one.
fn parts(column: &Column) -> (Option<String>, Option<Label>) {
    let symbol = symbol(column);
    let text = symbol.to_string();
    let stem = text.split("_{").next().unwrap_or_default();
    let is_word = stem.chars().filter(char::is_ascii_lowercase).count() > 2;
    // A sentence, such as "the pest persists above 1", is no name for an axis.
    let is_name = |about: &&str| {
        about.chars().count() <= SHORT && !about.contains(|c: char| c.is_ascii_digit())
    };
    let time = (*column == T && column.caption.label.is_none()).then_some("time");
    let about = (column.caption.about.as_ref()).map(|about| quoted(about));
    let about = about.as_deref().or(time).filter(is_name);
    match about {
        _ if is_word && (column.caption.label.is_some() || column.subscript.is_some()) => {
            (None, Some(symbol))
        }
        _ if is_word => (
            Some(about.map_or_else(|| spoken(text), str::to_owned)),
            None,
        ),
        // The subscript already says `mean` or `max`.
        Some(about) => {
            let statistic = about
                .rsplit_once(", ")
                .filter(|(_, last)| column.name.ends_with(last));
            (
                Some(statistic.map_or(about, |(quantity, _)| quantity).to_owned()),
                Some(symbol),
            )
        }
        None => (None, Some(symbol)),
    }
}

fn joined(words: Option<String>, symbol: Option<Label>) -> Label {
    match (words, symbol) {
        (Some(words), Some(symbol)) => Label::markup(&words) + ", " + symbol,
        (Some(words), None) => Label::markup(&words),
        (None, symbol) => symbol.unwrap_or_default(),
    }
}

/// A column's name in a legend, such as "larvae, n".
pub fn legend(column: &Column) -> Label {
    let (words, symbol) = parts(column);
    joined(words, symbol)
}

fn with_unit(label: Label, unit: Option<&String>) -> Label {
    match unit.filter(|unit| !unit.is_empty()) {
        Some(unit) => label + " (" + Label::markup(unit) + ")",
        None => label,
    }
}

/// Words at the start of a label. Three letters, such as `cpa`, are rather a symbol, whose case matters.
fn heading(words: &str) -> String {
    match words.chars().count() {
        ..=3 => words.to_owned(),
        _ => capitalised(words),
    }
}

/// A name such as "prey mean" as it is said: "mean prey".
fn spoken(words: String) -> String {
    let (quantity, statistic) = match words.rsplit_once(' ') {
        Some((quantity, "min")) => (quantity, "minimum"),
        Some((quantity, "max")) => (quantity, "maximum"),
        Some(parts @ (_, "mean" | "final" | "total")) => parts,
        _ => return words,
    };
    format!("{statistic} {quantity}")
}

/// The axis of a column, with a label such as "Economic threshold, LE (per plant)".
pub fn axis(column: &Column) -> Axis {
    let (words, symbol) = parts(column);
    let unit = column.caption.unit.as_ref();
    let mut axis = Axis::new(with_unit(
        joined(words.as_deref().map(heading), symbol.clone()),
        unit,
    ));
    axis.brief = symbol
        .map(|symbol| with_unit(symbol, unit))
        .unwrap_or_default();
    axis.integer = column.content != Content::Number;
    axis
}

/// The words that several columns all have beside their symbols, as the members of an array do.
pub(super) fn common_words(columns: &[&Column]) -> Option<String> {
    let mut each = columns.iter().map(|column| {
        let (words, symbol) = parts(column);
        symbol.and(words)
    });
    let first = each.next()??;
    each.all(|words| words.as_ref() == Some(&first))
        .then_some(first)
}

/// One axis for several columns.
pub(super) fn common_axis(columns: &[&Column]) -> Axis {
    let [first, rest @ ..] = columns else {
        return Axis::default();
    };
    if rest.is_empty() {
        return axis(first);
    }
    let named = |column: &Column, is_first: bool| match parts(column) {
        (Some(words), None) if is_first => Label::markup(&heading(&words)),
        (Some(words), None) => Label::markup(&words),
        _ => symbol(column),
    };
    let listed = (rest.iter()).fold(named(first, true), |list, column| {
        list + ", " + named(column, false)
    });
    let label = if let Some(words) = common_words(columns) {
        Label::markup(&heading(&words))
    } else if columns.len() <= 4 && listed.to_string().len() <= SHORT {
        listed
    } else {
        "Value".into()
    };
    let unit = first.caption.unit.as_ref().filter(|_| {
        rest.iter()
            .all(|column| column.caption.unit == first.caption.unit)
    });
    Axis::new(with_unit(label, unit))
}

/// What a figure shows, and what it leaves out.
pub fn caption(figure: &Figure) -> String {
    [&[subject(figure)], &figure.notes[..]].concat().join(" ")
}

/// A figure's own description, or a sentence made from its axes.
fn subject(figure: &Figure) -> String {
    if !figure.description.is_empty() {
        return figure.description.clone();
    }
    let mut shown: Vec<(String, Vec<String>)> = Vec::new();
    for panel in &figure.panels {
        let [x, y] = [&panel.x, &panel.y].map(|axis| in_sentence(&axis.label));
        let colour = panel.layers.iter().find_map(|layer| match layer {
            Layer::Heatmap(map) if !map.is_key() => Some(in_sentence(&map.colour_bar().label)),
            Layer::CategoryMap(_) => Some("regions".into()),
            _ => None,
        });
        let (what, against) = match colour {
            Some(colour) => (colour, format!(" over {x} and {y}")),
            None if x.is_empty() || y.is_empty() => (x + &y, String::new()),
            None => (y, format!(" against {x}")),
        };
        match shown.iter_mut().find(|entry| entry.0 == against) {
            Some((_, known)) if known.contains(&what) => {}
            Some((_, known)) => known.push(what),
            None => shown.push((against, vec![what])),
        }
    }
    let clauses: Vec<String> = shown
        .iter()
        .map(|(against, what)| words::list(what) + against)
        .collect();
    let sentence = clauses.join("; ") + ".";
    let starts_with_word = sentence.chars().take(4).all(|c| c.is_ascii_lowercase());
    if starts_with_word {
        capitalised(&sentence)
    } else {
        sentence
    }
}

/// An axis' label as part of a sentence: "Release size, ρ" becomes "release size ρ".
fn in_sentence(label: &Label) -> String {
    let text = label.to_string();
    let is_word = |rest: &str| {
        rest.chars()
            .take(2)
            .filter(char::is_ascii_lowercase)
            .count()
            == 2
    };
    match text.split_at_checked(1) {
        Some((first, rest)) if is_word(rest) => {
            first.to_ascii_lowercase() + &rest.replacen(", ", " ", 1)
        }
        _ => text,
    }
}
