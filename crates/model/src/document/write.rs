//! From a [`Table`] back to TOML text.

use std::fmt::{self, Display, Formatter, Write};

use super::{Item, Table, Value};

fn quoted(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' => write!(f, "\\{c}")?,
            '\n' => f.write_str("\\n")?,
            c if c.is_control() => write!(f, "\\u{:04X}", c as u32)?,
            c => f.write_char(c)?,
        }
    }
    f.write_char('"')
}

struct Name<'a>(&'a str);

impl Display for Name<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let bare = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
        if !self.0.is_empty() && self.0.chars().all(bare) {
            f.write_str(self.0)
        } else {
            quoted(f, self.0)
        }
    }
}

/// Writes the value as inline TOML.
impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Flag(flag) => write!(f, "{flag}"),
            Value::Number(x) if x.is_nan() => f.write_str("nan"),
            Value::Number(x) if x.fract() == 0.0 && x.abs() < 1e15 => write!(f, "{x}"),
            Value::Number(x) => write!(f, "{x:?}"),
            Value::Text(text) => quoted(f, text),
            Value::List(items) => {
                let items: Vec<String> = items.iter().map(|i| i.value.to_string()).collect();
                write!(f, "[{}]", items.join(", "))
            }
            Value::Table(table) => {
                let entries = table.entries.iter();
                let pairs: Vec<String> = entries
                    .map(|e| format!("{} = {}", Name(&e.name), e.item.value))
                    .collect();
                write!(f, "{{ {} }}", pairs.join(", "))
            }
        }
    }
}

/// Writes the table as a TOML file that reads back to the same values.
impl Display for Table {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let is_section = |item: &Item| item.table().is_some();
        for entry in self.entries.iter().filter(|e| !is_section(&e.item)) {
            writeln!(f, "{} = {}", Name(&entry.name), entry.item.value)?;
        }
        for section in self.entries.iter().filter(|e| is_section(&e.item)) {
            writeln!(f, "\n[{}]", Name(&section.name))?;
            for entry in self.entries_of(&section.name) {
                writeln!(f, "{} = {}", Name(&entry.name), entry.item.value)?;
            }
        }
        Ok(())
    }
}
