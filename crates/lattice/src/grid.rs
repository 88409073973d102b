//! The shape of a lattice.

use std::fmt;

/// What happens to whatever would leave the lattice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    Reflecting,
    Absorbing,
    Periodic,
}

/// A site, with its row and column counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    /// Its row, from the north.
    pub row: usize,
    /// Its column, from the west.
    pub col: usize,
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "row {}, col {}", self.row, self.col)
    }
}

/// Rows and columns from a site to another.
pub(crate) type Offset = (isize, isize);

/// The neighbours in opposite pairs: north and south, west and east, then the diagonals.
pub(crate) const NEIGHBOURS: [Offset; 8] = [
    (-1, 0),
    (1, 0),
    (0, -1),
    (0, 1),
    (-1, -1),
    (1, 1),
    (-1, 1),
    (1, -1),
];

/// A rectangle of sites. A field holds its values row after row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    pub(crate) neighbours: usize,
    pub(crate) edge: Edge,
}

impl Grid {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The number of a site's neighbours.
    pub fn neighbours(&self) -> usize {
        self.neighbours
    }

    /// The number of sites.
    pub fn sites(&self) -> usize {
        self.rows * self.cols
    }

    /// The site whose value is at `index` in a field.
    pub fn site(&self, index: usize) -> Site {
        Site {
            row: index / self.cols + 1,
            col: index % self.cols + 1,
        }
    }

    /// Where a field holds the value of `site`, if that is on the lattice.
    pub fn index(&self, site: Site) -> Option<usize> {
        let inside = (1..=self.rows).contains(&site.row) && (1..=self.cols).contains(&site.col);
        inside.then(|| (site.row - 1) * self.cols + site.col - 1)
    }

    pub(crate) fn offsets(&self) -> &'static [Offset] {
        &NEIGHBOURS[..self.neighbours]
    }

    /// The row, counted from 0, that stands at a position which may be beyond the edge.
    pub(crate) fn row_at(&self, row: isize) -> Option<usize> {
        let wrapped = row.rem_euclid(self.rows as isize);
        (wrapped == row || self.edge == Edge::Periodic).then_some(wrapped as usize)
    }
}
