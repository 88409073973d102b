//! Figures under the names of their files.

use limiar_plot::Figure;

use super::axes::tame_shared;
use super::{Chart, Part};
use crate::results::Results;

/// The figures that analyses and drivers add.
#[derive(Default)]
pub struct FigureSet {
    pub figures: Vec<(String, Figure)>,
    pub animations: Vec<(String, Vec<Figure>)>,
}

impl FigureSet {
    /// Adds a figure, unless it is empty. Empty panels go too, unless they hold a place in a grid.
    pub fn add(&mut self, name: &str, mut figure: Figure) {
        let row = figure.columns.unwrap_or(1).max(1);
        let row = if row < figure.panels.len() { row } else { 1 };
        let kept: Vec<bool> = figure
            .panels
            .chunks(row)
            .map(|row| !row.iter().all(|panel| panel.is_empty()))
            .collect();
        let mut kept = kept
            .into_iter()
            .flat_map(|kept| std::iter::repeat_n(kept, row));
        figure.panels.retain(|_| kept.next() == Some(true));
        if !figure.panels.is_empty() {
            tame_shared(std::slice::from_mut(&mut figure));
            self.insert(name, figure);
        }
    }

    /// Adds a figure that may show only a part of the points, the states or the like.
    pub fn add_part(&mut self, name: &str, mut figure: Figure, parts: &[Part]) {
        parts.iter().for_each(|part| part.note(&mut figure));
        self.add(name, figure);
    }

    /// Adds the figure of a chart.
    pub fn chart(&mut self, results: &Results<'_>, name: &str, chart: Chart) {
        self.add(name, chart.figure(results));
    }

    /// Adds an animation.
    pub fn animation(&mut self, name: &str, mut frames: Vec<Figure>) {
        if !frames.is_empty() {
            tame_shared(&mut frames);
            self.animations.push((self.free_name(name), frames));
        }
    }

    pub(super) fn insert(&mut self, name: &str, figure: Figure) {
        self.figures.push((self.free_name(name), figure));
    }

    /// A name that is safe for a file and not yet taken, even where case makes no difference.
    fn free_name(&self, name: &str) -> String {
        let safe = |c: char| if is_safe(c) { c } else { '-' };
        let stem: String = name.chars().map(safe).take(LONGEST_NAME).collect();
        let stem = Some(stem.trim_matches('-'))
            .filter(|stem| !stem.is_empty())
            .unwrap_or("figure");
        let names = self
            .figures
            .iter()
            .map(|entry| &entry.0)
            .chain(self.animations.iter().map(|entry| &entry.0));
        let taken: Vec<String> = names.map(|name| name.to_lowercase()).collect();
        let mut choices = [stem.to_owned()]
            .into_iter()
            .chain((2..).map(|nth| format!("{stem}-{nth}")));
        choices
            .find(|name| !taken.contains(&name.to_lowercase()))
            .unwrap_or_default()
    }
}

/// The most characters in the name of a figure.
pub(super) const LONGEST_NAME: usize = 60;

/// Whether a character may be in the name of a figure.
pub(super) fn is_safe(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '-' | '_')
}
