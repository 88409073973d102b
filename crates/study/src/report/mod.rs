//! `report.html`.

use crate::figures::Drawn;
use crate::folder::Manifest;
use crate::results::Results;

pub const FILE: &str = "report.html";

pub fn page(_results: &Results<'_>, _manifest: &Manifest, _drawn: &Drawn) -> String {
    String::new()
}
