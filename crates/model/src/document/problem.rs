//! Mistakes in a file: what is wrong, where, and what to try.

use std::{collections::HashSet, fmt, ops::Range, sync::Arc};

#[derive(Default, PartialEq)]
struct Source {
    name: String,
    text: String,
}

/// A stretch of a file. The default is nowhere.
#[derive(Clone, Default, PartialEq)]
pub struct Place {
    source: Option<Arc<Source>>,
    span: Range<usize>,
    /// Whether it is read once for each member of an array.
    is_repeated: bool,
    /// Of a formula that was written out, where its stretches were typed.
    origins: Option<Arc<Origins>>,
}

#[derive(PartialEq)]
struct Origins {
    /// The bytes of the formula.
    length: usize,
    /// The first byte of each stretch, and its place.
    stretches: Vec<(usize, Place)>,
}

impl Origins {
    /// Where the first of some bytes were typed.
    fn find(&self, span: &Range<usize>) -> Option<Place> {
        let next = (self.stretches).partition_point(|stretch| stretch.0 <= span.start);
        let (start, place) = self.stretches.get(next.saturating_sub(1))?;
        let end = self.stretches.get(next).map_or(self.length, |next| next.0);
        let typed = |at: usize| (place.span.start + at - start).min(place.span.end);
        Some(
            match end - start >= place.span.len() && span.start >= *start {
                true if typed(span.start) < place.span.end => {
                    place.at(typed(span.start)..typed(span.end))
                }
                _ => place.clone(),
            },
        )
    }
}

impl Place {
    /// The whole of a text, under the name that messages give it.
    pub fn whole(name: &str, text: &str) -> Self {
        let source = Source {
            name: name.to_owned(),
            text: text.to_owned(),
        };
        Self {
            source: Some(Arc::new(source)),
            span: 0..text.len(),
            ..Self::default()
        }
    }

    /// Another range of bytes in the same file.
    pub fn at(&self, span: Range<usize>) -> Self {
        let text = self.text();
        let start = text.floor_char_boundary(span.start);
        Self {
            source: self.source.clone(),
            span: start..text.ceil_char_boundary(span.end.max(start).min(text.len())),
            is_repeated: self.is_repeated,
            origins: None,
        }
    }

    /// The same place, of which only the first mistake is told.
    pub(crate) fn repeated(&self) -> Self {
        Self {
            is_repeated: true,
            ..self.clone()
        }
    }

    /// The same place for a formula of `length` bytes, whose `stretches` were typed elsewhere.
    pub(crate) fn written_out(&self, length: usize, stretches: Vec<(usize, Place)>) -> Self {
        Self {
            origins: Some(Arc::new(Origins { length, stretches })),
            ..self.repeated()
        }
    }

    /// A range of bytes of the string `content`, which is written at this place. Where escapes
    /// make the two differ, it is the whole place.
    pub fn within(&self, content: &str, span: Range<usize>) -> Self {
        let origins = self.origins.as_ref();
        if let Some(origins) = origins.filter(|origins| origins.length == content.len()) {
            return origins.find(&span).as_ref().unwrap_or(self).repeated();
        }
        match self.text()[self.span.clone()].find(content) {
            Some(offset) => {
                let start = self.span.start + offset;
                self.at(start + span.start..start + span.end)
            }
            None => self.clone(),
        }
    }

    /// The name of the file.
    pub fn file(&self) -> Option<&str> {
        self.source.as_ref().map(|source| source.name.as_str())
    }

    /// The whole text of the file.
    pub fn text(&self) -> &str {
        self.source.as_ref().map_or("", |source| &source.text)
    }

    /// The range of bytes.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.text()[..self.span.start].matches('\n').count() + 1
    }
}

impl fmt::Debug for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file().unwrap_or("?"), self.line())
    }
}

/// One mistake.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// Where it is.
    pub place: Place,
    /// What is wrong.
    pub message: String,
    /// What to try.
    pub hint: Option<String>,
}

impl Problem {
    /// Adds what to try.
    pub fn hint(&mut self, hint: impl Into<String>) -> &mut Self {
        self.hint = Some(hint.into());
        self
    }

    /// Hints at the known name that `name` is probably a slip for, or else lists the known names.
    pub fn suggest<'a>(&mut self, name: &str, known: impl IntoIterator<Item = &'a str>) {
        const LISTED: usize = 30;
        let known: Vec<&str> = known.into_iter().collect();
        if let Some(near) = suggest(name, known.iter().copied()) {
            self.hint(format!("did you mean `{near}`?"));
        } else if !known.is_empty() {
            let more = if known.len() > LISTED { ", …" } else { "" };
            let listed = known[..known.len().min(LISTED)].join("`, `");
            self.hint(format!("choose from `{listed}`{more}"));
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.place.file().is_some() {
            write!(f, "{:?}: ", self.place)?;
        }
        f.write_str(&self.message)?;
        self.hint.iter().try_for_each(|hint| write!(f, " ({hint})"))
    }
}

/// Every mistake found so far. Readers add to it and go on, so that all are reported together.
#[derive(Clone, Debug, Default)]
pub struct Problems {
    all: Vec<Problem>,
    /// How many of them are told, once a limit has been passed.
    told: Option<usize>,
}

impl Problems {
    /// Records a mistake, and returns it so that a hint can be added.
    pub fn add(&mut self, place: &Place, message: impl Into<String>) -> &mut Problem {
        self.all.push_mut(Problem {
            place: place.clone(),
            message: message.into(),
            hint: None,
        })
    }

    /// Records that a limit is passed. What is over a limit is not read, which would cause false
    /// mistakes, so those that follow are not told.
    pub fn passed_limit(&mut self, place: &Place, message: impl Into<String>) -> &mut Problem {
        self.told.get_or_insert(self.all.len() + 1);
        self.add(place, message)
    }

    /// Keeps quiet about the mistakes that follow, which those so far would cause.
    pub(crate) fn tell_no_more(&mut self) {
        self.told.get_or_insert(self.all.len());
    }

    /// Records the mistakes of `other` too.
    pub fn append(&mut self, mut other: Problems) {
        self.told = self.told.or(other.told.map(|told| told + self.len()));
        self.all.append(&mut other.all);
    }

    /// The number of mistakes recorded, repeats included.
    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// Whether nothing is wrong.
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The mistakes in the order of their files, each once.
    pub fn sorted(&self) -> Vec<&Problem> {
        let mut all = Vec::from_iter(&self.all[..self.told.unwrap_or(self.len())]);
        let mut seen = HashSet::new();
        all.retain(|p| !p.place.is_repeated || seen.insert((p.place.file(), p.place.span.start)));
        all.sort_by_key(|p| (p.place.file(), p.place.span.start, &p.message));
        all.dedup_by_key(|p| (p.place.file(), p.place.span.start, &p.message));
        all
    }

    /// `value` if nothing is wrong, else the mistakes.
    pub fn or_ok<T>(self, value: Option<T>) -> Result<T, Problems> {
        match value {
            Some(value) if self.is_empty() => Ok(value),
            _ => Err(self),
        }
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.sorted().iter().map(|p| p.to_string()).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Problems {}

/// The known name that `name` is most likely a slip for.
pub fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let length = name.chars().count();
    let allowed = if length > 64 { 0 } else { (length + 1) / 3 };
    known
        .into_iter()
        .filter(|other| other.chars().count().abs_diff(length) <= allowed)
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, other)| other)
}
