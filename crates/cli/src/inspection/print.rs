//! An inspection for people. Whatever comes from the dump goes through `line`.

use std::collections::BTreeMap;
use std::io::{self, Write};

use heapglass_dump::report::{
    ClassRow, CycleReport, Listing, ObjectReport, ObjectRow, Path, Summary, Tally,
};

use super::Inspection;
use crate::diagnostic::printable;

fn line(out: &mut impl Write, text: impl AsRef<str>) -> io::Result<()> {
    writeln!(out, "{}", printable(text.as_ref()))
}

fn heading(out: &mut impl Write, text: impl AsRef<str>) -> io::Result<()> {
    writeln!(out)?;
    line(out, text)
}

fn list<T>(
    out: &mut impl Write,
    title: &str,
    listing: &Listing<T>,
    row: impl Fn(&T) -> String,
) -> io::Result<()> {
    if listing.total > 0 {
        heading(out, title)?;
    }
    listing.items.iter().try_for_each(|item| line(out, format!("  {}", row(item))))?;
    match listing.total - listing.items.len() {
        0 => Ok(()),
        more => line(out, format!("  and {more} more; --limit shows them")),
    }
}

fn tally(Tally { objects, bytes }: Tally) -> String {
    format!("{objects} object{}, {bytes} bytes", if objects == 1 { "" } else { "s" })
}

fn counts(counts: &BTreeMap<&str, u32>) -> String {
    let each: Vec<_> = counts.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
    if each.is_empty() { "none".into() } else { each.join(", ") }
}

fn label(object: &ObjectRow) -> String {
    let name = match (object.kind, object.length) {
        ("class", _) => format!("class {}", object.class),
        (_, Some(length)) => object.class.replacen("[]", &format!("[{length}]"), 1),
        _ => object.class.clone(),
    };
    let text = object.text.as_ref().map(|text| format!(" {text:?}")).unwrap_or_default();
    format!("{} {name}{text}", object.id)
}

fn retainers(out: &mut impl Write, title: &str, objects: &Listing<ObjectRow>) -> io::Result<()> {
    list(out, &format!("{title} (retained bytes, retained objects, heap)"), objects, |it| {
        format!("{:>10} {:>9}  {:6} {}", it.retained.bytes, it.retained.objects, it.heap, label(it))
    })
}

pub(super) fn inspection(out: &mut impl Write, inspection: &Inspection) -> io::Result<()> {
    let Inspection { cycles, histogram, search, object, .. } = inspection;
    summary(out, &inspection.summary, inspection.reachable)?;
    let has_cuts = !inspection.summary.cuts.is_empty();
    cycles.iter().try_for_each(|report| cycle(out, report, has_cuts))?;
    if cycles.is_empty() && search.is_none() && object.is_none() {
        list(out, "Classes (objects, bytes, retained bytes)", histogram, |it| {
            let retained = it.retained_bytes.unwrap_or(0);
            format!("{:>9} {:>10} {retained:>10}  {}", it.objects, it.bytes, it.class)
        })?;
        retainers(out, "Biggest retainers", &inspection.retainers)?;
    }
    match search {
        Some(Listing { total: 0, .. }) => heading(out, "The search finds nothing.")?,
        Some(found) => retainers(out, "Found", found)?,
        None => {}
    }
    if let count @ 1.. = inspection.found_in_other_heaps {
        writeln!(out, "  --heap hides {count} more, in the other heaps")?;
    }
    object.iter().try_for_each(|report| one_object(out, report))
}

fn summary(out: &mut impl Write, summary: &Summary, reachable: u32) -> io::Result<()> {
    let Summary { version, id_size, objects, irregular, .. } = summary;
    let Summary { classes, instances, object_arrays, primitive_arrays, .. } = summary;
    writeln!(out, "hprof {version}, {id_size}-byte ids: {objects} objects, {reachable} reachable")?;
    writeln!(
        out,
        "{classes} classes, {instances} instances, {object_arrays} object arrays, \
         {primitive_arrays} primitive arrays"
    )?;
    for (count, what) in [
        (irregular.roots_without_object, "roots name no object, and are left out"),
        (irregular.repeated_objects, "objects repeat an id, and are left out"),
        (
            irregular.instances_without_class,
            "instances have no class, so their references are unknown",
        ),
    ] {
        if count > 0 {
            writeln!(out, "{count} {what}")?;
        }
    }
    let is_changed = summary.heaps.values().map(|it| it.objects).sum::<u32>() < *objects;
    heading(out, if is_changed || !summary.cuts.is_empty() { "Heap, afterwards" } else { "Heap" })?;
    let heaps = summary.heaps.iter().map(|(&name, &size)| (name, tally(size)));
    heaps
        .chain([
            ("strongly reachable", tally(summary.strongly_reachable)),
            ("roots", counts(&summary.roots)),
            ("references", counts(&summary.references)),
        ])
        .try_for_each(|(name, value)| writeln!(out, "  {name:19} {value}"))
}

