//! Cells go to their columns by name, a slip is loud, and both stores give the same rows.

use limiar_table::{
    Column, CsvFolder, Schema, Statistic, Store, Table, Text, columns, fields, tables,
};

tables!(TRIAL = "trial");

fields! {
    PLOT: Text = "plot";
    SPRAYS: usize = "sprays";
    CLEAN: bool = "clean";
    YIELD: f64 = "yield";
    SEASON: usize = "season", optional = true;
}

const MEAN: Statistic = Statistic("_mean");

fn trial() -> Table {
    let pests = [Column::number("aphids"), Column::number("mites")];
    let means = Statistic::columns(&[MEAN], &pests);
    let mut table = Table::new(Schema::new(TRIAL, columns![PLOT, SPRAYS, ..means, CLEAN]));
    for (plot, sprays) in [("=north", 2), ("=north", 3), ("south", 0), ("west", 1)] {
        let mut row = table.add_row();
        row.set(CLEAN, (sprays > 0).then_some(sprays > 2));
        row.statistic(MEAN, &pests, [0.1 * sprays as f64, f64::INFINITY]);
        row.set(SPRAYS, sprays).set(PLOT, plot);
    }
    table
}

#[test]
fn the_order_of_writing_does_not_matter() {
    let table = trial();
    assert_eq!(table.text(PLOT, 2), Some("south"));
    assert_eq!(table.numbers(SPRAYS), [2.0, 3.0, 0.0, 1.0]);
    assert_eq!(table.read::<f64>("aphids_mean").unwrap()[0], Some(0.2));
    assert_eq!(table.read::<f64>("mites_mean").unwrap(), [None; 4]);
    let clean = [Some(false), Some(true), None, Some(false)];
    assert_eq!(table.read::<bool>("clean").unwrap(), clean);
    assert_eq!(table.number(SEASON, 0), None);
}

#[test]
#[should_panic(expected = "no yield in trial")]
fn reading_a_field_of_another_table_is_loud() {
    trial().number(YIELD, 0);
}

#[test]
#[should_panic(expected = "no yield in trial")]
fn writing_a_field_of_another_table_is_loud() {
    trial().add_row().set(YIELD, 1.0);
}

#[test]
fn memory_and_a_folder_give_the_same_rows() {
    let (table, folder) = (trial(), tempfile::tempdir().unwrap());
    let (path, rows) = (folder.path().to_owned(), Default::default());
    let stores: [&mut dyn Store; 2] = [&mut Vec::new(), &mut CsvFolder { path, rows }];
    for store in stores {
        store.append(&table).unwrap();
        store.append(&table).unwrap();
        assert_eq!(store.rows(TRIAL), 8);
        // The plots are the points 0, 0, 1, 2, 3, 3, 4, 5.
        let thirds = store.read(&table.schema, 1..7, 1, &|_, point| point % 3 == 0);
        let thirds = thirds.unwrap();
        assert_eq!(thirds.numbers(SPRAYS), [3.0, 2.0, 3.0]);
        assert_eq!(thirds.read::<Text>("plot").unwrap(), [Some("=north"); 3]);
    }
}
