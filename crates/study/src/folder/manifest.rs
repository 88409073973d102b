//! `manifest.json`: what was run, and which files Limiar wrote.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::{fmt, fs, str::FromStr};

use base64::prelude::{BASE64_STANDARD, Engine};
use limiar_model::document::{Entry, Item, Place, Table, Value};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::Tally;
use crate::analysis::Accuracy;
use crate::error::Error;
use crate::study::{Source, Study};

/// The version of the output folder's and the checkpoint's format.
pub const FORMAT_VERSION: u64 = 1;

/// One of several equal parts of a study's points. It is written `I/N`, with I counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The most shards that a study can be cut into.
    pub const MAX: usize = 100_000;

    /// Part `index` of `count`, if there is such a part.
    pub fn new(index: usize, count: usize) -> Option<Shard> {
        (1 <= index && index <= count && count <= Self::MAX).then_some(Shard { index, count })
    }

    /// Which part it is, from 1.
    pub fn index(self) -> usize {
        self.index
    }

    /// The number of parts.
    pub fn count(self) -> usize {
        self.count
    }

    /// Its points. They are consecutive, so the shards' tables join end to end.
    pub(crate) fn range(self, points: usize) -> std::ops::Range<usize> {
        let end = |index: usize| (points as u128 * index as u128 / self.count as u128) as usize;
        end(self.index - 1)..end(self.index)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/');
        parts
            .and_then(|(index, count)| Shard::new(index.parse().ok()?, count.parse().ok()?))
            .ok_or(format!(
                "write I/N, with I from 1 to N and N at most {}, such as 2/8",
                Self::MAX
            ))
    }
}

/// A data file, so that the manifest alone can run the study.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stored {
    Text(String),
    Base64(String),
}

/// It holds no clock time and no host name, so equal runs give equal folders.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Manifest {
    pub format_version: u64,
    pub product: String,
    pub product_version: String,
    pub name: String,
    /// The study's file, from the output folder.
    pub source: Option<PathBuf>,
    /// A hash of all that decides the numbers.
    pub fingerprint: String,
    pub seed: u64,
    pub shard: Option<Shard>,
    /// Whether the run gave no answer.
    pub failed: bool,
    pub tally: Tally,
    pub findings: Vec<String>,
    pub warnings: Vec<String>,
    pub accuracy: Option<Accuracy>,
    pub study: Json,
    pub data: BTreeMap<String, Stored>,
    /// The rows of each table.
    pub tables: BTreeMap<String, usize>,
    /// The hash of each file that Limiar wrote, by its path in the folder.
    pub files: BTreeMap<String, String>,
}

impl Manifest {
    pub const FILE: &str = "manifest.json";
    const PRODUCT: &str = "limiar";

    /// The part that is known before the run.
    pub fn new(study: &Study, folder: &Path, shard: Option<Shard>) -> Manifest {
        let store = |bytes: &Vec<u8>| match str::from_utf8(bytes) {
            Ok(text) => Stored::Text(text.to_owned()),
            Err(_) => Stored::Base64(BASE64_STANDARD.encode(bytes)),
        };
        let data: BTreeMap<String, Stored> = study
            .data
            .iter()
            .map(|(n, b)| (n.clone(), store(b)))
            .collect();
        let substance = serde_json::json!([table_to_json(&study.substance()), data]);
        let model = &study.scenarios[0].model;
        Manifest {
            format_version: FORMAT_VERSION,
            product: Self::PRODUCT.into(),
            product_version: env!("CARGO_PKG_VERSION").into(),
            name: study.name.clone(),
            source: study
                .path
                .as_deref()
                .and_then(|path| relative(path, folder)),
            fingerprint: format!(
                "{:032x}",
                xxhash_rust::xxh3::xxh3_128(substance.to_string().as_bytes())
            ),
            seed: crate::study::seed(model, &model.defaults()),
            shard,
            study: table_to_json(&study.document),
            data,
            ..Manifest::default()
        }
    }