fn cycle(out: &mut impl Write, report: &CycleReport, has_cuts: bool) -> io::Result<()> {
    let CycleReport { number, collector, gc_type, moved, cleared, finalized, .. } = report;
    heading(out, format!("Cycle {number}, {collector} {gc_type}: freed {}", tally(report.freed)))?;
    if has_cuts {
        effect_of_cuts(out, report)?;
    }
    writeln!(out, "  {}", report.log)?;
    writeln!(
        out,
        "  moved {moved}; cleared {} soft, {} weak and {} phantom references; kept {finalized} for finalizers",
        cleared.soft, cleared.weak, cleared.phantom
    )?;
    if report.garbage_left.objects > 0 {
        let (left, in_zygote) = (tally(report.garbage_left), report.garbage_left_in_zygote.objects);
        writeln!(out, "  left, though not strongly reachable: {left} ({in_zygote} in the zygote)")?;
    }
    let row = |it: &ClassRow| format!("{:>9} {:>10}  {}", it.objects, it.bytes, it.class);
    list(out, "Freed by the cuts (objects, bytes)", &report.freed_by_cuts_classes, row)?;
    let title = if has_cuts { "Freed in all" } else { "Freed" };
    list(out, &format!("{title} (objects, bytes)"), &report.freed_classes, row)
}

fn effect_of_cuts(out: &mut impl Write, report: &CycleReport) -> io::Result<()> {
    let for_finalizers = report.cut_garbage_left_for_finalizers;
    writeln!(out, "  freed by the cuts: {}", tally(report.freed_by_cuts))?;
    let advice = format!("; that takes another cycle (--collect={})", report.number + 1);
    let parts = [
        ("not strongly reachable even before them", report.freed - report.freed_by_cuts, ""),
        ("cut loose, but kept for a finalizer", for_finalizers, &advice),
        (
            "cut loose, but spared",
            report.cut_garbage_left - for_finalizers,
            "; by soft references, or by the cycle's scope",
        ),
    ];
    let mut parts = parts.into_iter().filter(|(_, part, _)| part.objects > 0);
    parts.try_for_each(|(name, part, why)| writeln!(out, "  {name}: {}{why}", tally(part)))
}

fn reference(field: &str, strength: &str) -> String {
    let dot = if field.starts_with('[') { "" } else { "." };
    match strength {
        "strong" | "class" => format!("{dot}{field}"),
        _ => format!("{dot}{field} ({strength})"),
    }
}

fn path(out: &mut impl Write, path: &Path) -> io::Result<()> {
    heading(out, "Shortest path")?;
    let roots = path.roots.iter().map(|root| match &root.thread {
        Some(thread) => format!("{} of thread {thread:?}", root.kind),
        None => root.kind.into(),
    });
    let roots = roots.reduce(|all, next| format!("{all}, {next}")).unwrap_or("image space".into());
    line(out, format!("  {roots} -> {}", label(&path.start)))?;
    let mut next = 1;
    for step in &path.steps {
        if step.number > next {
            writeln!(out, "  ... {} more; --limit shows them", step.number - next)?;
        }
        let via = reference(&step.edge.field, step.edge.strength);
        line(out, format!("  {via} -> {}", label(&step.edge.object)))?;
        next = step.number + 1;
    }
    Ok(())
}

fn one_object(out: &mut impl Write, report: &ObjectReport) -> io::Result<()> {
    let ObjectRow { heap, bytes, retained, .. } = report.row;
    heading(out, label(&report.row))?;
    let state = report.state.replace('_', " ");
    writeln!(out, "  {state}; {heap} heap; {bytes} bytes; retains {}", tally(retained))?;
    report
        .dominator
        .iter()
        .try_for_each(|it| line(out, format!("  dominated by {}", label(it))))?;
    report.path.iter().try_for_each(|it| path(out, it))?;
    retainers(out, "Dominates", &report.dominates)?;
    list(out, "Fields", &report.fields, |it| {
        let value = it.object.as_ref().map(label).or(it.value.clone()).unwrap_or_default();
        format!("{} = {value}", reference(&it.field, it.strength.unwrap_or("strong")))
    })?;
    list(out, "Referrers", &report.referrers, |it| {
        format!("{} {}", label(&it.object), reference(&it.field, it.strength))
    })
}
