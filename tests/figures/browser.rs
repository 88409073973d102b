//! `report.html` in a real browser.

use std::process::Command;

use super::report::{STUDY, TITLE};
use super::{drawn, plain};
use crate::harness::{finish, is_installed};

/// Shows the report in frames of a desktop's and a phone's width, and writes down what it finds.
/// A headless window cannot be as narrow as a phone.
const PROBE: &str = r#"<!doctype html><meta charset="utf-8">
<iframe src="report.html" width="1280" height="900"></iframe>
<iframe src="report.html" width="360" height="740"></iframe>
<pre id="found"></pre>
<script>
onload = () => found.textContent = JSON.stringify([...document.querySelectorAll("iframe")].map(frame => {
  const page = frame.contentDocument, root = page.documentElement;
  const [above, below] = [...page.querySelector("mfrac").children].map(part => part.getBoundingClientRect());
  return {
    title: page.title,
    heading: page.querySelector("h1").textContent,
    overflow: root.scrollWidth - root.clientWidth,
    pictures: [...page.images].map(image => image.naturalWidth > 0 ? image.width : 0),
    typeset: above.bottom <= below.top,
    fetched: frame.contentWindow.performance.getEntriesByType("resource").length,
  };
}));
</script>"#;

const FLAGS: &[&str] = &[
    "--headless",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-extensions",
    "--disable-sync",
    "--no-pings",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--allow-file-access-from-files",
    "--dump-dom",
];

#[test]
fn the_report_fits_a_desktop_and_a_phone() {
    if !is_installed("chromium", &["--version"]) {
        return;
    }
    let desk = drawn(STUDY);
    // Alone in a folder, the page can lean on no other file.
    desk.write("alone/report.html", desk.read("out/report.html"));
    desk.write("alone/probe.html", PROBE);
    let mut chromium = Command::new("chromium");
    chromium.args(FLAGS).arg(format!(
        "--user-data-dir={}",
        desk.path("profile").display()
    ));
    // Chromium's sandbox refuses to start as root.
    if Command::new("id")
        .arg("-u")
        .output()
        .is_ok_and(|id| id.stdout.trim_ascii() == b"0")
    {
        chromium.arg("--no-sandbox");
    }
    chromium.arg(desk.path("alone/probe.html"));
    let dom = finish(chromium).exits(0).stdout;

    let found = dom
        .split_once("<pre id=\"found\">")
        .unwrap()
        .1
        .split_once("</pre>")
        .unwrap()
        .0;
    let found: Vec<serde_json::Value> = serde_json::from_str(&plain(found)).unwrap();
    assert_eq!(found.len(), 2);
    for page in found {
        assert!(page["title"] == TITLE && page["heading"] == TITLE, "{page}");
        assert!(
            page["overflow"] == 0 && page["fetched"] == 0 && page["typeset"] == true,
            "{page}"
        );
        let pictures = page["pictures"].as_array().unwrap();
        assert!(
            !pictures.is_empty() && pictures.iter().all(|width| width.as_u64() > Some(300)),
            "{page}"
        );
    }
}
