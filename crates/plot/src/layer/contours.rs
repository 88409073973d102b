//! Lines of equal value over a grid, by marching squares.

use std::collections::BTreeMap;

use super::{Grid, exists};

/// Lines along which values on a grid have certain levels, each labelled with its level. They end
/// at a value that is not finite.
#[derive(Clone, Debug)]
pub struct Contours {
    pub(crate) grid: Grid,
    values: Vec<f64>,
    pub(crate) levels: Vec<f64>,
}

/// The side of a square of the grid, by the indices of the values at its ends.
type Side = (usize, usize);

impl Contours {
    /// The values lie as in [`Heatmap::new`](crate::Heatmap::new), with `x` and `y` in order.
    pub fn new(
        x: impl Into<Vec<f64>>,
        y: impl Into<Vec<f64>>,
        values: impl Into<Vec<f64>>,
        levels: impl Into<Vec<f64>>,
    ) -> Self {
        Self {
            grid: Grid {
                x: x.into(),
                y: y.into(),
            },
            values: values.into(),
            levels: levels.into(),
        }
    }

    /// Whether the values cross a level anywhere.
    pub fn reaches(&self, level: f64) -> bool {
        !self.neighbours(level).is_empty()
    }

    pub(crate) fn is_empty(&self) -> bool {
        !self.levels.iter().any(|&level| self.reaches(level))
    }

    /// The lines of one level. `place` says where the node at some x and y lies, and the lines are
    /// interpolated between those places. A closed line ends where it starts.
    pub(crate) fn lines(
        &self,
        level: f64,
        place: impl Fn(f64, f64) -> (f64, f64),
    ) -> Vec<Vec<(f64, f64)>> {
        let Grid { x, y } = &self.grid;
        let crossing = |(from, to): Side| {
            let [a, b] = [from, to].map(|node| place(x[node % x.len()], y[node / x.len()]));
            let share = (level - self.values[from]) / (self.values[to] - self.values[from]);
            (a.0 + share * (b.0 - a.0), a.1 + share * (b.1 - a.1))
        };
        let mut neighbours = self.neighbours(level);
        // Open lines are followed from an end, and what is then left is closed.
        let mut starts = Vec::from_iter(neighbours.keys().copied());
        starts.sort_by_key(|side| neighbours[side].len());
        let mut lines = Vec::new();
        for mut side in starts {
            let mut line = vec![crossing(side)];
            while let Some(next) = neighbours.get_mut(&side).and_then(Vec::pop) {
                (neighbours.entry(next)).and_modify(|back| back.retain(|&other| other != side));
                line.push(crossing(next));
                side = next;
            }
            lines.extend((line.len() > 1).then_some(line));
        }
        lines
    }

    /// Each side that a level crosses, with the sides at which its line goes on.
    fn neighbours(&self, level: f64) -> BTreeMap<Side, Vec<Side>> {
        let (width, height) = (self.grid.x.len(), self.grid.y.len());
        let mut neighbours = BTreeMap::<Side, Vec<Side>>::new();
        let squares = (1..height).flat_map(|j| (1..width).map(move |i| j * width + i));
        for last in squares.filter(|&last| last < self.values.len()) {
            let corners = [last - width - 1, last - width, last, last - 1];
            let values = corners.map(|corner| self.values[corner]);
            let above = values.map(|value| value > level);
            if !values.into_iter().all(exists) {
                continue;
            }
            let side = |nth: usize| {
                let (a, b) = (corners[nth], corners[(nth + 1) % 4]);
                (a.min(b), a.max(b))
            };
            let crossed = (0..4).filter(|&nth| above[nth] != above[(nth + 1) % 4]);
            let mut sides = Vec::from_iter(crossed.map(side));
            // At a saddle, the corners that are on the side of the middle are joined.
            if sides.len() == 4 && (values.iter().sum::<f64>() / 4.0 > level) != above[0] {
                sides.rotate_left(1);
            }
            for pair in sides.chunks_exact(2) {
                neighbours.entry(pair[0]).or_default().push(pair[1]);
                neighbours.entry(pair[1]).or_default().push(pair[0]);
            }
        }
        neighbours
    }
}
