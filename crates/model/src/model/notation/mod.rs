//! Indices and the user's functions. They are written out as plain names and formulas before the
//! graph is built, so nothing else needs to know of them.

mod arrays;
mod conditions;
mod entries;
mod files;
mod formula;
mod functions;
mod indices;
mod sizes;
mod subscripts;
mod sums;
mod tables;
mod text;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

pub use arrays::{Array, member_name};
pub use files::{Axis, ReadArray};

use super::MODEL_KEYS;
use super::calendar::read_dates;
use crate::document::{Entry, Place, Problem, Problems, Table, Value};
use entries::Given;
use functions::Function;
use indices::{Index, Member};
use sizes::Constant;

/// The most bytes that a file's entries may take while they are written out.
const MOST_BYTES: usize = 8 << 20;

/// The tables that declare names. Rules and outputs may share theirs with the others.
const DECLARING: [&str; 8] = [
    "initial",
    "parameters",
    "define",
    "held",
    "integrals",
    "inputs",
    "rules",
    "outputs",
];

/// The indices, arrays and functions of a model, with which its tables are written out.
///
/// ```
/// use limiar_model::Notation;
/// use limiar_model::document::{Problems, Table};
///
/// let mut problems = Problems::default();
/// let file = "indices.i = 2\ndefine = { 'x[i]' = 'i^2', y = 'sum(i, x[i])' }";
/// let file = Table::parse("model", file, &mut problems).unwrap();
/// let notation = Notation::read(&file, None, &mut problems);
/// let define = notation.expanded().table("define").unwrap();
/// assert_eq!(define.text("x_2"), Some("2^2"));
/// assert_eq!(define.text("y"), Some("(x_1 + x_2)"));
/// ```
#[derive(Default)]
pub struct Notation {
    written: Table,
    expanded: Table,
    indices: HashMap<String, Arc<Index>>,
    /// Each named member, in the first index that has it.
    named: HashMap<String, Member>,
    arrays: Vec<Array>,
    /// The place in `arrays` of each array, and of the array of each member.
    by_name: HashMap<String, usize>,
    by_member: HashMap<String, usize>,
    /// The names that are declared without subscripts.
    plain: HashSet<String>,
    /// A function with a mistake is absent from its entry.
    functions: HashMap<String, Option<Arc<Function>>>,
    constants: HashMap<String, Constant>,
    /// The parameters and definitions that decide which members there are, or which are read.
    sizes: HashSet<String>,
    /// Whether the model has been written out, so that no further parameter can become a size.
    is_closed: bool,
    is_idle: bool,
    bytes: usize,
    depth: usize,
    shared: usize,
    problems: Problems,
}

/// Why something cannot be written out.
enum Mistake {
    /// A member that its array lacks. A condition around it may yet rule it out.
    OutOfRange(Box<Problem>),
    /// An index without a value. In a list it stands for each of its members.
    Unbound(String, Box<Problem>),
    Other(Box<Problem>),
    /// One that has been reported.
    Told,
}

fn problem(place: &Place, message: impl Into<String>, hint: impl Into<String>) -> Box<Problem> {
    Box::new(Problem {
        place: place.repeated(),
        message: message.into(),
        hint: Some(hint.into()),
    })
}

fn mistake(place: &Place, message: impl Into<String>, hint: impl Into<String>) -> Mistake {
    Mistake::Other(problem(place, message, hint))
}

fn is_model_table(name: &str) -> bool {
    MODEL_KEYS.iter().any(|key| key.name == name)
}

impl Notation {
    /// Writes out the model's tables among those of `file`. `tables` reads the arrays that come
    /// from data files; without it they are mistakes.
    pub fn read(file: &Table, tables: Option<ReadArray<'_>>, problems: &mut Problems) -> Self {
        let mut file = file.clone();
        read_dates(&mut file);
        let is_marked = |entry: &Entry| entry.name.contains(['[', '(']);
        // Rules and outputs have always been free to have brackets in their names.
        let has_marks = |section: &&str| file.entries_of(section).iter().any(is_marked);
        let mut own = Self {
            is_idle: file.get("indices").is_none() && !DECLARING[..4].iter().any(has_marks),
            ..Self::default()
        };
        own.expanded = match own.is_idle {
            true => file.clone(),
            false => own.write_model(&mut file, tables),
        };
        (own.written, own.is_closed) = (file, true);
        problems.append(std::mem::take(&mut own.problems));
        own
    }

