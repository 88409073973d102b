//! `manifest.json`: what was run, and which files Limiar wrote.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use limiar_analysis::{Account, Topic};
use limiar_model::document::Table;
use limiar_table::CsvFolder;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::Shard;
use super::disk::{hash_file, is_inside};
use super::json::{from_json, table_to_json};
use crate::error::Error;

/// The version of the output folder's and the checkpoint's format.
pub const FORMAT_VERSION: u64 = 1;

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
    pub findings: Vec<String>,
    #[serde(flatten)]
    pub account: Account,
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

    /// The manifest of a study with these tables and data files. `substance` is the part of the
    /// tables that decides the numbers.
    pub fn new(document: &Table, substance: &Table, data: &BTreeMap<String, Vec<u8>>) -> Manifest {
        let store = |bytes: &Vec<u8>| match str::from_utf8(bytes) {
            Ok(text) => Stored::Text(text.to_owned()),
            Err(_) => Stored::Base64(BASE64_STANDARD.encode(bytes)),
        };
        let data: BTreeMap<String, Stored> =
            data.iter().map(|(n, b)| (n.clone(), store(b))).collect();
        let substance = serde_json::json!([table_to_json(substance), data]).to_string();
        Manifest {
            format_version: FORMAT_VERSION,
            product: Self::PRODUCT.into(),
            product_version: env!("CARGO_PKG_VERSION").into(),
            fingerprint: format!("{:032x}", xxhash_rust::xxh3::xxh3_128(substance.as_bytes())),
            study: table_to_json(document),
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
                "name a folder that a run has finished writing, such as results/NAME",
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
                .map(Self::with_topics)
                .map_err(|error| foreign(format!("is damaged: {error}"))),
        }
    }

    /// Limiar 0.1.0 kept warnings without their topics, which its own wording gives away.
    fn with_topics(mut self) -> Self {
        let of_points = self.account.tally.warnings();
        self.account.warnings.complete(|text| match text {
            _ if of_points.contains(text) => Topic::Points,
            _ if text.starts_with("figure `") => Topic::Figure,
            _ if text.starts_with("findings and figures use an even") => Topic::Thinned,
            _ if text.starts_with("the study's own figures do not fit") => Topic::DefaultFigures,
            _ => Topic::Study,
        });
        self
    }

    /// The tables of the folder that it describes.
    pub fn tables(&self, folder: &Path) -> CsvFolder {
        let (path, rows) = (folder.to_owned(), self.tables.clone());
        CsvFolder { path, rows }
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

    /// The study's data files.
    pub fn data_files(&self) -> Result<BTreeMap<String, Vec<u8>>, Error> {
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
        Ok(files)
    }

    /// The first file in `folder` that is missing or changed.
    pub fn damaged(&self, folder: &Path) -> Option<&String> {
        self.files
            .keys()
            .find(|name| !self.is_unchanged(folder, name))
    }

    /// Whether Limiar wrote this file of `folder`, and nobody has changed it.
    pub fn is_unchanged(&self, folder: &Path, name: &str) -> bool {
        is_inside(name)
            && hash_file(&folder.join(name)).is_ok_and(|now| self.files.get(name) == Some(&now))
    }
}
