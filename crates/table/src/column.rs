//! The headings of columns and tables.

use std::fmt;
use std::marker::PhantomData;

use limiar_model::{Caption, Model};

use crate::cell::{Content, Value};

/// The heading of a column.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    /// Its name in files.
    pub name: String,
    /// The type of its values.
    pub content: Content,
    /// The symbol for figures, with `_{…}` for a subscript. Without one it is made from the name.
    pub caption: Caption,
    /// What an empty cell means, for the legend of a map.
    pub lack: Option<&'static str>,
    /// A subscript for whatever its symbol is, as the 0 of a starting value.
    pub subscript: Option<&'static str>,
    /// Whether it is used only where a study names it, since studies may be older than it is.
    pub is_extra: bool,
    /// Whether its numbers are days from 1 January 1970, which files and frames show as dates.
    pub is_date: bool,
}

impl Column {
    /// A column without a caption.
    pub fn new(name: impl Into<String>, content: Content) -> Self {
        Self {
            name: name.into(),
            content,
            caption: Caption::default(),
            lack: None,
            subscript: None,
            is_extra: false,
            is_date: false,
        }
    }

    /// A column of real numbers.
    pub fn number(name: impl Into<String>) -> Self {
        Self::new(name, Content::Number)
    }

    /// A column of [dates](Column::is_date).
    pub fn date(name: impl Into<String>) -> Self {
        Self {
            is_date: true,
            ..Self::number(name).extra()
        }
    }

    /// The column of a model's parameter, state or definition.
    pub fn of(name: &str, caption: &Caption) -> Self {
        Self {
            caption: caption.clone(),
            ..Self::number(name)
        }
    }

    /// A column for each of a model's states.
    pub fn states(model: &Model) -> Vec<Self> {
        Vec::from_iter((model.states().iter()).map(|state| Self::of(&state.name, &state.caption)))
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

    /// With a symbol.
    pub fn label(mut self, label: impl Into<String>) -> Self {
        self.caption.label = Some(label.into());
        self
    }

    /// With a unit, if there is one.
    pub fn unit(mut self, unit: Option<&str>) -> Self {
        self.caption.unit = unit.map(str::to_owned);
        self
    }

    /// As one that is [extra](Column::is_extra).
    pub fn extra(mut self) -> Self {
        self.is_extra = true;
        self
    }

    /// With a few words on what it is.
    pub fn about(mut self, about: impl Into<String>) -> Self {
        self.caption.about = Some(about.into());
        self
    }
}

/// A column that Limiar itself names, with the type of its values. [`fields!`](crate::fields)
/// declares them.
#[derive(Debug)]
pub struct Field<T> {
    /// Its name in files.
    pub name: &'static str,
    /// Whether a study may lack it.
    pub optional: bool,
    /// Its symbol, or "".
    pub label: &'static str,
    /// A few words on what it is, or "".
    pub about: &'static str,
    /// What an empty cell means, or "".
    pub lack: &'static str,
    #[doc(hidden)]
    pub value: PhantomData<T>,
}

impl<T> Clone for Field<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Field<T> {}

impl<T: Value> Field<T> {
    /// Its heading.
    pub fn column(self) -> Column {
        let given = |text: &'static str| Some(text).filter(|text| !text.is_empty());
        let mut column = Column::new(self.name, T::CONTENT);
        column.caption.label = given(self.label).map(str::to_owned);
        column.caption.about = given(self.about).map(str::to_owned);
        column.lack = given(self.lack);
        column
    }
}

/// Declares [`TableName`]s, as in `EVENTS = "events"`.
#[macro_export]
macro_rules! tables {
    ($($constant:ident = $name:literal),*) => {
        $(#[doc = concat!("The table `", $name, "`.")]
        pub const $constant: $crate::TableName = $crate::TableName($name);)*
    };
}

/// Declares [`Field`]s, as in `INTERVAL: f64 = "interval", label = "Δt";`.
#[macro_export]
macro_rules! fields {
    ($($constant:ident: $type:ty = $name:literal $(, $key:ident = $value:expr)*;)*) => {
        $(#[doc = concat!("The column `", $name, "`.")]
        pub const $constant: $crate::Field<$type> = {
            let (label, about, lack, value) = ("", "", "", std::marker::PhantomData);
            #[allow(unused_mut)]
            let mut field = $crate::Field { name: $name, optional: false, label, about, lack, value };
            $(field.$key = $value;)*
            field
        };)*
    };
}

/// The name of a table, and the stem of its file. It never comes from a study, so no study can
/// choose a path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TableName(pub &'static str);

impl fmt::Display for TableName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// The name and columns of a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Schema {
    /// The table's name.
    pub name: TableName,
    /// Its columns, in order.
    pub columns: Vec<Column>,
}

impl Schema {
    /// A table's name with its columns.
    pub fn new(name: TableName, columns: impl IntoIterator<Item = Column>) -> Self {
        let columns = columns.into_iter().collect();
        Self { name, columns }
    }

    /// The column that a study names, if there is one.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }
}

/// A list of [`Column`]s, from [`Field`]s, columns, and after `..` any collection of columns.
#[macro_export]
macro_rules! columns {
    (@ $all:ident) => {};
    (@ $all:ident ..$many:expr $(, $($rest:tt)*)?) => {
        $all.extend($many.into_iter().map($crate::Column::from));
        $crate::columns!(@ $all $($($rest)*)?);
    };
    (@ $all:ident $one:expr $(, $($rest:tt)*)?) => {
        $all.extend([$crate::Column::from($one)]);
        $crate::columns!(@ $all $($($rest)*)?);
    };
    ($($parts:tt)*) => {{
        let mut all = Vec::<$crate::Column>::new();
        $crate::columns!(@ all $($parts)*);
        all
    }};
}

impl<T: Value> From<Field<T>> for Column {
    fn from(field: Field<T>) -> Self {
        field.column()
    }
}

impl From<&Column> for Column {
    fn from(column: &Column) -> Self {
        column.clone()
    }
}
