//! Runtime flags, as Android spells them.

use heapglass_gc::CollectorType;
use heapglass_heap::{Android, HeapConfig, LargeObjectSpace};

use crate::{HeapTask, RuntimeOptions};

/// What a flag starts with, and the first runtime to have it. Its value follows at once.
pub const FLAGS: [(&str, Android); 22] = [
    ("-Xms", Android::Dalvik),
    ("-Xmx", Android::Dalvik),
    ("-XX:HeapGrowthLimit=", Android::Dalvik),
    ("-XX:HeapMinFree=", Android::Dalvik),
    ("-XX:HeapMaxFree=", Android::Dalvik),
    ("-XX:HeapTargetUtilization=", Android::Dalvik),
    ("-XX:LowMemoryMode", Android::Dalvik),
    ("-XX:+DisableExplicitGC", Android::Dalvik),
    ("-Xgc:", Android::Dalvik),
    ("-XX:ParallelGCThreads=", Android::KitKat),
    ("-XX:ConcGCThreads=", Android::KitKat),
    ("-XX:UseTLAB", Android::Nougat),
    ("-XX:LargeObjectSpace=", Android::Nougat),
    ("-XX:LargeObjectThreshold=", Android::Nougat),
    ("-XX:NonMovingSpaceCapacity=", Android::Nougat),
    ("-XX:LongPauseLogThreshold=", Android::Nougat),
    ("-XX:LongGCLogThreshold=", Android::Nougat),
    ("-XX:ForegroundHeapGrowthMultiplier=", Android::Nougat),
    ("-XX:FinalizerTimeoutMs=", Android::UpsideDownCake),
    ("-XX:BackgroundGC=", Android::Nougat),
    ("-XX:EnableHSpaceCompactForOOM", Android::Nougat),
    ("-XX:DisableHSpaceCompactForOOM", Android::Nougat),
];

/// What an editor offers: the start of each flag, and the `-Xgc:` options that choose no collector.
pub fn completions() -> Vec<&'static str> {
    let options = ["-Xgc:preverify", "-Xgc:postverify", "-Xgc:noprecise", "-Xgc:generational_cmc"];
    FLAGS.iter().map(|it| it.0).filter(|&it| it != "-Xgc:").chain(options).collect()
}

#[derive(Clone, Debug, PartialEq)]
pub enum FlagError {
    Unknown,
    /// Not digits and at most one of k, m and g, or not a non-zero multiple of 1024.
    NotASize,
    AboveMaximumSize,
    /// Dalvik's has a least value, in MiB.
    BelowMinimumSize(u32),
    /// It is no number from the one to the other.
    NotInRange(f64, f64),
    /// The values that it takes.
    NotOneOf(Vec<&'static str>),
    NotInThisRuntime,
}

/// What follows `name`, if the flag starts with it. Unlike Android, this ignores letter case.
pub fn value_of<'a>(flag: &'a str, name: &str) -> Option<&'a str> {
    let (start, value) = flag.split_at_checked(name.len())?;
    start.eq_ignore_ascii_case(name).then_some(value)
}

