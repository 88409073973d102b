//! `[[figure]]` and `preset`: their keys, their checks, and the figures that they ask for.

use limiar_model::document::{Item, Key, Problems, Shape, Table as Document};
use limiar_plot::{Figure, Panel, Preset};

use super::album::{self, Album};
use super::dress::{self, Dress};
use super::request::{MARKS, chart};
use super::{Chart, WARNING};
use crate::results::Results;
use crate::study::{Layout, Scenario};

use crate::words;

const MOST_FIGURES: usize = 100;

const TEXTS: Shape = Shape::List(&Shape::Text);
const PRESETS: Shape = Shape::Choice(&["default", "nature", "elsevier", "plos", "slides"]);

const KEYS: &[Key] = &[
    Key::optional(
        "name",
        Shape::Text,
        "The name of its files. Entries with one name become one figure. An entry without `table`, `x`, `y` and `z` stands for the default figure of this name, or for all of them.",
    ),
    Key::optional(
        "table",
        Shape::Text,
        "The table that it is drawn from (default: the first that has its columns).",
    ),
    Key::optional(
        "x",
        TEXTS,
        "The column across (default: the first swept parameter, or a detail table's first column). Several get a panel each.",
    ),
    Key::optional("y", TEXTS, "The columns up."),
    Key::optional(
        "z",
        TEXTS,
        "The columns shown as colours over `x` and `y`: numbers as a heat map, text as a map of categories.",
    ),
    Key::optional(
        "series",
        TEXTS,
        "The columns whose values each get a curve, such as a swept parameter or `scenario`.",
    ),
    Key::optional(
        "panels",
        TEXTS,
        "The columns whose values each get a panel.",
    ),
    Key::optional(
        "select",
        Shape::Map(&Shape::List(&Shape::Any)),
        "Keeps the rows with these values of some columns. A number stands for the nearest that occurs.",
    ),
    Key::optional(
        "mark",
        Shape::Choice(&MARKS),
        "How values are drawn (default: by what they are).",
    ),
    Key::optional(
        "together",
        Shape::Flag,
        "Whether the columns of `y` share a panel (default: those of a detail table do, unless there is a `series`).",
    ),
    Key::optional(
        "x_lines",
        Shape::List(&Shape::Formula),
        "Numbers or names of parameters at which to draw a vertical line.",
    ),
    Key::optional(
        "y_lines",
        Shape::List(&Shape::Formula),
        "Numbers or names of parameters at which to draw a horizontal line.",
    ),
    Key::optional(
        "title",
        Shape::Text,
        "The heading (default: the study's `title`, but none with a journal's preset).",
    ),
    Key::optional(
        "panel_titles",
        TEXTS,
        "The headings of the panels, in order.",
    ),
    Key::optional(
        "x_label",
        TEXTS,
        "The label across, with `_{…}` and `^{…}` for subscripts and superscripts. A list is spread over the panels.",
    ),
    Key::optional("y_label", TEXTS, "The label up, likewise."),
    Key::optional("z_label", TEXTS, "The label of the colour bar, likewise."),
    Key::optional(
        "gap_label",
        Shape::Text,
        "What the legend calls the white cells of a map (default: `no value`).",
    ),
    Key::optional(
        "x_limits",
        Shape::Range,
        "The limits across. An infinite end follows the data.",
    ),
    Key::optional("y_limits", Shape::Range, "The limits up."),
    Key::optional("z_limits", Shape::Range, "The limits of the colour bar."),
    Key::optional(
        "log",
        Shape::List(&Shape::Choice(&["x", "y", "z"])),
        "The axes that are logarithmic (default: those of parameters that are swept so).",
    ),
    Key::optional(
        "share",
        Shape::Flag,
        "Whether the panels of one quantity have one scale (default: true for heat maps, and for curves of like size).",
    ),
    Key::optional(
        "colours",
        TEXTS,
        "The colours of the series or categories, in order, by name or as `#rrggbb`.",
    ),
    Key::optional(
        "columns",
        Shape::Count(1, 8),
        "The number of panels in a row.",
    ),
    Key::optional(
        "preset",
        PRESETS,
        "The journal, in place of the study's `preset`.",
    ),
    Key::optional(
        "width",
        Shape::Positive,
        "The width in millimetres (default: one column of the journal for one panel in a row, else two).",
    ),
    Key::optional(
        "height",
        Shape::Positive,
        "The height in millimetres (default: what the panels need).",
    ),
];

pub const FIGURE: Key = Key::optional(
    "figure",
    Shape::List(&Shape::Table(KEYS)),
    "Figures to draw instead of the default ones.",
);
pub const PRESET: Key = Key::optional(
    "preset",
    PRESETS,
    "The journal whose sizes and formats the figures follow.",
);

