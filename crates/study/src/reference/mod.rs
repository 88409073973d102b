//! The file reference and the JSON schema, both made from the keys that the checks use.

mod markdown;
mod schema;

use limiar_analysis::drivers::{DRIVERS, ensemble};
use limiar_model::document::{Key, Shape};

pub use markdown::reference;
pub use schema::json_schema;

const SAMPLE: Shape = Shape::Table(limiar_lattice::SAMPLE_KEYS);

/// A key's shape, where the table that holds it leaves that to another crate.
fn shape_of(key: &Key) -> Shape {
    match (key.shape, key.name) {
        (Shape::Any, "solver") => Shape::Table(limiar_ode::Solver::KEYS),
        (Shape::Any, "space") => Shape::Table(limiar_lattice::SPACE_KEYS),
        (Shape::Any, "move") => Shape::Map(&Shape::Table(limiar_lattice::MOVE_KEYS)),
        (Shape::Any, "sample") => SAMPLE,
        (Shape::Any, "over") => ensemble::OVER,
        (Shape::Any, "inputs") => Shape::Map(&Shape::Table(limiar_input::INPUT_KEYS)),
        (Shape::Any, "file") => limiar_input::TABLE_SHAPE,
        (Shape::Any, "figure") => limiar_report::FIGURE.shape,
        (Shape::Any, "preset") => limiar_report::PRESET.shape,
        (Shape::Any, name) => {
            let driver = DRIVERS.iter().find(|driver| driver.name == name);
            driver.map_or(Shape::Any, |driver| Shape::Table(driver.keys))
        }
        (shape, _) => shape,
    }
}
