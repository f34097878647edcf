//! The table of `heapglass compare`.

use std::io::{self, Write};

use heapglass_present::compare::Row;

use crate::account::print_table;

/// The JSON's keys, which are the CSV's header too.
const COLUMNS: [&str; 10] = [
    "collector",
    "android",
    "cycles",
    "pauses",
    "longest_pause_us",
    "objects_scanned",
    "bytes_copied",
    "peak_footprint",
    "floating_garbage",
    "result",
];

/// No cell holds a user's text, so none needs quoting.
fn cells(row: &Row) -> Vec<String> {
    let numbers = [
        row.cycles as u64,
        row.pauses as u64,
        row.longest_pause_us,
        row.objects_scanned,
        row.bytes_copied,
        row.peak_footprint,
        row.floating_garbage,
    ];
    let result =
        row.error.as_ref().map_or("ok".into(), |error| format!("failed at line {}", error.line));
    [row.collector.into(), row.android.into()]
        .into_iter()
        .chain(numbers.map(|it| it.to_string()))
        .chain([result])
        .collect()
}

pub fn print_csv(out: &mut impl Write, rows: &[Row]) -> io::Result<()> {
    writeln!(out, "{}", COLUMNS.join(","))?;
    rows.iter().try_for_each(|row| writeln!(out, "{}", cells(row).join(",")))
}

pub fn print(out: &mut impl Write, rows: &[Row]) -> io::Result<()> {
    let header = COLUMNS.map(|it| it.replace("_us", " µs").replace('_', " ")).into();
    print_table(out, &[header].into_iter().chain(rows.iter().map(cells)).collect::<Vec<_>>())?;
    writeln!(out, "Sizes are in bytes. Pauses are modelled, at 1 µs a step.")?;
    let mut failures = rows.iter().filter_map(|row| Some((row.collector, row.error.as_ref()?)));
    failures.try_for_each(|(collector, error)| {
        writeln!(out, "{collector}, line {}: {}", error.line, error.message)
    })
}
