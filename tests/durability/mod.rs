//! Nothing finished is lost: the output folder, checkpoints, shards and Slurm.

mod folder;
mod formats;
#[cfg(target_os = "linux")]
mod power;
#[cfg(unix)]
mod resume;
mod shards;
#[cfg(unix)]
mod slurm;

use crate::harness::Desk;

/// Cheap points, some of which fail, in two scenarios.
const SMALL: &str = r#"
    parameters = { x = 1, y = 1 }
    define = { root = "sqrt(x - y)", sum = "x + y" }
    analysis = { kind = "values" }
    sweep = { x = { from = 0, to = 3, points = 7 }, y = [0.5, 1, 2] }
    scenarios = { plain = {}, "=shifted" = { define = { sum = "x + y + 1" } } }
"#;

/// Asserts that two folders hold the same files with the same bytes.
#[track_caller]
fn assert_same(desk: &Desk, one: &str, other: &str) {
    let (one, other) = (desk.files(one), desk.files(other));
    assert!(!one.is_empty());
    assert_eq!(
        one.keys().collect::<Vec<_>>(),
        other.keys().collect::<Vec<_>>()
    );
    for (name, bytes) in &one {
        assert!(*bytes == other[name], "{name} differs");
    }
}
