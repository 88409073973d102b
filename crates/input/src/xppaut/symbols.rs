//! The names of a file. XPPAUT ignores letter case; each keeps the spelling of its declaration.

use std::collections::{BTreeMap, BTreeSet};

use super::Messages;
use super::statement::{Kind, Statement};
use super::syntax::Expr;
use crate::error::{Error, quoted};

/// Names that are free in XPPAUT but mean something in Limiar's formulas or tables.
const TAKEN: [&str; 15] = [
    "and",
    "or",
    "not",
    "if",
    "floor",
    "expm1",
    "log1p",
    "rand",
    "equilibrium",
    "seed",
    "status",
    "message",
    "scenario",
    "t",
    "pi",
];

pub(super) struct Symbol<'a> {
    /// The name in the model file.
    pub name: String,
    pub kind: Kind,
    pub line: usize,
    pub formula: &'a Expr,
    /// A state's starting value, with its line.
    pub initial: Option<(usize, &'a Expr)>,
    /// What a state was before the start, with its line.
    pub history: Option<(usize, &'a Expr)>,
    /// Whether a flag assigns to it.
    pub is_set: bool,
}

pub(super) struct Function<'a> {
    pub name: &'a str,
    pub line: usize,
    pub arguments: &'a [String],
    pub body: &'a Expr,
}

pub(super) struct Auxiliary<'a> {
    pub name: String,
    pub written: &'a str,
    pub line: usize,
    pub formula: &'a Expr,
}

#[derive(Default)]
pub(super) struct Symbols<'a> {
    /// By kind, and in the file's order within a kind, which is how `shift` counts.
    pub all: Vec<Symbol<'a>>,
    pub functions: BTreeMap<String, Function<'a>>,
    /// The name, the file and the line of each table that comes from a file.
    pub tables: BTreeMap<String, (&'a str, &'a str, usize)>,
    /// Formulas cannot read these, so their names may repeat those of others.
    pub auxiliaries: Vec<Auxiliary<'a>>,
    by_name: BTreeMap<String, usize>,
}

impl<'a> Symbols<'a> {
    pub fn collect(
        statements: &'a [(usize, Statement)],
        array_starts: &BTreeSet<usize>,
        messages: &mut Messages,
    ) -> Self {
        let mut symbols = Self::default();
        for &(line, ref statement) in statements {
            match statement {
                Statement::Declare(kind, name, formula) => symbols.all.push(Symbol {
                    name: name.clone(),
                    kind: *kind,
                    line,
                    formula,
                    initial: None,
                    history: None,
                    is_set: false,
                }),
                Statement::Auxiliary(written, formula) => symbols.auxiliaries.push(Auxiliary {
                    name: String::new(),
                    written,
                    line,
                    formula,
                }),
                Statement::Function(name, arguments, body) => {
                    let (key, function) = (
                        name.to_ascii_lowercase(),
                        Function {
                            name,
                            line,
                            arguments,
                            body,
                        },
                    );
                    if symbols.functions.insert(key, function).is_some() {
                        messages.error(
                            Error::new(format!("the function {} is defined twice", quoted(name)))
                                .at(line),
                        );
                    }
                }
                Statement::Table(name, file) => {
                    (symbols.tables).insert(name.to_ascii_lowercase(), (name, file, line));
                }
                Statement::Note(note) => messages.note(line, note),
                _ => {}
            }
        }
        symbols.index(messages);
        for &(line, ref statement) in statements {
            symbols.assign(line, statement, array_starts, messages);
        }
        if symbols.of(Kind::State).next().is_none() {
            messages.error(Error::new("the file has no equations").hint("write one like x'=-x"));
        }
        symbols.rename(messages);
        symbols
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(&name.to_ascii_lowercase()).copied()
    }

    pub fn of(&self, kind: Kind) -> impl Iterator<Item = (usize, &Symbol<'a>)> {
        self.all
            .iter()
            .enumerate()
            .filter(move |(_, symbol)| symbol.kind == kind)
    }

    /// Whether the model file has this name, or Limiar needs it.
    pub fn is_taken(&self, name: &str) -> bool {
        TAKEN.contains(&name)
            || self.find(name).is_some()
            || self.tables.contains_key(&name.to_ascii_lowercase())
            || self.auxiliaries.iter().any(|own| own.name == name)
    }

    fn index(&mut self, messages: &mut Messages) {
        self.all.sort_by_key(|symbol| symbol.kind as u8);
        for (index, symbol) in self.all.iter().enumerate() {
            let (name, key) = (quoted(&symbol.name), symbol.name.to_ascii_lowercase());
            if key == "t" || key == "pi" {
                messages.error(Error::new(format!("{name} is reserved in XPPAUT")).at(symbol.line));
            } else if let Some(other) = self.by_name.insert(key, index) {
                let (a, b) = (symbol.line, self.all[other].line);
                let error = Error::new(format!("{name} is declared on line {} already", a.min(b)));
                messages.error(error.at(a.max(b)).hint("XPPAUT ignores letter case"));
            }
        }
    }

    fn assign(
        &mut self,
        line: usize,
        statement: &'a Statement,
        array_starts: &BTreeSet<usize>,
        messages: &mut Messages,
    ) {
        match statement {
            Statement::Initial(name, value) => {
                match self.find(name).map(|index| &mut self.all[index]) {
                    Some(state) if state.kind == Kind::State => {
                        if let Some((earlier, _)) = state.initial.replace((line, value))
                            && array_starts.contains(&earlier)
                            && !array_starts.contains(&line)
                        {
                            messages.note(line, format!("XPPAUT lets the array's start on line {earlier} override this one; the import takes the later"));
                        }
                    }
                    _ => messages.error(
                        Error::new(format!(
                            "{} has a starting value but no equation",
                            quoted(name)
                        ))
                        .at(line),
                    ),
                }
            }
            Statement::History(name, value) => {
                if let Some(index) = self.find(name) {
                    self.all[index].history = Some((line, value));
                }
            }
            Statement::Flag(flag) => {
                for (name, _) in &flag.events {
                    if let Some(index) = self.find(name) {
                        self.all[index].is_set = true;
                    }
                }
            }
            _ => {}
        }
    }

    fn rename(&mut self, messages: &mut Messages) {
        let mut used: BTreeSet<String> = self
            .all
            .iter()
            .map(|symbol| symbol.name.clone())
            .chain(TAKEN.map(String::from))
            .collect();
        let mut fresh = |written: &str, stem: String, suffix: &str, line: usize| {
            let numbered = [
                stem.clone(),
                format!("{stem}{suffix}"),
                format!("{stem}{suffix}{}", used.len()),
            ];
            let longer = (1..).map(|n| format!("{stem}{suffix}{}_{n}", used.len()));
            let name = numbered
                .into_iter()
                .chain(longer)
                .find(|name| !used.contains(name))
                .unwrap_or_default();
            if name != written {
                messages.note(
                    line,
                    format!("{} is called {}", quoted(written), quoted(&name)),
                );
            }
            used.insert(name.clone());
            name
        };
        for symbol in self
            .all
            .iter_mut()
            .filter(|symbol| TAKEN.contains(&symbol.name.as_str()))
        {
            symbol.name = fresh(&symbol.name, symbol.name.clone(), "_", symbol.line);
        }
        for auxiliary in &mut self.auxiliaries {
            let words = auxiliary
                .written
                .split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            let mut stem = words
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join("_");
            if !stem.starts_with(char::is_alphabetic) {
                stem.insert_str(0, "aux");
            }
            auxiliary.name = fresh(auxiliary.written, stem, "_aux", auxiliary.line);
        }
    }
}
