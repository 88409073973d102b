//! `[[figure]]` and `preset`: their keys, their checks, and the figures that they ask for.

use limiar_model::document::{Item, Key, Problems, Shape, Table as Document, Value};
use limiar_plot::{Figure, Panel, Preset};

use super::album::{self, Album};
use super::dress::{self, Dress};
use super::{Chart, Choice, Mark};
use crate::results::Results;
use crate::study::{Layout, Scenario};
use crate::table::{Content, Schema};
use crate::words;

const MOST_FIGURES: usize = 100;

/// The most columns on one axis of a figure.
const MOST_COLUMNS: usize = 24;

const TEXTS: Shape = Shape::List(&Shape::Text);
const PRESETS: Shape = Shape::Choice(&["default", "nature", "elsevier", "plos", "slides"]);
const MARKS: [&str; 6] = ["line", "steps", "held", "points", "dots", "bars"];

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
        "Whether the panels of one quantity have one scale (default: true for heat maps, false for curves).",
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
                .any(|request| request.chart.is_none() && request.name.as_deref() == Some(name))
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
                            "no default figure is called `{name}`; those of this study are: {}",
                            words::list(&names)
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
                        .map(|note| format!("figure `{stem}`: {note}")),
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
                    figure.title = results.study.title().into();
                }
                dress.page(&mut figure);
                album.insert(&stem, figure);
            }
        }
        album
    }
}

/// The chart of a `[[figure]]`, unless it stands for default figures.
fn chart(
    settings: &Document,
    layout: &Layout,
    scenarios: &[Scenario],
    problems: &mut Problems,
) -> Option<Chart> {
    if ["table", "x", "y", "z"]
        .iter()
        .all(|key| settings.get(key).is_none())
    {
        for entry in [
            "series", "panels", "select", "mark", "together", "x_lines", "y_lines",
        ]
        .iter()
        .filter_map(|key| settings.entry(key))
        {
            problems
                .add(
                    &entry.place,
                    format!("`{}` has no effect on the default figures", entry.name),
                )
                .hint("say what to draw with `x` and `y`");
        }
        return None;
    }
    let schema = table(settings, layout, problems)?;
    let texts = |key: &str| settings.list(key).iter().filter_map(Item::text);
    let mut chart = Chart::new(schema.name)
        .x(texts("x"))
        .y(texts("y"))
        .z(texts("z"))
        .series(texts("series"))
        .panels(texts("panels"));
    chart.together = settings.flag("together");
    let marks = [
        Mark::Line,
        Mark::Steps,
        Mark::Held,
        Mark::Points,
        Mark::Dots,
        Mark::Bars,
    ];
    chart.mark = MARKS
        .iter()
        .position(|&mark| Some(mark) == settings.text("mark"))
        .map(|nth| marks[nth]);
    [chart.x_lines, chart.y_lines] =
        ["x_lines", "y_lines"].map(|key| lines(settings.list(key), scenarios, problems));
    for entry in settings.entries_of("select") {
        let Some(column) = schema.column(&entry.name) else {
            continue;
        };
        let choice = |item: &Item| match (&item.value, column.content) {
            (Value::Text(text), Content::Text) => {
                let names = scenarios
                    .iter()
                    .filter_map(|scenario| scenario.name.as_deref());
                if column.name == "scenario" && !names.clone().any(|name| name == text) {
                    problems
                        .add(&item.place, format!("there is no scenario `{text}`"))
                        .suggest(text, names);
                }
                Some(Choice::Text(text.clone()))
            }
            (Value::Flag(flag), Content::Flag) => Some(Choice::Number(f64::from(u8::from(*flag)))),
            (Value::Number(value), Content::Number | Content::Count) if value.is_finite() => {
                Some(Choice::Number(*value))
            }
            (value, content) => {
                let holds = match content {
                    Content::Text => "text in quotes",
                    Content::Flag => "true or false",
                    Content::Number | Content::Count => "numbers",
                };
                problems
                    .add(&item.place, format!("`{}` is never {value}", column.name))
                    .hint(format!("it holds {holds}"));
                None
            }
        };
        chart = chart.select(&entry.name, entry.item.list().iter().filter_map(choice));
    }
    complete(&mut chart, schema, layout);
    check_roles(&chart, settings, problems);
    Some(chart)
}

