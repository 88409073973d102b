//! Pieces of HTML. Every text from a study passes through [`escaped`].

/// Text that stays text, in an element or in an attribute.
pub(super) fn escaped(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => html += "&amp;",
            '<' => html += "&lt;",
            '>' => html += "&gt;",
            '"' => html += "&quot;",
            _ if character.is_control() => html.push(' '),
            _ => html.push(character),
        }
    }
    html
}

/// Like [`escaped`], with `_{…}` as a subscript and `^{…}` as a superscript.
pub(super) fn marked_up(text: &str) -> String {
    let mut html = escaped(text);
    for (mark, element) in [("_{", "sub"), ("^{", "sup")] {
        let (mut done, mut rest) = (String::new(), html.as_str());
        while let Some((before, marked)) = rest.split_once(mark)
            && let Some((script, after)) = marked.split_once('}')
        {
            done += &format!("{before}<{element}>{script}</{element}>");
            rest = after;
        }
        html = done + rest;
    }
    html
}

/// A section under a heading; nothing if it has no body.
pub(super) fn section(heading: &str, body: &str) -> String {
    match body {
        "" => String::new(),
        _ => format!(
            "<section id=\"{}\">\n<h2>{heading}</h2>\n{body}</section>\n",
            heading.to_lowercase()
        ),
    }
}

/// A list of sentences; nothing if there are none.
pub(super) fn list(sentences: &[String]) -> String {
    let items: String = sentences
        .iter()
        .map(|sentence| format!("<li>{}</li>\n", escaped(sentence)))
        .collect();
    if items.is_empty() {
        items
    } else {
        format!("<ul>\n{items}</ul>\n")
    }
}

/// A box that scrolls sideways where its content is wider than the page.
pub(super) fn scrolling(content: &str) -> String {
    format!("<div class=\"scroll\" tabindex=\"0\">{content}</div>\n")
}

/// A table whose headings and cells are HTML already.
pub(super) fn table(headings: &[String], rows: &[Vec<String>]) -> String {
    let row = |cells: &[String], element: &str| {
        let cells: String = cells
            .iter()
            .map(|cell| format!("<{element}>{cell}</{element}>"))
            .collect();
        format!("<tr>{cells}</tr>\n")
    };
    let body: String = rows.iter().map(|cells| row(cells, "td")).collect();
    scrolling(&format!(
        "<table>\n<thead>{}</thead>\n<tbody>\n{body}</tbody></table>",
        row(headings, "th")
    ))
}
