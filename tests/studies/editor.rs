//! What an editor does with the schema, through the real Taplo language server.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value as Json, json};

use crate::harness::{Desk, finish, is_installed};

struct Editor {
    desk: Desk,
    taplo: Child,
    replies: BufReader<ChildStdout>,
    count: u32,
}

impl Editor {
    fn start() -> Option<Editor> {
        if !is_installed("taplo", &["lsp", "--help"]) {
            return None;
        }
        let desk = Desk::new();
        desk.write("schema.json", desk.limiar(&["schema"]).exits(0).stdout);
        let mut taplo = Command::new("taplo")
            .args(["lsp", "stdio"])
            .current_dir(desk.path(""))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let replies = BufReader::new(taplo.stdout.take().unwrap());
        let mut editor = Editor {
            desk,
            taplo,
            replies,
            count: 0,
        };
        // Given a workspace folder, Taplo would fetch its catalogues before it asks for settings.
        editor.ask("initialize", json!({ "capabilities": {} }));
        editor.send(json!({ "method": "initialized", "params": {} }));
        let request = editor.wait_for(|message| message["method"] == "workspace/configuration");
        editor.send(json!({ "id": request["id"], "result": [{ "schema": { "catalogs": [] } }] }));
        Some(editor)
    }

    fn send(&mut self, mut message: Json) {
        message["jsonrpc"] = "2.0".into();
        let (body, pipe) = (message.to_string(), self.taplo.stdin.as_mut().unwrap());
        write!(pipe, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn wait_for(&mut self, is_wanted: impl Fn(&Json) -> bool) -> Json {
        loop {
            let lines = self.replies.by_ref().lines().map(Result::unwrap);
            let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
            let length = head
                .iter()
                .find_map(|line| line.strip_prefix("Content-Length: "));
            let mut body = vec![
                0;
                length
                    .expect("Taplo ended; was it built with its language server?")
                    .parse()
                    .unwrap()
            ];
            self.replies.read_exact(&mut body).unwrap();
            let message = serde_json::from_slice(&body).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }

    fn ask(&mut self, method: &str, params: Json) -> Json {
        self.count += 1;
        let id = self.count;
        self.send(json!({ "id": id, "method": method, "params": params }));
        self.wait_for(|message| message["id"] == id && message["method"].is_null())["result"].take()
    }

    /// The label and the explanation of each completion at the `|` of a file.
    fn completions(&mut self, text: &str) -> Vec<(String, String)> {
        let text = format!("#:schema ./schema.json\n{text}\n");
        let before: Vec<&str> = text.split_once('|').unwrap().0.split('\n').collect();
        let position =
            json!({ "line": before.len() - 1, "character": before.last().unwrap().len() });
        let file = self.desk.path(&format!("{}.toml", self.count));
        let uri = format!("file://{}", file.display());
        let text = text.replace('|', "");
        let document = json!({ "uri": uri, "languageId": "toml", "version": 1, "text": text });
        self.send(
            json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
        );
        self.wait_for(|message| message["params"]["uri"] == uri);
        let place = json!({ "textDocument": { "uri": uri }, "position": position });
        let items = self.ask("textDocument/completion", place);
        let text = |text: &Json| text.as_str().unwrap_or_default().to_owned();
        let item = |item: &Json| (text(&item["label"]), text(&item["documentation"]["value"]));
        items.as_array().into_iter().flatten().map(item).collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.taplo.kill());
        drop(self.taplo.wait());
    }
}

#[test]
fn taplo_offers_each_key_once_and_explains_it() {
    let Some(mut editor) = Editor::start() else {
        return;
    };
    for (text, label, explanation) in [
        ("|", "model", "built-in model"),
        ("[ana|]", "analysis", "at each point"),
        ("[[fig|]]", "figure", "Figures"),
        ("[[figure]]\n|", "x_label", "across"),
        ("[solver]\n|", "tolerance", "error"),
        ("[rules.spray]\n|", "every", "interval"),
        ("[analysis]\n|", "kind", "kind of analysis"),
        ("[analysis]\nkind = \"|\"", "\"orbit\"", "period"),
        (
            "[analysis]\nkind = 'trajectory'\n|",
            "until",
            "`trajectory`",
        ),
        (
            "[analysis]\nkind = 'lattice'\nsna|",
            "snapshots",
            "`lattice`",
        ),
        (
            "[analysis]\nkind = 'fit'\nscale = \"|\"",
            "\"log\"",
            "logarithms",
        ),
        ("[analysis.observe.n]\n|", "weight", "residuals"),
        ("analysis = { | }", "transient", "`orbit`"),
        ("[scenarios.late]\n|", "parameters", "numbers"),
        ("[scenarios.late]\n|", "analysis.until", "end"),
        ("[scenarios.late.analysis]\n|", "until", "end"),
        (
            "[scenarios.late.solver]\nmethod = \"|\"",
            "\"rk4\"",
            "fixed",
        ),
        ("[scenarios.late.rules.spray]\n|", "when", "condition"),
        ("[scenarios]\nlate = { | }", "model", "built-in model"),
    ] {
        let offered = editor.completions(text);
        let found: Vec<_> = offered.iter().filter(|item| item.0 == label).collect();
        let is_right = found.len() == 1 && found[0].1.contains(explanation);
        assert!(is_right, "{text}\n{label} is not right in {offered:?}");
    }
    let headers = editor.completions("[ana|]");
    assert!(headers.iter().all(|item| item.0 != "analysis.until"));
}

#[test]
fn taplo_takes_the_bundled_studies_and_refuses_mistakes() {
    if !is_installed("taplo", &["--version"]) {
        return;
    }
    let desk = Desk::new();
    desk.write("schema.json", desk.limiar(&["schema"]).exits(0).stdout);
    let lint = |files: &str| {
        let schema = format!("file://{}", desk.path("schema.json").display());
        let mut taplo = Command::new("taplo");
        taplo.args(["lint", "--colors=never", "--schema", &schema, files]);
        taplo.current_dir(desk.path(""));
        finish(taplo)
    };
    for (_, name) in limiar::bundled::studies() {
        let source = limiar::bundled::source(name).unwrap();
        desk.write(&format!("bundled/{name}.toml"), source.contents());
    }
    let total = format!("total={}", desk.files("bundled").len());
    lint("bundled/*.toml").exits(0).says(&[&total]);
    for (mistake, word) in [
        ("analysis = { kind = 'cycle', until = 1 }", "'until'"),
        ("scenarios.late.analysis.untill = 1", "'untill'"),
        ("scenarios.late.solver.step = -1", "-1"),
        ("rules.spray.evry = 1", "'evry'"),
    ] {
        desk.write("mistaken.toml", mistake);
        lint("mistaken.toml").exits(1).says(&[word]);
    }
}
