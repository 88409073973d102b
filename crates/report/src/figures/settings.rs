//! `[[figure]]` and `preset`: their keys, their checks, and the figures that they ask for.

use limiar_analysis::Experiment;
use limiar_model::document::{Item, Key, Problems, Shape, Table as Document};
use limiar_model::keys;
use limiar_plot::{Figure, Panel, Preset};
use limiar_table::words;

use super::Chart;
use super::dress::{self, Dress};
use super::request::{MARKS, chart};
use super::set::{self, FigureSet};
use crate::results::Results;

const MOST_FIGURES: usize = 100;

const TEXTS: Shape = Shape::List(&Shape::Text);
const PRESETS: Shape = Shape::Choice(&["default", "nature", "elsevier", "plos", "slides"]);

const KEYS: &[Key] = keys! {
    /// The name of its files. Entries with one name become one figure. An entry without `table`, `x`, `y` and `z`
    /// stands for the default figure of this name, or for all of them.
    optional "name": Shape::Text;
    /// The table that it is drawn from (default: the first that has its columns).
    optional "table": Shape::Text;
    /// The column across (default: the first swept parameter, or a detail table's first column). Several get a panel
    /// each.
    optional "x": TEXTS;
    /// The columns up.
    optional "y": TEXTS;
    /// The columns shown as colours over `x` and `y`: numbers as a heat map, text as a map of categories.
    optional "z": TEXTS;
    /// Values of `z`, or formulas of parameters, along which to draw a labelled line.
    optional "contours": Shape::List(&Shape::Formula);
    /// The columns whose values each get a curve, such as a swept parameter or `scenario`.
    optional "series": TEXTS;
    /// The columns whose values each get a panel.
    optional "panels": TEXTS;
    /// Keeps the rows with these values of some columns. A number stands for the nearest that occurs.
    optional "select": Shape::Map(&Shape::List(&Shape::Any));
    /// How values are drawn (default: by what they are).
    optional "mark": Shape::Choice(&MARKS);
    /// Whether the columns of `y` share a panel (default: those of a detail table do, unless there is a `series`).
    optional "together": Shape::Flag;
    /// Numbers, dates or formulas of parameters at which to draw a vertical line.
    optional "x_lines": Shape::List(&Shape::Formula);
    /// Numbers, dates or formulas of parameters at which to draw a horizontal line.
    optional "y_lines": Shape::List(&Shape::Formula);
    /// The heading (default: the study's `title`, but none with a journal's preset).
    optional "title": Shape::Text;
    /// The headings of the panels, in order.
    optional "panel_titles": TEXTS;
    /// The label across, with `_{…}` and `^{…}` for subscripts and superscripts. A list is spread over the panels.
    optional "x_label": TEXTS;
    /// The label up, likewise.
    optional "y_label": TEXTS;
    /// The label of the colour bar, likewise.
    optional "z_label": TEXTS;
    /// What the legend calls the white cells of a map (default: `no value`).
    optional "gap_label": Shape::Text;
    /// The limits across. An infinite end follows the data.
    optional "x_limits": Shape::Range;
    /// The limits up.
    optional "y_limits": Shape::Range;
    /// The limits of the colour bar.
    optional "z_limits": Shape::Range;
    /// The axes that are logarithmic (default: those of parameters that are swept so).
    optional "log": Shape::List(&Shape::Choice(&["x", "y", "z"]));
    /// Whether the panels of one quantity have one scale (default: true for heat maps, and for curves of like size).
    optional "share": Shape::Flag;
    /// The colours of the series or categories, in order, by name or as `#rrggbb`.
    optional "colours": TEXTS;
    /// The number of panels in a row.
    optional "columns": Shape::Count(1, 8);
    /// The journal, in place of the study's `preset`.
    optional "preset": PRESETS;
    /// The width in millimetres (default: one column of the journal for one panel in a row, else two).
    optional "width": Shape::Positive;
    /// The height in millimetres (default: what the panels need).
    optional "height": Shape::Positive;
};

/// The key `figure`.
pub const FIGURE: Key = Key::optional(
    "figure",
    Shape::List(&Shape::Table(KEYS)),
    "Figures to draw instead of the default ones.",
);
/// The key `preset`.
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
    title: String,
}

impl Settings {
    /// Reads them from a study's top level.
    pub fn read(document: &Document, experiment: &Experiment, problems: &mut Problems) -> Self {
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
                !(1..=set::LONGEST_NAME).contains(&name.chars().count())
                    || !name.chars().all(set::is_safe)
            }) {
                (problems.add(
                    settings.place_of("name"),
                    "this cannot be the name of a figure's files",
                ))
                .hint(format!(
                    "use up to {} letters, digits, `-` and `_`, without a folder or an ending",
                    set::LONGEST_NAME
                ));
            }
            Request {
                name: name.map(str::to_owned),
                chart: chart(settings, experiment, problems),
                dress: Dress::read(settings, dress::preset(&own), problems),
            }
        };
        Self {
            requests: entries.map(request).collect(),
            title: document.text("title").unwrap_or_default().to_owned(),
        }
    }

    pub(crate) fn uses_defaults(&self) -> bool {
        self.requests.iter().any(|request| request.chart.is_none())
    }

    /// The figures that are asked for, dressed.
    pub(crate) fn arrange(
        &self,
        defaults: FigureSet,
        results: &Results<'_>,
        warnings: &mut Vec<String>,
    ) -> FigureSet {
        let mut set = FigureSet {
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
        let chosen = |is_wanted: &dyn Fn(&str) -> bool| {
            let figures = defaults.figures.iter();
            Vec::from_iter(figures.filter(|entry| is_wanted(&entry.0)).cloned())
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
                    notes.dedup();
                    if figure.panels.iter().any(Panel::is_empty) {
                        notes.push("a panel has no values to show".into());
                    }
                    vec![(name.clone().unwrap_or(subjects), figure)]
                }
                (None, Some(name)) if names.contains(&name.as_str()) => chosen(&|own| own == name),
                (None, _) => {
                    warnings.extend(name.iter().map(|name| {
                        format!(
                            "figure `{name}`: no default figure has this name; this study has {}",
                            if names.is_empty() {
                                "none".into()
                            } else {
                                words::list(&names)
                            }
                        )
                    }));
                    chosen(&|name| !is_claimed(name))
                }
            };
            for (stem, mut figure) in made {
                warnings.extend(
                    notes
                        .drain(..)
                        .map(|note| format!("figure `{stem}`: {note}")),
                );
                dress.panels(&mut figure);
                let earlier = set
                    .figures
                    .iter_mut()
                    .find(|entry| name.as_ref() == Some(&entry.0));
                if let Some((_, whole)) = earlier {
                    whole.panels.append(&mut figure.panels);
                    figure.notes.retain(|note| !whole.notes.contains(note));
                    whole.notes.append(&mut figure.notes);
                    whole.description.clear();
                    dress.page(whole);
                    continue;
                }
                // A journal sets the title in the caption, not in the figure.
                if matches!(dress.preset, None | Some(Preset::Slides)) {
                    figure.title = self.title.as_str().into();
                }
                dress.page(&mut figure);
                set.insert(&stem, figure);
            }
        }
        set
    }
}
