//! `heapglass inspect`.

mod print;

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use heapglass_dump::report::{ClassRow, CycleReport, Listing, ObjectReport, ObjectRow, Summary};
use heapglass_dump::{CollectorType, Cut, Dump, GcType, HeapId, MAX_FILE_BYTES, ObjectId, Source};
use serde::Serialize;

use crate::{diagnostic, source};

#[derive(Args)]
#[command(after_help = "Cuts come first, then the cycles, and then everything is reported.\n\
                        An ID is hex after 0x, or decimal.")]
pub struct Arguments {
    /// An hprof file, plain or gzipped, or - for standard input
    file: PathBuf,
    /// Show this object: its path from a root, what it retains, its fields and its referrers
    #[arg(long, value_name = "ID", value_parser = id)]
    object: Option<ObjectId>,
    /// Find objects by a part of their class's name, or by id
    #[arg(long, value_name = "TEXT")]
    search: Option<String>,
    /// List only objects of this heap: image, zygote or app
    #[arg(long, value_name = "NAME", value_parser = heap)]
    heap: Option<HeapId>,
    /// The most rows in each list
    #[arg(long, value_name = "N", default_value_t = 20)]
    limit: usize,
    /// Set a reference to null: ID.FIELD or ID[INDEX]
    #[arg(long, value_name = "REFERENCE", value_parser = reference)]
    cut: Vec<Cut>,
    /// Remove the roots that hold this object
    #[arg(long, value_name = "ID", value_parser = id)]
    cut_root: Vec<ObjectId>,
    /// Remove its roots, and every strong reference to it from outside its retained set
    #[arg(long, value_name = "ID", value_parser = id)]
    cut_off: Vec<ObjectId>,
    /// Run a cycle, or N of them, and say what each freed
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1",
          value_parser = clap::value_parser!(u8).range(1..=100))]
    collect: Option<u8>,
    #[arg(long, help = crate::collector_help("Whose heap to load"), value_name = "NAME", default_value = "cms", value_parser = crate::collector)]
    collector: CollectorType,
    /// The cycles' type: sticky, partial or full
    #[arg(long = "type", value_name = "TYPE", default_value = "full", value_parser = gc_type,
          requires = "collect")]
    gc_type: GcType,
    /// Have the cycles clear soft references, as before an OutOfMemoryError
    #[arg(long, requires = "collect")]
    clear_soft: bool,
    /// Print everything as JSON
    #[arg(long)]
    json: bool,
}

fn id(text: &str) -> Result<ObjectId, String> {
    text.parse().map_err(|problem: heapglass_dump::Text| problem.en)
}

fn heap(name: &str) -> Result<HeapId, &'static str> {
    HeapId::ALL.into_iter().find(|it| it.name() == name).ok_or("Use image, zygote or app.")
}

fn gc_type(name: &str) -> Result<GcType, &'static str> {
    GcType::ALL.into_iter().find(|it| it.name() == name).ok_or("Use sticky, partial or full.")
}

fn reference(text: &str) -> Result<Cut, String> {
    let at = text.find(['.', '[']).ok_or("Write ID.FIELD or ID[INDEX].")?;
    let field = text[at..].strip_prefix('.').unwrap_or(&text[at..]).into();
    Ok(Cut::Reference { holder: id(&text[..at])?, field })
}

struct OnDisk<'a>(&'a Path, u64);

impl Source for OnDisk<'_> {
    fn open(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(File::open(self.0)?))
    }

    fn size(&self) -> u64 {
        self.1
    }
}

/// A dump is read twice, so what comes through a pipe has to be kept.
fn open(path: &Path) -> io::Result<Box<dyn Source + '_>> {
    let mut pipe: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        let file = File::open(path)?;
        match file.metadata()? {
            about if about.is_file() => return Ok(Box::new(OnDisk(path, about.len()))),
            _ => Box::new(file),
        }
    };
    let mut bytes = Vec::new();
    pipe.by_ref().take(4096).read_to_end(&mut bytes)?;
    // Anything else is refused by its start, and may have no end.
    if bytes.starts_with(b"JAVA PROFILE") || bytes.starts_with(&[0x1F, 0x8B]) {
        pipe.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
    }
    Ok(Box::new(bytes))
}

#[derive(Serialize)]
struct Inspection {
    #[serde(flatten)]
    summary: Summary,
    /// Before any cut.
    reachable: u32,
    cycles: Vec<CycleReport>,
    histogram: Listing<ClassRow>,
    retainers: Listing<ObjectRow>,
    search: Option<Listing<ObjectRow>>,
    /// How many more objects the search would find without `--heap`.
    #[serde(skip)]
    found_in_other_heaps: usize,
    object: Option<ObjectReport>,
}

fn inspect(arguments: &Arguments, source: &dyn Source) -> Result<Inspection, heapglass_dump::Text> {
    let &Arguments { heap, limit, gc_type, clear_soft, .. } = arguments;
    let mut dump = Dump::load(source, arguments.collector)?;
    let reachable = dump.count_reachable_by_fields();
    let roots = arguments.cut_root.iter().map(|&object| Cut::Root { object });
    let objects = arguments.cut_off.iter().map(|&object| Cut::Object { object });
    for cut in arguments.cut.iter().cloned().chain(roots).chain(objects) {
        dump.cut(cut)?;
    }
    let cycles = 0..arguments.collect.unwrap_or(0);
    let cycles = cycles.map(|_| dump.collect(gc_type, clear_soft, limit)).collect();
    let query = arguments.search.as_ref();
    Ok(Inspection {
        cycles,
        reachable,
        summary: dump.summary(),
        histogram: dump.histogram(heap, limit),
        retainers: dump.retainers(heap, limit),
        search: query.map(|query| dump.search(query, heap, limit)),
        found_in_other_heaps: query.map_or(0, |query| dump.count_in_other_heaps(query, heap)),
        object: arguments.object.map(|id| dump.object(id, limit)).transpose()?,
    })
}

pub fn run(out: &mut impl Write, arguments: &Arguments) -> ExitCode {
    let name = source::display_name(&arguments.file);
    let inspection = open(&arguments.file)
        .map_err(|error| format!("Cannot read {name}: {error}."))
        .and_then(|file| inspect(arguments, &*file).map_err(|it| format!("{name}: {}", it.en)));
    let printed = match (&inspection, arguments.json) {
        (Ok(inspection), true) => crate::print_json(out, inspection),
        (Ok(inspection), false) => print::inspection(out, inspection),
        (Err(message), true) => {
            crate::print_json(out, &serde_json::json!({ "error": { "message": message } }))
        }
        (Err(_), false) => Ok(()),
    };
    let unwritten = printed.and_then(|()| out.flush()).err();
    let unwritten = unwritten.filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
    match inspection.err().or(unwritten.map(|error| format!("Cannot write the output: {error}."))) {
        Some(message) => {
            diagnostic::print(&source::refusal(diagnostic::printable(&message)), &name, None);
            ExitCode::from(2)
        }
        None => ExitCode::SUCCESS,
    }
}