pub fn apply(options: &mut RuntimeOptions, flag: &str) -> Result<(), FlagError> {
    let named = FLAGS.iter().find_map(|&(name, since)| Some((name, since, value_of(flag, name)?)));
    let (name, since, value) = named.ok_or(FlagError::Unknown)?;
    if options.android < since {
        return Err(FlagError::NotInThisRuntime);
    }
    let switch = || value.is_empty().then_some(true).ok_or(FlagError::Unknown);
    let version = options.version();
    let heap_size = |least_mib: u32| match size(value)? {
        bytes if version.has_dalvik_flags && bytes < least_mib << 20 => {
            Err(FlagError::BelowMinimumSize(least_mib))
        }
        bytes => Ok(bytes),
    };
    let real = |least, most| {
        decimal(value)
            .filter(|it| (least..=most).contains(it))
            .ok_or(FlagError::NotInRange(least, most))
    };
    let whole = |most: u32| {
        value
            .parse()
            .ok()
            .filter(|&it: &u32| it <= most)
            .ok_or(FlagError::NotInRange(0.0, most.into()))
    };
    let nanoseconds = || whole(u32::MAX).map(|milliseconds| u64::from(milliseconds) * 1_000_000);
    match name {
        "-Xms" => options.initial_size = Some(heap_size(1)?),
        "-Xmx" => options.capacity = heap_size(2)?,
        "-XX:HeapGrowthLimit=" => options.growth_limit = Some(size(value)?),
        "-XX:HeapMinFree=" => options.min_free = size(value)?,
        "-XX:HeapMaxFree=" => options.max_free = size(value)?,
        "-XX:HeapTargetUtilization=" => options.target_utilization = real(0.1, 0.9)?,
        "-XX:ForegroundHeapGrowthMultiplier=" => {
            let rule = version.foreground_multiplier.ok_or(FlagError::NotInThisRuntime)?;
            options.foreground_multiplier = Some(real(0.1, rule.most)?);
        }
        "-XX:+DisableExplicitGC" => options.ignores_explicit_gc = switch()?,
        "-XX:LargeObjectThreshold=" => {
            options.large_object_threshold = whole(u32::MAX).or_else(|_| size(value))?
        }
        "-XX:NonMovingSpaceCapacity=" => options.non_moving_capacity = size(value)?,
        "-XX:LongPauseLogThreshold=" => options.long_pause = nanoseconds()?,
        "-XX:LongGCLogThreshold=" => options.long_gc = nanoseconds()?,
        "-XX:FinalizerTimeoutMs=" => options.finalizer_timeout = nanoseconds()?,
        "-XX:LowMemoryMode" => options.low_memory_mode = switch()?,
        "-XX:EnableHSpaceCompactForOOM" => options.compacts_before_oom = switch()?,
        "-XX:DisableHSpaceCompactForOOM" => options.compacts_before_oom = !switch()?,
        "-XX:UseTLAB" => {
            options.use_tlab =
                switch().or_else(|_| one_of(value, [("=true", true), ("=false", false)]))?
        }
        "-XX:LargeObjectSpace=" => {
            use LargeObjectSpace::*;
            options.large_objects =
                one_of(value, [("disabled", Disabled), ("map", Map), ("freelist", FreeList)])?;
        }
        "-XX:BackgroundGC=" => {
            let changes = CollectorType::all()
                .filter(|it| it.spec().is_interchangeable)
                .map(|it| (it.spec().flag_names[0], HeapTask::ChangeCollector(it)));
            let tasks = [("HSpaceCompact", HeapTask::Compact)].into_iter().chain(changes);
            options.background_task = Some(one_of(value, tasks)?);
        }
        "-Xgc:" => value.split(',').try_for_each(|option| apply_gc_option(options, option))?,
        // Both count the threads that help the collecting one.
        _ => options.markers = whole(RuntimeOptions::MAX_MARKERS as u32 - 1)? as usize + 1,
    }
    Ok(())
}

fn collector_for_option(option: &str) -> Option<CollectorType> {
    CollectorType::all()
        .find(|it| it.spec().flag_names.iter().any(|name| name.eq_ignore_ascii_case(option)))
}

/// The collector that an `-Xgc:` flag names. The other flags' defaults depend on it.
pub fn chosen_collector(flag: &str) -> Option<CollectorType> {
    value_of(flag, "-Xgc:")?.rsplit(',').find_map(collector_for_option)
}

/// What only all the flags together decide. The error is the start of a flag that is above `-Xmx`.
pub fn finish(options: &mut RuntimeOptions) -> Result<(), &'static str> {
    let is_dalvik = options.version().has_dalvik_flags;
    if is_dalvik {
        options.min_free = options.min_free.max(128 << 10).min(options.max_free);
    }
    match Some(options.capacity) {
        capacity if options.initial_size > capacity => Err("-Xms"),
        capacity if options.growth_limit > capacity && is_dalvik => Err("-XX:HeapGrowthLimit="),
        _ => Ok(()),
    }
}

