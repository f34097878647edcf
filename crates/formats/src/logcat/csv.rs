//! Events as CSV.

use std::fmt::{Display, Write};

use super::Log;

const HEADER: &str = "line,time,elapsed_us,process,pid,tid,name,kind,cause,collector,freed_objects,\
    freed_bytes,los_freed_objects,los_freed_bytes,percent_free,used_bytes,footprint_bytes,pauses_us,\
    total_us,blocked_us,requested_bytes,text\n";

impl Log {
    pub fn csv(&self) -> String {
        let mut csv = String::from(HEADER);
        for (event, origin) in self.events.iter().zip(&self.origins) {
            let (process, row) = (&self.processes[origin.process], &mut csv);
            number(row, Some(origin.line));
            text(row, origin.time.as_deref());
            number(row, origin.elapsed_us);
            number(row, Some(origin.process));
            number(row, process.pid);
            number(row, origin.tid);
            text(row, process.name.as_deref());
            number(row, Some(event.kind.name()));
            text(row, event.cause.as_deref());
            text(row, event.collector.as_deref());
            for figure in [
                event.freed_objects,
                event.freed_bytes,
                event.los_freed_objects,
                event.los_freed_bytes,
                event.percent_free,
                event.used_bytes,
                event.footprint_bytes,
            ] {
                number(row, figure);
            }
            number(
                row,
                Some(event.pauses_us.iter().map(i64::to_string).collect::<Vec<_>>().join(" ")),
            );
            for figure in [event.total_us, event.blocked_us, event.requested_bytes] {
                number(row, figure);
            }
            text(row, Some(&origin.text));
            row.pop();
            row.push('\n');
        }
        csv
    }
}

/// A cell that holds none of the user's text.
fn number(row: &mut String, value: Option<impl Display>) {
    if let Some(value) = value {
        write!(row, "{value}").expect("a string takes anything");
    }
    row.push(',');
}

/// An apostrophe goes before whatever would start a formula. A spreadsheet that splits at
/// semicolons ignores these quotes, so a cell may begin after each of those too.
fn text(row: &mut String, value: Option<&str>) {
    if let Some(value) = value {
        row.push('"');
        let mut may_begin_cell = true;
        for letter in value.chars() {
            if may_begin_cell && matches!(letter, '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠')
            {
                row.push('\'');
            }
            if letter == '"' {
                row.push('"');
            }
            row.push(letter);
            may_begin_cell = letter == ';' || may_begin_cell && matches!(letter, ' ' | '"');
        }
        row.push('"');
    }
    row.push(',');
}
