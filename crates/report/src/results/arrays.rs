//! Indexed quantities, which are shown member by member if they are few, and else as totals.

use std::collections::HashMap;

use limiar_analysis::Scenario;
use limiar_analysis::columns::{FINAL, MEAN, SCENARIO};
use limiar_model::{Array, Model};
use limiar_plot::Label;
use limiar_table::{Column, Statistic, Table, Values};

use super::Results;

/// The most members that can be told apart as lines.
pub const FEW: usize = 8;

/// Members of an array that make a total: the stages of a chain in one patch, say.
pub struct Chain<'a> {
    pub total: Column,
    pub array: &'a Array,
    /// The positions of its members in the array.
    pub members: Vec<usize>,
    /// The positions of the indices that it sums over.
    pub summed: Vec<usize>,
}

impl<'a> Chain<'a> {
    /// The arrays of a model that have totals.
    pub fn arrays(model: &'a Model) -> impl Iterator<Item = &'a Array> {
        model
            .arrays()
            .iter()
            .filter(|array| array.table != "parameters")
    }

    /// The totals of an array: over its numbered indices for each of a few named members, or else one.
    pub fn all(array: &'a Array) -> Vec<Self> {
        let indices = || 0..array.indices.len();
        let chains = Self::over(
            array,
            indices().filter(|&index| !array.is_named(index)).collect(),
        );
        match chains.len() <= FEW && chains.iter().all(|chain| !chain.summed.is_empty()) {
            true => chains,
            false => Self::over(array, indices().collect()),
        }
    }

    fn over(array: &'a Array, summed: Vec<usize>) -> Vec<Self> {
        let mut chains = Vec::<Self>::new();
        for (member, subscripts) in array.subscripts.iter().enumerate() {
            let kept = (0..subscripts.len()).filter(|index| !summed.contains(index));
            let kept = Vec::from_iter(kept.map(|index| &*subscripts[index])).join(",");
            // No column of a study has a space in its name.
            let name = format!("{} {kept} total", array.name).replace("  ", " ");
            match chains.iter().position(|chain| chain.total.name == name) {
                Some(known) => chains[known].members.push(member),
                // There are too many, and more would only take time.
                None if chains.len() > FEW => break,
                None => chains.push(Self {
                    total: Column {
                        name,
                        ..total(array, &kept)
                    },
                    array,
                    members: vec![member],
                    summed: summed.clone(),
                }),
            }
        }
        chains
    }

    /// The names of its members.
    pub fn names(&self) -> impl Iterator<Item = &'a String> {
        self.members
            .iter()
            .map(|&member| &self.array.members[member])
    }
}

fn total(array: &Array, subscript: &str) -> Column {
    let symbol =
        (array.caption.label.clone()).unwrap_or_else(|| Label::symbol(&array.name).to_string());
    let sum = if symbol.chars().count() > 2 && !symbol.contains('_') {
        "total "
    } else {
        "Σ"
    };
    Column::of(&array.name, &array.caption).label(match subscript {
        "" => format!("{sum}{symbol}"),
        _ => format!("{sum}{symbol}_{{{subscript}}}"),
    })
}

impl<'a> Results<'a> {
    /// Gives a table the totals of the arrays that it holds, and of their final and mean values.
    pub(super) fn add_totals(&self, table: &mut Table) {
        if self
            .scenarios
            .iter()
            .all(|one| one.model.arrays().is_empty())
        {
            return;
        }
        let scenario = table.column(SCENARIO).map(|_| SCENARIO);
        let groups = table
            .groups(0..table.rows(), scenario.as_slice())
            .into_iter();
        let mut own = HashMap::<_, _>::from_iter(
            groups.map(|rows| (&self.scenario(table, rows[0]).name, rows)),
        );
        // A scenario without rows has the columns too, since charts name them.
        for Scenario { name, model, .. } in self.scenarios {
            let rows = own.remove(name).unwrap_or_default();
            for chain in Chain::arrays(model).flat_map(Chain::all) {
                for statistic in [None, Some(FINAL), Some(MEAN)] {
                    add_total(table, &rows, &chain, statistic);
                }
            }
        }
    }

    /// Whether an array has too many members to show each, or another number in some scenario.
    pub(crate) fn is_long(&self, array: &Array) -> bool {
        let all = self.scenarios.iter().flat_map(|one| one.model.arrays());
        let mut sizes = all
            .filter(|own| own.name == array.name)
            .map(|own| own.members.len());
        sizes.any(|size| size > FEW || size != array.members.len())
    }

    /// Some of a model's quantities, with those of an array together. Totals stand for the members
    /// of a long array, and of every array if there would be more than `most` columns.
    pub(crate) fn condensed(
        &self,
        model: &Model,
        columns: &[Column],
        most: usize,
    ) -> Vec<Vec<Column>> {
        let grouped = |is_summed: &dyn Fn(&Array) -> bool| {
            let mut groups = Vec::<(Option<&Array>, Vec<Column>)>::new();
            for column in columns {
                let array = model.array_of(&column.name);
                let is_own = |group: &&mut (Option<&Array>, _)| {
                    group.0.zip(array).is_some_and(|(a, b)| a.name == b.name)
                };
                match (
                    groups.iter_mut().find(is_own),
                    array.filter(|own| is_summed(own)),
                ) {
                    (Some(_), Some(_)) => {}
                    (Some(group), None) => group.1.push(column.clone()),
                    (None, None) => groups.push((array, vec![column.clone()])),
                    (None, Some(summed)) => {
                        let totals = Chain::all(summed).into_iter().map(|own| own.total);
                        groups.push((array, totals.collect()));
                    }
                }
            }
            Vec::from_iter(groups.into_iter().map(|group| group.1))
        };
        match grouped(&|array| self.is_long(array)) {
            groups if groups.iter().map(Vec::len).sum::<usize>() <= most => groups,
            _ => grouped(&|_| true),
        }
    }
}

fn add_total(table: &mut Table, rows: &[usize], chain: &Chain<'_>, statistic: Option<Statistic>) {
    let mut sums = vec![0.0; rows.len()];
    for name in chain.names() {
        let Some(values) = table.get(statistic.map_or(name.into(), |own| own.of(name))) else {
            return;
        };
        (sums.iter_mut().zip(rows)).for_each(|(sum, &row)| *sum += values.numbers[row]);
    }
    let total = statistic.map_or(chain.total.clone(), |own| own.column(&chain.total));
    let at = (table.schema.columns.iter()).position(|column| column.name == total.name);
    let at = at.unwrap_or_else(|| {
        table
            .values
            .push(Values::new(vec![f64::NAN; table.rows()], Vec::new()));
        table.schema.columns.push(total);
        table.values.len() - 1
    });
    (rows.iter().zip(sums)).for_each(|(&row, sum)| table.values[at].numbers[row] = sum);
}
