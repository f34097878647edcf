//! `heapglass bench`.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use heapglass_bench::{BenchError, Measurement, Settings, Spread, Workload};
use heapglass_gc::CollectorType;

use crate::diagnostic::printable;
use crate::print_json;

#[derive(Args, Clone)]
#[command(
    after_help = "Exit codes:\n  0  it ran\n  1  the heap is too small for it\n  2  the input is wrong"
)]
pub struct Arguments {
    #[arg(value_parser = workloads())]
    workload: Workload,
    #[arg(long, help = crate::collector_help("The collector"), value_name = "NAME", default_value = "gencc")]
    collector: String,
    #[arg(long, help = android_help(), value_name = "VERSION")]
    android: Option<String>,
    /// The heap's limit, such as 64m [default: enough for the workload's usual size]
    #[arg(long, value_name = "SIZE")]
    heap: Option<String>,
    /// Threads that mark, where the collector can use several
    #[arg(long, value_name = "N", default_value_t = 1)]
    markers: usize,
    /// Of the kept tree in binary-trees [default: 18] and gcbench [default: 16]
    #[arg(long, value_name = "N")]
    depth: Option<u32>,
    /// Entries in splay [default: 8000]; live nodes in the rest [default: 4194304]
    #[arg(long, value_name = "N")]
    nodes: Option<u32>,
    /// Mark with a bare loop and no collector, as the floor for mark-tree and mark-graph
    #[arg(long, conflicts_with_all = ["collector", "android", "heap", "markers"])]
    bare: bool,
    /// Print the measurement as JSON
    #[arg(long)]
    json: bool,
}

fn workloads() -> impl TypedValueParser<Value = Workload> {
    let named = |name: String| Workload::NAMES.iter().find(|it| it.0 == name).map(|it| it.1);
    PossibleValuesParser::new(Workload::NAMES.map(|it| it.0))
        .try_map(move |name| named(name).ok_or("there is no such workload"))
}

pub fn run(out: &mut impl Write, arguments: &Arguments) -> ExitCode {
    let Arguments { workload, collector, android, heap, markers, depth, nodes, bare, json } =
        arguments.clone();
    let settings = Settings { workload, collector, android, heap, markers, depth, nodes, bare };
    let printed = match heapglass_bench::run(&settings) {
        Ok(measurement) if json => print_json(out, &measurement),
        Ok(measurement) => print(out, &measurement),
        Err(error) => {
            eprintln!("error: {}", printable(&error.to_string()));
            return ExitCode::from(if matches!(error, BenchError::OutOfMemory(_)) { 1 } else { 2 });
        }
    };
    printed.and_then(|()| out.flush()).map_or(ExitCode::from(2), |()| ExitCode::SUCCESS)
}

fn print(out: &mut impl Write, it: &Measurement) -> io::Result<()> {
    let (workload, mib) = (it.workload.name(), |bytes: u64| bytes as f64 / f64::from(1 << 20));
    let runtime = it.collector.zip(it.android).map_or("the bare loop".into(), |(name, android)| {
        format!("{name}, Android {android}, {} MiB", mib(it.heap_bytes))
    });
    writeln!(out, "{workload} on {runtime}\ncheck    {}\ntime     {:.3} ms", it.check, it.time_ms)?;
    if it.collector.is_none() {
        return Ok(());
    }
    for (name, spread) in [("cycles", &it.cycles), ("pauses", &it.pauses)] {
        let Spread { count, median_ms, max_ms, total_ms } = spread;
        writeln!(
            out,
            "{name}   {count}: median {median_ms:.3} ms, longest {max_ms:.3} ms, total {total_ms:.3} ms"
        )?;
    }
    let [tables, marking, allocating] =
        [it.side_table_bytes, it.mark_stack_bytes, it.allocation_stack_bytes].map(mib);
    writeln!(
        out,
        "memory   bitmaps and cards {tables:.2} MiB, mark stacks {marking:.2} MiB, \
         allocation stacks {allocating:.2} MiB"
    )
}

fn android_help() -> String {
    let versions = BTreeSet::from_iter(CollectorType::all().flat_map(CollectorType::versions));
    let mut names = Vec::from_iter(versions.into_iter().map(|it| it.name()));
    names.dedup();
    format!("One of {} [default: the collector's first]", names.join(", "))
}