/// One `[[figure]]`.
struct Request {
    name: Option<String>,
    /// Absent if it stands for default figures.
    chart: Option<Chart>,
    dress: Dress,
}

/// The checked `[[figure]]` and `preset` settings.
pub struct Settings {
    requests: Vec<Request>,
}

impl Settings {
    pub fn read(
        document: &Document,
        layout: &Layout,
        scenarios: &[Scenario],
        problems: &mut Problems,
    ) -> Self {
        let mut own = document.clone();
        own.entries
            .retain(|entry| [FIGURE.name, PRESET.name].contains(&entry.name.as_str()));
        let own = own.checked(&[FIGURE, PRESET], problems);
        let entries = own.list(FIGURE.name);
        if let Some(extra) = entries.get(MOST_FIGURES) {
            problems
                .add(
                    &extra.place,
                    format!("the study passes the limit of {MOST_FIGURES} figures"),
                )
                .hint("split it in two");
        }
        let all_defaults = Document::default();
        let entries = entries
            .iter()
            .filter_map(Item::table)
            .chain(entries.is_empty().then_some(&all_defaults));
        let request = |settings: &Document| {
            let name = settings.text("name");
            if name.is_some_and(|name| {
                !(1..=album::LONGEST_NAME).contains(&name.chars().count())
                    || !name.chars().all(album::is_safe)
            }) {
                (problems.add(
                    settings.place_of("name"),
                    "this cannot be the name of a figure's files",
                ))
                .hint(format!(
                    "use up to {} letters, digits, `-` and `_`, without a folder or an ending",
                    album::LONGEST_NAME
                ));
            }
            Request {
                name: name.map(str::to_owned),
                chart: chart(settings, layout, scenarios, problems),
                dress: Dress::read(settings, dress::preset(&own), problems),
            }
        };
        Self {
            requests: entries.map(request).collect(),
        }
    }

    pub(super) fn uses_defaults(&self) -> bool {
        self.requests.iter().any(|request| request.chart.is_none())
    }

    /// The figures that are asked for, dressed.
    pub(super) fn arrange(
        &self,
        defaults: Album,
        results: &Results<'_>,
        warnings: &mut Vec<String>,
    ) -> Album {
        let mut album = Album {
            figures: Vec::new(),
            animations: defaults.animations,
        };
        let names: Vec<&str> = defaults
            .figures
            .iter()
            .map(|entry| entry.0.as_str())
            .collect();
        let is_claimed = |name: &str| {
            self.requests
                .iter()
                .any(|request| request.name.as_deref() == Some(name))
        };
        for Request { name, chart, dress } in &self.requests {
            let mut notes = Vec::new();
            let made: Vec<(String, Figure)> = match (chart, name) {
                (Some(chart), _) => {
                    let subjects = if chart.z.is_empty() {
                        chart.y.join("-")
                    } else {
                        chart.z.join("-") + "-map"
                    };
                    let figure = chart.noted(results, &mut notes);
                    notes.extend(
                        figure
                            .panels
                            .iter()
                            .any(Panel::is_empty)
                            .then(|| "a panel has no values to show".into()),
                    );
                    vec![(name.clone().unwrap_or(subjects), figure)]
                }
                (None, Some(name)) if names.contains(&name.as_str()) => defaults
                    .figures
                    .iter()
                    .filter(|entry| entry.0 == *name)
                    .cloned()
                    .collect(),
                (None, _) => {
                    warnings.extend(name.iter().map(|name| {
                        format!(
                            "{WARNING}{name}`: no default figure has this name; this study has {}",
                            if names.is_empty() {
                                "none".into()
                            } else {
                                words::list(&names)
                            }
                        )
                    }));
                    defaults
                        .figures
                        .iter()
                        .filter(|entry| !is_claimed(&entry.0))
                        .cloned()
                        .collect()
                }
            };
            for (stem, mut figure) in made {
                warnings.extend(
                    notes
                        .drain(..)
                        .map(|note| format!("{WARNING}{stem}`: {note}")),
                );
                dress.panels(&mut figure);
                let earlier = album
                    .figures
                    .iter_mut()
                    .find(|entry| name.as_ref() == Some(&entry.0));
                if let Some((_, whole)) = earlier {
                    whole.panels.append(&mut figure.panels);
                    whole.description.clear();
                    dress.page(whole);
                    continue;
                }
                // A journal sets the title in the caption, not in the figure.
                if matches!(dress.preset, None | Some(Preset::Slides)) {
                    figure.title = results
                        .study
                        .document
                        .text("title")
                        .unwrap_or_default()
                        .into();
                }
                dress.page(&mut figure);
                album.insert(&stem, figure);
            }
        }
        album
    }
}
