//! The reference as a page of the manual.

use limiar_analysis::features::{FEATURES, Handling};
use limiar_analysis::kinds::KINDS;
use limiar_model::document::{Key, Shape};

use super::shape_of;
use crate::study::top_level;

const INTRODUCTION: &str = "\
# File reference

Every key of a model or study file. [Files](files.md) explains how they fit together. This page is
the output of `limiar reference`; `limiar schema` prints the same definitions for editors.

In a table of names, a key may have subscripts, as in `\"L[i]\"`, and under `[define]` arguments, as in
`\"f(x, y)\"`. The value of such an array may also be a list with an item for each member. Under
`[parameters]`, `[initial]` and `[define]` it may be a `file`, with the `column` that holds the values and any
setting of a table. See [Stages and patches](stages.md).
";

const HANDLING: &str = "
## What each analysis does with a model

A model may have more than equations, and not every question makes sense with all of it. What is left
out gets a warning: the results are then those of the model without it, and held values count as always
up to date. What is refused stops the study before it runs, with a hint.
";

/// Every key of a model or study file, as Markdown.
pub fn reference() -> String {
    let mut page = Page {
        text: INTRODUCTION.to_owned(),
        listed: Vec::new(),
    };
    page.text += &features();
    page.text += "\n## Top level\n";
    page.table("", &top_level());
    for kind in KINDS {
        page.text += &format!(
            "\n## `[analysis]` with `kind = \"{}\"`\n\n{}\n",
            kind.name, kind.about
        );
        page.table("analysis", kind.keys);
    }
    page.text
}

/// The table of what each kind does with each feature of a model.
fn features() -> String {
    let headings = FEATURES.map(|feature| format!(" {} |", feature.heading()));
    let rule = "---|".repeat(1 + FEATURES.len());
    let mut text = format!("{HANDLING}\n| `kind` |{}\n|{rule}\n", headings.concat());
    for kind in KINDS {
        let cells = kind.handling.map(|handling| match handling {
            Handling::Honoured => "used".into(),
            Handling::Unless(case) => format!("used (refused if {case})"),
            Handling::LeftOut => "left out".into(),
            Handling::Refused => "refused".into(),
            Handling::Needed => "needed".into(),
        });
        text += &format!("| `{}` | {} |\n", kind.name, cells.join(" | "));
    }
    text
}

struct Page {
    text: String,
    /// The key names of each table that is on the page, and its path.
    listed: Vec<(Vec<&'static str>, String)>,
}

/// The table inside a shape, and the path that leads to it.
fn inner(path: String, shape: Shape) -> Option<(String, &'static [Key])> {
    match shape {
        Shape::Table(keys) | Shape::OrTable(_, keys) => Some((path, keys)),
        Shape::Map(each) => inner(path + ".NAME", *each),
        Shape::List(each) => inner(path, *each),
        _ => None,
    }
}

impl Page {
    /// Lists some keys, and below them the tables that they hold.
    fn table(&mut self, path: &str, keys: &[Key]) {
        if !keys.is_empty() {
            self.text += "\n| Key | Value | Meaning |\n|---|---|---|\n";
        }
        let mut below = Vec::new();
        for key in keys {
            let shape = shape_of(key);
            let mut value = match shape {
                Shape::Any => "see the meaning".to_owned(),
                _ => shape.describe(),
            };
            let own = format!("{path}.{}", key.name)
                .trim_start_matches('.')
                .to_owned();
            if let Some((own, keys)) = inner(own, shape) {
                let names: Vec<&str> = keys.iter().flat_map(|key| [key.name, key.about]).collect();
                match self.listed.iter().find(|table| table.0 == names) {
                    Some((_, first)) => value += &format!(" as in `{first}`"),
                    None => {
                        self.listed.push((names, own.clone()));
                        below.push((own, keys));
                    }
                }
            }
            let need = if key.required { " (required)" } else { "" };
            self.text += &format!(
                "| `{}`{need} | {value} | {} |\n",
                key.name,
                key.about.replace('|', "\\|")
            );
        }
        for (own, keys) in below {
            self.text += &format!("\n{} `{own}`\n", if path.is_empty() { "##" } else { "###" });
            self.table(&own, keys);
        }
    }
}