/// The table that a `[[figure]]` names, or else the one with most of its columns.
fn table<'a>(
    settings: &Document,
    layout: &'a Layout,
    problems: &mut Problems,
) -> Option<&'a Schema> {
    let listed = ["x", "y", "z", "series", "panels"]
        .into_iter()
        .flat_map(|key| settings.list(key));
    let selected = settings
        .entries_of("select")
        .iter()
        .map(|entry| (entry.name.as_str(), &entry.place));
    let named: Vec<_> = listed
        .filter_map(|item| Some((item.text()?, &item.place)))
        .chain(selected)
        .collect();
    let schema = match settings.text("table") {
        Some(name) => layout.table(name.trim_end_matches(".csv")).or_else(|| {
            (problems.add(
                settings.place_of("table"),
                format!("the study has no table `{name}`"),
            ))
            .suggest(name, layout.all().map(|schema| schema.name));
            None
        }),
        None => layout.all().min_by_key(|schema| {
            named
                .iter()
                .filter(|(name, _)| schema.column(name).is_none())
                .count()
        }),
    }?;
    for (name, place) in named
        .into_iter()
        .filter(|(name, _)| schema.column(name).is_none())
    {
        let problem = problems.add(
            place,
            format!("the table `{}` has no column `{name}`", schema.name),
        );
        match layout.all().find(|other| other.column(name).is_some()) {
            Some(other) => {
                _ = problem.hint(format!(
                    "it is in the table `{}`, and a [[figure]] draws from one table",
                    other.name
                ))
            }
            None => problem.suggest(
                name,
                schema.columns.iter().map(|column| column.name.as_str()),
            ),
        }
    }
    Some(schema)
}

fn lines(items: &[Item], scenarios: &[Scenario], problems: &mut Problems) -> Vec<String> {
    let models = || scenarios.iter().map(|scenario| &scenario.model);
    let parameters = models()
        .flat_map(|model| model.parameters())
        .map(|parameter| parameter.name.as_str());
    let known = parameters.chain(
        models()
            .flat_map(|model| model.definitions())
            .map(|definition| definition.name.as_str()),
    );
    let line = |item: &Item| {
        let name = item
            .text()
            .map_or_else(|| item.value.to_string(), str::to_owned);
        if item.number().is_none() && !known.clone().any(|known| known == name) {
            problems
                .add(&item.place, format!("there is no parameter `{name}`"))
                .suggest(&name, known.clone());
        }
        name
    };
    items.iter().map(line).collect()
}

/// Fills in the axes that were left out.
fn complete(chart: &mut Chart, schema: &Schema, layout: &Layout) {
    let is_key = |name: &str| layout.keys.iter().any(|key| key.name == name);
    let unused = |chart: &Chart| -> Vec<String> {
        let taken = [&chart.x, &chart.y, &chart.z, &chart.series, &chart.panels];
        let numbers = schema
            .columns
            .iter()
            .filter(|column| matches!(column.content, Content::Number | Content::Count));
        numbers
            .map(|column| column.name.clone())
            .filter(|name| !taken.iter().any(|names| names.contains(name)))
            .collect()
    };
    let next_axis = |chart: &Chart| {
        unused(chart)
            .into_iter()
            .find(|name| is_key(name) == (schema.name == "summary"))
    };
    if chart.x.is_empty() {
        let scenario = schema.column("scenario").map(|column| column.name.clone());
        chart.x.extend(next_axis(chart).or(scenario));
    }
    if chart.y.is_empty() && chart.z.is_empty() {
        chart.y = unused(chart)
            .into_iter()
            .filter(|name| !is_key(name))
            .take(6)
            .collect();
    } else if chart.y.is_empty() {
        chart.y.extend(next_axis(chart));
    }
}

fn check_roles(chart: &Chart, settings: &Document, problems: &mut Problems) {
    let mut refuse = |key: &str, message: String, hint: &str| {
        _ = problems.add(settings.place_of(key), message).hint(hint)
    };
    for (key, names) in [("x", &chart.x), ("y", &chart.y)] {
        if names.is_empty() {
            refuse(
                key,
                format!("the figure needs `{key}`"),
                "name a column, or sweep a parameter",
            );
        }
    }
    let panels = chart.x.len()
        * if chart.z.is_empty() {
            chart.y.len()
        } else {
            chart.z.len()
        };
    if panels > MOST_COLUMNS {
        refuse(
            "y",
            format!("the figure passes the limit of {MOST_COLUMNS} pairs of columns"),
            "spread them over several figures",
        );
    }
    if !chart.z.is_empty() && chart.y.len() > 1 {
        refuse(
            "y",
            "a map has one column up".into(),
            "give the columns to show as `z`",
        );
    }
    for key in ["series", "mark", "together"]
        .into_iter()
        .filter(|key| !chart.z.is_empty() && settings.get(key).is_some())
    {
        refuse(
            key,
            format!("a map has no `{key}`"),
            "remove it, or remove `z`; `panels` splits a map",
        );
    }
    for (key, names) in [("series", &chart.series), ("panels", &chart.panels)] {
        if let Some(name) = names
            .iter()
            .find(|name| chart.x.contains(name) || chart.y.contains(name))
        {
            refuse(
                key,
                format!("`{name}` is already on an axis"),
                "name another swept parameter, or `scenario`",
            );
        }
    }
}
