//! What a table's columns are called and what they hold.

use std::path::{Path, PathBuf};

use limiar_model::{Caption, Model};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Number,
    /// Whole numbers.
    Count,
    /// `true` or `false`, kept as 1 or 0.
    Flag,
    Text,
}

/// The heading of a column.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    pub content: Content,
    /// The symbol for figures, with `_{…}` for a subscript. Without one it is made from the name.
    pub caption: Caption,
    /// What an empty cell means, for the legend of a map.
    pub lack: Option<&'static str>,
}

impl Column {
    pub fn new(name: impl Into<String>, content: Content) -> Self {
        Self {
            name: name.into(),
            content,
            caption: Caption::default(),
            lack: None,
        }
    }

    pub fn number(name: impl Into<String>) -> Self {
        Self::new(name, Content::Number)
    }

    pub fn count(name: impl Into<String>) -> Self {
        Self::new(name, Content::Count)
    }

    pub fn flag(name: impl Into<String>) -> Self {
        Self::new(name, Content::Flag)
    }

    pub fn text(name: impl Into<String>) -> Self {
        Self::new(name, Content::Text)
    }

    /// The column of a model's parameter, state or definition.
    pub fn of(name: &str, caption: &Caption) -> Self {
        Self {
            caption: caption.clone(),
            ..Self::number(name)
        }
    }

    /// The column of the parameter, state or definition with this name, if the model has one.
    pub fn named(model: &Model, name: &str) -> Option<Self> {
        let caption = (model
            .parameter(name)
            .map(|i| &model.parameters()[i].caption))
        .or(model.state(name).map(|i| &model.states()[i].caption))
        .or(model.definition(name).map(|definition| &definition.caption))?;
        Some(Self::of(name, caption))
    }

    /// The column `<name>_<statistic>`, such as `f_mean`.
    pub fn statistic(name: &str, caption: &Caption, statistic: &str) -> Self {
        let mut column = Self::of(&format!("{name}_{statistic}"), caption);
        let Caption { label, about, .. } = &mut column.caption;
        *label = label.take().map(|label| format!("{label}_{{{statistic}}}"));
        *about = about.take().map(|about| format!("{about}, {statistic}"));
        column
    }

    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.caption.label = Some(label.into());
        self
    }

    pub fn unit(mut self, unit: Option<&str>) -> Self {
        self.caption.unit = unit.map(str::to_owned);
        self
    }

    pub fn lack(mut self, lack: &'static str) -> Self {
        self.lack = Some(lack);
        self
    }

    pub fn about(mut self, about: impl Into<String>) -> Self {
        self.caption.about = Some(about.into());
        self
    }
}

/// The name and columns of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Schema {
    /// The stem of its file. It never comes from a study, so no study can choose a path.
    pub name: &'static str,
    pub columns: Vec<Column>,
}

impl Schema {
    pub fn new(name: &'static str, columns: impl IntoIterator<Item = Column>) -> Self {
        Self {
            name,
            columns: columns.into_iter().collect(),
        }
    }

    /// Its CSV file in a folder.
    pub fn csv(&self, folder: &Path) -> PathBuf {
        folder.join(self.name).with_extension("csv")
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }
}