    pub fn read(path: &Path) -> Result<Manifest, Error> {
        let refuse =
            |why: String, hint: &str| Error::input(format!("{} {why}", path.display()), hint);
        let bytes = fs::read(path).map_err(|error| {
            refuse(
                format!("cannot be read: {error}"),
                "name a folder that a run has finished writing",
            )
        })?;
        let json: Json = serde_json::from_slice(&bytes).unwrap_or_default();
        let foreign = |why: String| refuse(why, "move it away, or choose another folder");
        match json["format_version"]
            .as_u64()
            .filter(|_| json["product"] == Self::PRODUCT)
        {
            None => Err(foreign("is not a manifest that Limiar wrote".into())),
            Some(version) if version > FORMAT_VERSION => Err(refuse(
                format!(
                    "has the newer format {version}, and this Limiar reads formats up to {FORMAT_VERSION}"
                ),
                "upgrade Limiar; the folder is left as it is",
            )),
            Some(_) => serde_json::from_value(json)
                .map_err(|error| foreign(format!("is damaged: {error}"))),
        }
    }

    /// The manifest of a folder, if it has one.
    pub fn of(folder: &Path) -> Result<Option<Manifest>, Error> {
        let path = folder.join(Self::FILE);
        path.symlink_metadata()
            .is_ok()
            .then(|| Self::read(&path))
            .transpose()
    }

    /// The study's tables.
    pub fn document(&self) -> Table {
        from_json(&self.study).table().cloned().unwrap_or_default()
    }

    /// The study that was run, for the manifest of `folder`.
    pub fn source(&self, folder: &Path) -> Result<Source, Error> {
        self.source_with(&self.document(), folder)
    }

    /// Like [`Manifest::source`], with other tables for the study.
    pub fn source_with(&self, document: &Table, folder: &Path) -> Result<Source, Error> {
        let mut files = BTreeMap::new();
        for (name, stored) in &self.data {
            let bytes = match stored {
                Stored::Text(text) => text.clone().into_bytes(),
                Stored::Base64(text) => BASE64_STANDARD.decode(text).map_err(|_| {
                    Error::input(
                        format!("the manifest's copy of `{name}` is damaged"),
                        "run the study from its own file",
                    )
                })?,
            };
            files.insert(name.clone(), bytes);
        }
        let path = self.source.as_ref().map(|source| folder.join(source));
        Ok(Source::stored(
            &self.name,
            &document.to_string(),
            files,
            path,
        ))
    }
}

/// The way from a folder to a file, if both exist.
fn relative(file: &Path, folder: &Path) -> Option<PathBuf> {
    let (file, folder) = (file.canonicalize().ok()?, folder.canonicalize().ok()?);
    let shared = file
        .components()
        .zip(folder.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(file.components().skip(shared)).collect();
    (shared > 0 && way.to_str().is_some()).then_some(way)
}

fn table_to_json(table: &Table) -> Json {
    Json::Object(
        table
            .entries
            .iter()
            .map(|e| (e.name.clone(), to_json(&e.item.value)))
            .collect(),
    )
}

fn to_json(value: &Value) -> Json {
    match value {
        Value::Flag(flag) => Json::from(*flag),
        // JSON has no infinity. These formulas read back as it.
        Value::Number(x) if x.is_infinite() => Json::from(format!("{}/0", x.signum())),
        Value::Number(x) if x.fract() == 0.0 && x.abs() < 1e15 => Json::from(*x as i64),
        Value::Number(x) => Json::from(*x),
        Value::Text(text) => Json::from(text.as_str()),
        Value::List(items) => items.iter().map(|item| to_json(&item.value)).collect(),
        Value::Table(table) => table_to_json(table),
    }
}

fn from_json(json: &Json) -> Item {
    let place = Place::default();
    let value = match json {
        Json::Bool(flag) => Value::Flag(*flag),
        Json::Null | Json::Number(_) => Value::Number(json.as_f64().unwrap_or(f64::NAN)),
        Json::String(text) => Value::Text(text.clone()),
        Json::Array(items) => Value::List(items.iter().map(from_json).collect()),
        Json::Object(pairs) => {
            let entry = |(name, json): (&String, &Json)| Entry {
                name: name.clone(),
                place: place.clone(),
                item: from_json(json),
            };
            let entries = pairs.iter().map(entry).collect();
            Value::Table(Table {
                place: place.clone(),
                entries,
            })
        }
    };
    Item { place, value }
}
