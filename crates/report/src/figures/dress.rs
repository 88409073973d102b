//! The settings that change how a figure looks, but not what it shows.

use limiar_model::document::{Item, Problems, Table as Document};
use limiar_plot::{Axis, Colour, Figure, Label, Preset};
use limiar_table::words;

use super::labels::written;

#[derive(Default)]
struct AxisDress {
    labels: Vec<Label>,
    limits: Option<(f64, f64)>,
    log: Option<bool>,
}

#[derive(Default)]
pub(super) struct Dress {
    title: Option<Label>,
    titles: Vec<Label>,
    gap_label: Option<Label>,
    /// Of x, y and z.
    axes: [AxisDress; 3],
    share: Option<bool>,
    colours: Vec<Colour>,
    columns: Option<usize>,
    pub preset: Option<Preset>,
    width: Option<f64>,
    height: Option<f64>,
}

pub(super) fn preset(settings: &Document) -> Option<Preset> {
    let name = settings.text("preset")?;
    let named = Preset::ALL
        .iter()
        .copied()
        .find(|preset| preset.name() == name);
    Some(named.unwrap_or_default())
}

impl Dress {
    /// Reads a `[[figure]]` whose keys have been checked. `usual` is the study's preset.
    pub fn read(settings: &Document, usual: Option<Preset>, problems: &mut Problems) -> Self {
        let texts = |key: &str| settings.list(key).iter().filter_map(Item::text);
        let axes = ["x", "y", "z"].map(|axis| {
            let key = format!("{axis}_limits");
            let limits = settings.get(&key).and_then(Item::range);
            let log = settings
                .get("log")
                .map(|_| texts("log").any(|name| name == axis));
            let place = settings.place_of(&key);
            match limits {
                Some((low, high)) if low == high => {
                    _ = problems
                        .add(place, format!("`{key}` is empty"))
                        .hint("give two different ends")
                }
                Some((low, _)) if log == Some(true) && low <= 0.0 && low.is_finite() => {
                    (problems.add(place, format!("a logarithmic axis cannot start at {low}")))
                        .hint("give an end above 0, or -inf to leave it to the data");
                }
                _ => {}
            }
            AxisDress {
                labels: texts(&format!("{axis}_label")).map(written).collect(),
                limits,
                log,
            }
        });
        let colour = |item: &Item| {
            let text = item.text()?;
            Colour::parse(text).or_else(|| {
                let names: Vec<&str> = Colour::names().collect();
                (problems.add(&item.place, format!("`{text}` is not a colour"))).hint(format!(
                    "write \"#0072b2\", or one of `{}`",
                    names.join("`, `")
                ));
                None
            })
        };
        let dress = Self {
            title: settings.text("title").map(Label::markup),
            titles: texts("panel_titles").map(Label::markup).collect(),
            axes,
            gap_label: settings.text("gap_label").map(Label::markup),
            share: settings.flag("share"),
            colours: settings.list("colours").iter().filter_map(colour).collect(),
            columns: settings.count("columns"),
            preset: preset(settings).or(usual),
            width: settings.number("width"),
            height: settings.number("height"),
        };
        dress.check_size(settings, problems);
        dress
    }

    /// A named preset holds a figure to its sizes. Without one, any size that can be read will do.
    fn check_size(&self, settings: &Document, problems: &mut Problems) {
        let (widths, highest) = self.preset.map_or((&[(40.0, 500.0)][..], 500.0), |preset| {
            (preset.widths(), preset.max_height())
        });
        for (key, given, allowed) in [
            ("width", self.width, widths),
            ("height", self.height, &[(30.0, highest)]),
        ] {
            if let Some(given) = given.filter(|given| {
                !allowed
                    .iter()
                    .any(|(low, high)| (low..=high).contains(&given))
            }) {
                let range = |&(low, high): &(f64, f64)| {
                    if low == high {
                        format!("{low}")
                    } else {
                        format!("{low} to {}", words::number(high))
                    }
                };
                let whose = self.preset.map_or("a figure".into(), |preset| {
                    format!("the preset `{}`", preset.name())
                });
                (problems.add(
                    settings.place_of(key),
                    format!("{whose} cannot have a {key} of {given} mm"),
                ))
                .hint(format!(
                    "it takes {} mm",
                    allowed.iter().map(range).collect::<Vec<_>>().join(" or ")
                ));
            }
        }
    }

    /// Dresses the panels. A list of labels is spread over them in order.
    pub fn panels(&self, figure: &mut Figure) {
        let count = figure.panels.len();
        for (nth, panel) in figure.panels.iter_mut().enumerate() {
            let [x, y, z] = &self.axes;
            x.apply(&mut panel.x, nth, count);
            y.apply(&mut panel.y, nth, count);
            if let Some(map) = panel.heatmap_mut() {
                z.apply(map.colour_bar_mut(), nth, count);
            }
            let quantity = match panel.heatmap_mut().filter(|map| !map.is_key()) {
                Some(map) => map.colour_bar_mut(),
                None => &mut panel.y,
            };
            quantity.shared = self.share.unwrap_or(quantity.shared);
            panel.gap_label = self.gap_label.clone().or(panel.gap_label.take());
            panel.title = self.titles.get(nth).unwrap_or(&panel.title).clone();
        }
    }

    /// Dresses the figure as a whole.
    pub fn page(&self, figure: &mut Figure) {
        figure.title = self.title.as_ref().unwrap_or(&figure.title).clone();
        figure.preset = self.preset.unwrap_or(figure.preset);
        figure.columns = self.columns.or(figure.columns);
        figure.width = self.width.or(figure.width);
        figure.height = self.height.or(figure.height);
        if !self.colours.is_empty() {
            figure.colours.clone_from(&self.colours);
        }
    }
}

impl AxisDress {
    fn apply(&self, axis: &mut Axis, nth: usize, count: usize) {
        if let Some(label) = self.labels.get(nth * self.labels.len().min(count) / count) {
            (axis.label, axis.brief) = (label.clone(), Label::default());
        }
        if let Some((low, high)) = self.limits {
            [axis.min, axis.max] = [low, high].map(|end| end.is_finite().then_some(end));
        }
        // A limit that a logarithmic axis cannot have asks for a linear one.
        let takes_limits = self
            .limits
            .is_none_or(|(low, high)| high > 0.0 && (low > 0.0 || low.is_infinite()));
        axis.log = self.log.unwrap_or(axis.log && takes_limits) && axis.categories.is_empty();
    }
}
