//! Running a study into memory.

use limiar_analysis::{Account, Cancel, InMemory, Plan, Progress, Topic};
use limiar_table::{Store, Table};

use super::finish::finish;
use super::{Outcome, RunOptions, open};
use crate::error::Error;
use crate::study::Study;

/// The tables and findings of a study, in memory.
pub struct Results {
    study: Study,
    tables: Vec<Table>,
    account: Account,
    findings: Vec<String>,
}

impl Study {
    /// Runs the study on the current rayon pool, and writes no file. Each cell takes 8 bytes, so a
    /// study whose tables do not fit in memory needs [`Study::run`].
    pub fn compute(
        &self,
        progress: &(dyn Fn(Progress<'_>) + Sync),
        cancel: &Cancel,
    ) -> Result<Results, Error> {
        let (plan, mut tables) = (
            Plan::new(&self.experiment, progress, cancel),
            Vec::<Table>::new(),
        );
        let (parts, warnings) = (0..self.experiment.parts(), self.warnings.clone());
        let mut account = plan.run(parts, &InMemory::default(), &mut tables, warnings)?;
        plan.conclude(&mut tables, &mut account)?;
        let order = || self.experiment.schemas.all();
        tables.sort_by_key(|table| order().position(|own| own.name == table.schema.name));
        let results = limiar_report::Results::new(&self.experiment, &tables);
        let findings = limiar_report::findings(&results);
        account.warnings.add(Topic::Thinned, results.thinned()?);
        Ok(Results {
            study: self.clone(),
            tables,
            account,
            findings,
        })
    }
}

impl Results {
    /// The table with a row for each point.
    pub fn summary(&self) -> &Table {
        self.table("summary").expect("every study has a summary")
    }

    /// The table that a folder would hold as `<name>.csv`.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.iter().find(|table| table.schema.name.0 == name)
    }

    /// Every table.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// A text file that an analysis gives, such as `fitted.toml`.
    pub fn file(&self, name: &str) -> Option<&str> {
        self.account.files.get(name).map(String::as_str)
    }

    /// What was found, in sentences.
    pub fn findings(&self) -> &[String] {
        &self.findings
    }

    /// What the user should know before trusting it, each with what it is about.
    pub fn warnings(&self) -> impl Iterator<Item = (Topic, &String)> {
        self.account.warnings.iter()
    }

    /// Whether there is no answer: every point failed, or a driver found nothing.
    pub fn is_failure(&self) -> bool {
        self.account.is_failure
    }

    /// Writes the folder that [`Study::run`] would have written.
    pub fn save(&self, options: &RunOptions) -> Result<Outcome, Error> {
        if options.shard.is_some() {
            let hint = "save them whole, or run the shard into its folder";
            return Err(Error::input("results in memory are no shard", hint));
        }
        let (study, folder) = (&self.study, open(&self.study, &options.out)?);
        let (mut manifest, mut staged) = (study.manifest(&folder.root), folder.tables());
        (self.tables.iter()).try_for_each(|table| staged.append(table))?;
        manifest.account = self.account.clone();
        finish(study, &folder, manifest, &staged, options, &|_| {})
    }
}
