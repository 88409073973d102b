//! `report.html`: one page that needs no other file and no network.

mod equations;
mod html;
mod inline;
mod mathml;
mod methods;
mod model;
mod tables;

use base64::prelude::{BASE64_STANDARD, Engine};
use html::{escaped, marked_up};
use std::collections::HashMap;

use limiar_analysis::{Account, Scenario};
use limiar_model::document::Table;
use limiar_table::words;

use crate::draw::{Drawn, Picture};
use crate::results::Results;

/// A picture of more bytes than this is linked, not embedded.
const LARGEST_PICTURE: usize = 8 << 20;

/// CSS pixels for a millimetre of a figure, at which its text is about as large as the page's.
const ZOOM: f64 = 6.0;

/// What the page shows beside the tables.
pub struct Page<'a> {
    /// The study's title.
    pub title: &'a str,
    /// The study as one file.
    pub document: &'a Table,
    /// The version of Limiar that computed the tables.
    pub version: &'a str,
    /// What was found.
    pub findings: &'a [String],
    /// The warnings, failures and accuracy of the run.
    pub account: &'a Account,
    /// The figures.
    pub drawn: &'a Drawn,
}

impl Page<'_> {
    /// The whole page.
    pub fn html(&self, results: &Results<'_>) -> String {
        let source = Vec::from_iter(self.document.to_string().lines().map(escaped));
        let file = format!(
            "<details><summary>The study, with its model written out</summary><pre>{}</pre></details>\n",
            source.join("\n")
        );
        let paragraph = methods::paragraph(results.scenarios, self.account, self.version);
        let sections = [
            ("Findings", html::list(self.findings)),
            ("Warnings", html::list(self.account.warnings.texts())),
            (
                "Figures",
                self.drawn.pictures.iter().zip(1..).map(figure).collect(),
            ),
            ("Equations", equations::all(results.scenarios)),
            ("Parameters", tables::parameters(results.scenarios)),
            ("Accuracy", methods::accuracy(self.account)),
            ("Tables", tables::heads(results)),
            (
                "Methods",
                format!("<p>{}</p>\n{file}", marked_up(&paragraph)),
            ),
        ];
        let present = sections.iter().filter(|(_, body)| !body.is_empty());
        let links: String = present
            .map(|(heading, _)| format!("<a href=\"#{}\">{heading}</a>", heading.to_lowercase()))
            .collect();
        let body: String = sections
            .iter()
            .map(|(heading, body)| html::section(heading, body))
            .collect();
        let about = self
            .document
            .text("about")
            .map(|about| format!("<p>{}</p>\n", escaped(about)));
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>{title}</h1>
{about}<p class="faint">{points}, run with Limiar {version}.</p>
<nav>{links}</nav>
</header>
<main>
{body}</main>
</body>
</html>
"#,
            title = escaped(self.title),
            style = include_str!("style.css"),
            about = about.unwrap_or_default(),
            points = words::count(self.account.tally.points, "point"),
            version = escaped(self.version),
        )
    }
}

fn figure((picture, number): (&Picture, usize)) -> String {
    // Not the SVG, which a browser without our font would set in another of other widths.
    let Some((_, bytes)) = picture.files.iter().find(|file| file.0.ends_with(".png")) else {
        return String::new();
    };
    let image = (bytes.len() <= LARGEST_PICTURE).then(|| {
        html::scrolling(&format!(
            r#"<img alt="{}" class="{}" style="max-width: {:.0}px" src="data:image/png;base64,{}">"#,
            escaped(&picture.caption),
            if picture.width > 150.0 { "wide" } else { "narrow" },
            picture.width * ZOOM,
            BASE64_STANDARD.encode(bytes),
        ))
    });
    let link = |(name, _): &(String, Vec<u8>)| {
        let ending = name.rsplit('.').next().unwrap_or_default().to_uppercase();
        format!(r#"<a href="figures/{}">{ending}</a>"#, escaped(name))
    };
    format!(
        "<figure>\n{}<figcaption><strong>Figure {number}.</strong> {} <code>{}</code>: {}</figcaption>\n</figure>\n",
        image.unwrap_or_default(),
        marked_up(&picture.caption),
        escaped(&picture.name),
        Vec::from_iter(picture.files.iter().map(link)).join(", "),
    )
}

/// What `describe` says of each scenario, each different text once, with the scenarios it is true of.
fn by_scenario<'a>(
    scenarios: &'a [Scenario],
    describe: &dyn Fn(&Scenario) -> Vec<String>,
) -> Vec<(String, Vec<&'a str>)> {
    let (mut texts, mut places) = (Vec::<(String, Vec<&str>)>::new(), HashMap::new());
    for scenario in scenarios {
        for text in describe(scenario)
            .into_iter()
            .filter(|text| !text.is_empty())
        {
            let at = *places.entry(text.clone()).or_insert(texts.len());
            texts.extend((at == texts.len()).then(|| (text, Vec::new())));
            texts[at].1.extend(scenario.name.as_deref());
        }
    }
    // What holds for all needs no names.
    texts
        .iter_mut()
        .filter(|entry| entry.1.len() == scenarios.len())
        .for_each(|entry| entry.1.clear());
    texts
}
