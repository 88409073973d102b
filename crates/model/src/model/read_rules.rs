//! Reads `[rules]` and `[held]`.

use super::read::Reader;
use super::{Rule, Schedule, Scope};
use crate::Node;
use crate::document::{Entry, Item, Table};

impl Reader<'_> {
    pub fn rules(&mut self, document: &Table) {
        for entry in document.entries_of("rules") {
            if let Some(table) = entry.item.table() {
                let rule = self.rule(entry, table);
                self.model.rules.push(rule);
            }
        }
        for i in 0..self.model.held.len() {
            let name = &self.model.held[i].name;
            let Some(table) = document.table("held").and_then(|held| held.table(name)) else {
                continue;
            };
            let entry = format!("held.{name}");
            self.check_sample(table);
            if let Some(item) = table.get("value") {
                self.model.held[i].value = self.entry(&entry, item, Scope::Everything);
            }
            if let Some(item) = table.get("every") {
                self.model.held[i].every = self.interval(item);
            }
        }
    }

    fn rule(&mut self, entry: &Entry, table: &Table) -> Rule {
        let name = &entry.name;
        let mut time = |item: &Item| self.formula(item, Scope::Parameters);
        let (start, stop) = (
            table.get("start").map(&mut time),
            table.get("stop").map(&mut time),
        );
        let offset = table.get("offset").map(&mut time);
        let at = table
            .get("at")
            .map(|at| at.list().iter().map(time).collect());
        let when = table
            .get("when")
            .map(|item| self.entry(&format!("rules.{name}.when"), item, Scope::Everything));
        let (schedule, mistake) = match (table.get("every"), at) {
            (Some(every), at) => (
                Schedule::Every(self.interval(every)),
                at.map(|_| ("has both `every` and `at`", "keep one, or write two rules")),
            ),
            (None, Some(times)) => (Schedule::At(times), None),
            (None, None) => (
                Schedule::Crossing,
                when.is_none()
                    .then_some(("never applies", "give it `every`, `at` or `when`")),
            ),
        };
        let backwards = (table.number("start").zip(table.number("stop")))
            .filter(|(start, stop)| stop < start)
            .map(|_| {
                (
                    "stops before it starts",
                    "`start` must not be later than `stop`",
                )
            });
        let adrift = (offset.is_some() && table.get("every").is_none()).then_some((
            "has an `offset`, but no `every`",
            "it acts at offset, offset + every, and so on; for single times, list them in `at`",
        ));
        if let Some((what, hint)) = adrift.or(mistake).or(backwards) {
            self.problems
                .add(&entry.place, format!("the rule `{name}` {what}"))
                .hint(hint);
        }
        self.check_sample(table);
        let assignment = |entry: &Entry| {
            let path = format!("rules.{name}.set.{}", entry.name);
            let value = self.entry(&path, &entry.item, Scope::Everything);
            Some((self.state_of(entry)?, value))
        };
        Rule {
            name: name.clone(),
            schedule,
            offset,
            start,
            stop,
            when,
            set: table
                .entries_of("set")
                .iter()
                .filter_map(assignment)
                .collect(),
            is_quiet: false,
            sample: table.get("sample").cloned(),
            place: entry.place.clone(),
        }
    }

    fn interval(&mut self, item: &Item) -> Node {
        let node = self.formula(item, Scope::Parameters);
        if self
            .graph
            .value(node)
            .is_some_and(|interval| interval <= 0.0)
        {
            self.problems
                .add(&item.place, "`every` must be above 0")
                .hint("for a rule that watches all the time, give only `when`");
        }
        node
    }

    fn check_sample(&mut self, table: &Table) {
        if let Some(sample) = table.entry("sample").filter(|_| !self.model.is_lattice()) {
            self.problems
                .add(&sample.place, "`sample` needs a lattice")
                .hint("add a [space] table, or leave `sample` out");
        }
    }
}
