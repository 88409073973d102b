//! Figures are drawn, and then read back with other software than drew them.

mod data;
mod dates;
mod files;
mod layout;
mod samples;
mod text;

use limiar_plot::Drawing;
use resvg::usvg::{Group, Node, Options, Rect, Tree};

/// Every text of a drawing, with the box of its ink, and the size of the page.
fn texts(drawing: &Drawing) -> (Vec<(String, Rect)>, Rect) {
    fn gather(group: &Group, found: &mut Vec<(String, Rect)>) {
        for node in group.children() {
            match node {
                Node::Group(group) => gather(group, found),
                Node::Text(text) => {
                    let ink = text
                        .flattened()
                        .bounding_box()
                        .transform(text.abs_transform())
                        .unwrap();
                    found.push((
                        text.chunks().iter().map(|chunk| chunk.text()).collect(),
                        ink,
                    ));
                }
                _ => {}
            }
        }
    }
    let mut options = Options::default();
    options
        .fontdb_mut()
        .load_fonts_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fonts"));
    let tree = Tree::from_str(drawing.svg(), &options).unwrap();
    let mut found = Vec::new();
    gather(tree.root(), &mut found);
    (found, tree.size().to_rect(0.0, 0.0).unwrap())
}

fn words(drawing: &Drawing) -> Vec<String> {
    texts(drawing).0.into_iter().map(|text| text.0).collect()
}
