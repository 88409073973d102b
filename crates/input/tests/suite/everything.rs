//! What must hold for any bytes at all. The fuzzer uses it too.

use limiar_input::{Field, InputOptions, Table, TableOptions};

/// More than any table of the tests has. A fuzzed one may have thousands.
const MOST_COLUMNS: usize = 32;

/// Asks for everything. What is given must be finite and complete.
pub fn read_everything(bytes: &[u8]) {
    let options = TableOptions::default();
    if let Ok(field) = Field::read(bytes, &options, "f", [2, 2]) {
        assert!(field.values.len() == 4 && field.values.iter().all(|x| x.is_finite()));
    }
    let Ok(table) = Table::read(bytes, &options) else {
        return;
    };
    for column in table.columns().take(MOST_COLUMNS) {
        for values in [column.numbers(), column.times().map(|times| times.values)]
            .into_iter()
            .flatten()
        {
            assert!(
                values.len() == table.row_count() && values.iter().flatten().all(|x| x.is_finite())
            );
        }
        for readings in
            (table.readings("", &[column.name()], &InputOptions::default())).unwrap_or_default()
        {
            let series = readings.series;
            assert!(series.times.is_sorted_by(|a, b| a < b) && series.values[0].is_finite());
        }
        if let Ok(series) = table.series(column.name(), "prey", &[]) {
            assert!(!series.observations.is_empty());
        }
    }
}
