//! The readable account of a run.

use std::io::{self, Write};

use heapglass_present::report::{ObjectState, State};
use heapglass_present::{narration, report};
use heapglass_scenario::Run;
use unicode_width::UnicodeWidthStr;

/// Beyond these, `--json` is the better tool.
const NAMES_SHOWN: usize = 20;
const CYCLES_SHOWN: usize = 50;
const OBJECTS_SHOWN: usize = 100;

pub fn print_steps(out: &mut impl Write, run: &mut Run) -> io::Result<()> {
    writeln!(out, " step  line  thread")?;
    while run.advance() {
        writeln!(
            out,
            "{:>5} {:>5}  {}  {}",
            run.step(),
            run.line(),
            padded(&run.actor(), 8),
            narration(run).en
        )?;
    }
    writeln!(out)
}

pub fn print(out: &mut impl Write, run: &Run) -> io::Result<()> {
    let state = &report::state(run);
    for (cycle, number) in state.cycles.iter().zip(1..).take(CYCLES_SHOWN) {
        let pauses = if cycle.pauses == 1 { "pause" } else { "pauses" };
        writeln!(
            out,
            "Cycle {number}: {} {}, {} {pauses}",
            cycle.collector, cycle.gc_type, cycle.pauses
        )?;
        for (verb, names) in
            [("scanned", &cycle.scanned), ("moved", &cycle.moved), ("freed", &cycle.freed)]
        {
            if !names.is_empty() {
                writeln!(out, "  {verb:<8} {}", listed(names.iter().cloned(), " "))?;
            }
        }
        if cycle.slow_paths > 0 {
            writeln!(out, "  barrier  slow paths: {}", cycle.slow_paths)?;
        }
        writeln!(out, "  logcat   {}\n", cycle.log)?;
    }
    print_rest(out, state.cycles.len(), CYCLES_SHOWN, "cycles")?;
    print_objects(out, state)?;
    for (what, names) in [("Enqueued", &state.enqueued), ("Finalized", &state.finalized)] {
        if !names.is_empty() {
            writeln!(out, "{what}: {}", listed(names.iter().cloned(), " "))?;
        }
    }
    if let Some(allocations) = &state.allocations {
        writeln!(out, "Tracked: {} allocations, {} bytes", allocations.objects, allocations.bytes)?;
    }
    for violation in state.violations.iter().take(NAMES_SHOWN) {
        writeln!(out, "Invariant broken at line {}: {}", violation.line, violation.message)?;
    }
    state.losses.iter().take(NAMES_SHOWN).try_for_each(|loss| writeln!(out, "{}", loss.message))?;
    match (&state.error, run.step(), run.expectations_checked()) {
        (Some(_), ..) => Ok(()),
        (None, 0, _) => writeln!(out, "There was nothing to run. Start with `new A`."),
        (None, _, 0) => writeln!(out, "It ran to its end, and checked no expectation."),
        (None, ..) => writeln!(out, "All held."),
    }
}

fn print_objects(out: &mut impl Write, state: &State) -> io::Result<()> {
    let row = |(name, object): (&String, &ObjectState)| {
        let (fate, details) = match object {
            ObjectState::Freed => ("freed", Vec::new()),
            ObjectState::Live { address, size, space, card, refs, .. } => {
                let refs =
                    listed(refs.iter().map(|(field, target)| format!("{field} -> {target}")), ", ");
                (
                    "live",
                    vec![
                        space.to_string(),
                        format!("{address:#x}"),
                        size.to_string(),
                        card.to_string(),
                        refs,
                    ],
                )
            }
        };
        let fate = if state.lost.contains(name) { "LOST" } else { fate };
        [name.clone(), fate.into()].into_iter().chain(details).collect()
    };
    let header =
        ["object", "state", "space", "address", "bytes", "card", "references"].map(String::from);
    let rows: Vec<Vec<String>> = [header.into()]
        .into_iter()
        .chain(state.objects.iter().take(OBJECTS_SHOWN).map(row))
        .collect();
    if rows.len() == 1 {
        return Ok(());
    }
    print_table(out, &rows)?;
    print_rest(out, state.objects.len(), OBJECTS_SHOWN, "objects")
}

pub fn print_table(out: &mut impl Write, rows: &[Vec<String>]) -> io::Result<()> {
    let width = |column: usize| {
        rows.iter().filter_map(|row| Some(row.get(column)?.width())).max().unwrap_or(0)
    };
    for row in rows {
        let cells: Vec<_> =
            row.iter().enumerate().map(|(column, cell)| padded(cell, width(column))).collect();
        writeln!(out, "{}", cells.join("  ").trim_end())?;
    }
    writeln!(out)
}

fn print_rest(out: &mut impl Write, total: usize, shown: usize, things: &str) -> io::Result<()> {
    match total.saturating_sub(shown) {
        0 => Ok(()),
        rest => writeln!(out, "… and {rest} more {things}; --json has them all.\n"),
    }
}

fn listed(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let rest = items.len().saturating_sub(NAMES_SHOWN);
    let more = (rest > 0).then(|| format!("… and {rest} more"));
    items.take(NAMES_SHOWN).chain(more).collect::<Vec<_>>().join(separator)
}

/// By terminal columns, of which a Chinese character takes two.
fn padded(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}