    fn write_model(&mut self, file: &mut Table, tables: Option<ReadArray<'_>>) -> Table {
        self.declare_plain(file);
        self.read_indices(file);
        self.read_files(file, tables);
        let mut declared = self.declare_arrays(file);
        self.declare_functions(declared.entry("define").or_default());
        let mut expanded = file.clone();
        // They come last, since their names hide arrays from what follows.
        let outputs = expanded.remove("outputs");
        expanded.entries.extend(outputs);
        expanded.remove("indices");
        for Entry { name, item, .. } in &mut expanded.entries {
            let given: Option<Vec<Given>> = declared.remove(name.as_str());
            if is_model_table(name)
                && let Value::Table(table) = &mut item.value
            {
                if name == "outputs" {
                    self.declare_columns(&table.entries);
                }
                self.write_section(name, table, given);
            }
        }
        expanded
    }

    /// The model's tables as they were typed, but with lists in place of arrays from files.
    pub fn written(&self) -> &Table {
        &self.written
    }

    /// The model's tables without indices and functions.
    pub fn expanded(&self) -> &Table {
        &self.expanded
    }

    /// The arrays, in the order in which they are declared.
    pub fn arrays(&self) -> &[Array] {
        &self.arrays
    }

    /// Whether the file has no index and no function, so that there is nothing to write out.
    pub fn is_idle(&self) -> bool {
        self.is_idle
    }

    pub(super) fn is_size(&self, name: &str) -> bool {
        self.sizes.contains(name)
    }

    /// Writes out the tables that a study has beyond those of its model, which become
    /// [`Notation::written`]. In a list, an array or a formula with a free index stands for all
    /// its members.
    pub fn write_study(&mut self, study: &mut Table, problems: &mut Problems) {
        if self.is_idle {
            return;
        }
        read_dates(study);
        if let Some(ensemble) = study.table("ensemble") {
            self.declare_columns(ensemble.entries_of("statistics"));
        }
        for entry in &mut study.entries {
            match self.written.entry(&entry.name) {
                Some(written) if is_model_table(&entry.name) => *entry = written.clone(),
                _ => self.write_setting(entry),
            }
        }
        problems.append(std::mem::take(&mut self.problems));
    }

    fn declare_columns(&mut self, entries: &[Entry]) {
        (self.plain).extend(entries.iter().map(|entry| entry.name.clone()));
    }

    /// The value of what was sound, and else nothing, once its mistake is reported.
    fn tell<T>(&mut self, result: Result<T, Mistake>) -> Option<T> {
        match result {
            Ok(value) => return Some(value),
            Err(
                Mistake::OutOfRange(found) | Mistake::Unbound(_, found) | Mistake::Other(found),
            ) => {
                self.problems.add(&found.place, found.message).hint = found.hint;
            }
            Err(Mistake::Told) => {}
        }
        None
    }

    /// Refuses what would take `bytes` more than are left.
    fn afford(&mut self, bytes: usize, place: &Place) -> Result<(), Mistake> {
        if self.bytes.saturating_add(bytes) <= MOST_BYTES {
            return Ok(());
        } else if self.bytes <= MOST_BYTES {
            let message = format!(
                "with its indices and functions written out, the file passes the limit of {} MiB",
                MOST_BYTES >> 20
            );
            (self.problems.passed_limit(place, message))
                .hint("take fewer members, or name what is repeated under [define]");
        }
        self.bytes = usize::MAX;
        Err(Mistake::Told)
    }

    fn spend(&mut self, bytes: usize, place: &Place) -> Result<(), Mistake> {
        self.afford(bytes, place)?;
        self.bytes += bytes;
        Ok(())
    }
}