fn apply_gc_option(options: &mut RuntimeOptions, option: &str) -> Result<(), FlagError> {
    let option = &*option.to_ascii_lowercase();
    if let Some(form) = CollectorType::all().find(|it| it.spec().enabled_by == Some(option)) {
        if form.name() != options.collector.name() {
            return Err(FlagError::NotInThisRuntime);
        }
        options.collector = form;
        return Ok(());
    }
    match option {
        "concurrent" | "noconcurrent" if options.version().has_dalvik_flags => {
            options.starts_concurrent_cycles = option == "concurrent"
        }
        // `chosen_collector` has seen to these.
        _ if collector_for_option(option).is_some() => {}
        "preverify" | "nopreverify" => options.preverify = option == "preverify",
        "postverify" | "nopostverify" => {
            options.postverify = option == "postverify";
            options.verify_heap = options.postverify;
        }
        "precise" | "noprecise" if options.version().has_dalvik_flags => {
            options.conservative_stacks = option == "noprecise"
        }
        "precise" | "noprecise" => return Err(FlagError::NotInThisRuntime),
        _ => {
            let specs = || CollectorType::all().map(CollectorType::spec);
            let mut known = vec![
                "preverify",
                "nopreverify",
                "postverify",
                "nopostverify",
                "precise",
                "noprecise",
            ];
            known.extend(specs().filter_map(|it| it.enabled_by));
            known.extend(specs().filter_map(|it| it.flag_names.first()));
            return Err(FlagError::NotOneOf(known));
        }
    }
    Ok(())
}

fn one_of<T>(
    value: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<T, FlagError> {
    let mut names = Vec::new();
    for (name, choice) in choices {
        if name.eq_ignore_ascii_case(value) {
            return Ok(choice);
        }
        names.push(name);
    }
    Err(FlagError::NotOneOf(names))
}

/// Reads `0.75` or `75e-2`. It is exact up to 15 digits, and ignores any after those. The standard
/// parser has no such limit, but its tables would add 12 KB to every embed's download.
fn decimal(text: &str) -> Option<f64> {
    let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let (fraction, ignored) = fraction.split_at_checked(14).unwrap_or((fraction, ""));
    let digits: u64 = format!("{whole}{fraction}").parse().ok()?;
    let exponent = i32::from(exponent.parse::<i8>().ok()?) - fraction.len() as i32;
    let scale = 10u64.checked_pow(exponent.unsigned_abs())? as f64;
    let value = if exponent < 0 { digits as f64 / scale } else { digits as f64 * scale };
    ignored.bytes().all(|it| it.is_ascii_digit()).then_some(value)
}

/// Digits and at most one of k, m and g.
pub fn size(text: &str) -> Result<u32, FlagError> {
    let digits = text.trim_end_matches(|it: char| !it.is_ascii_digit());
    let shift = match &text[digits.len()..] {
        "" => 0,
        "k" | "K" => 10,
        "m" | "M" => 20,
        "g" | "G" => 30,
        _ => return Err(FlagError::NotASize),
    };
    if digits.is_empty() || !digits.bytes().all(|it| it.is_ascii_digit()) {
        return Err(FlagError::NotASize);
    }
    let bytes = digits.parse::<u32>().ok().and_then(|number| number.checked_mul(1 << shift));
    match bytes.filter(|&bytes| bytes <= HeapConfig::MAX_CAPACITY) {
        None => Err(FlagError::AboveMaximumSize),
        Some(bytes) if bytes == 0 || bytes % 1024 != 0 => Err(FlagError::NotASize),
        Some(bytes) => Ok(bytes),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_read_as_the_standard_parser_reads_them() {
        let thousandths = (0..5000).map(|it| format!("{}.{:03}", it / 1000, it % 1000));
        let others = [
            ".5",
            "2.",
            "+0.6",
            "75e-2",
            "0.1E1",
            "0.750000000000000000000",
            "",
            ".",
            "0,5",
            "1.2.3",
            "1e",
            "0.5f",
            "0.500000000000000x",
        ];
        for text in thousandths.chain(others.map(String::from)) {
            assert_eq!(decimal(&text), text.parse().ok(), "{text}");
        }
    }

    #[test]
    fn sizes_follow_androids_rules() {
        assert_eq!(
            ["4m", "64K", "1g", "2048"].map(size),
            [4 << 20, 64 << 10, 1 << 30, 2048].map(Ok)
        );
        for wrong in ["1.5m", "8mb", "1000", "0", "", "m", "+4m", "-4m", "4兆"] {
            assert_eq!(size(wrong), Err(FlagError::NotASize), "{wrong}");
        }
        for huge in ["2g", "4g", "99999999999999999999k"] {
            assert_eq!(size(huge), Err(FlagError::AboveMaximumSize), "{huge}");
        }
    }
}
