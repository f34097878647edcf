//! Runtime flags, as Android spells them.

use heapglass_gc::CollectorType;
use heapglass_heap::{Android, HeapConfig, LargeObjectSpace};

use crate::{HeapTask, RuntimeOptions};

/// What a flag starts with, and the first runtime to have it. Its value follows at once.
pub const FLAGS: [(&str, Android); 15] = [
    ("-Xms", Android::Dalvik),
    ("-Xmx", Android::Dalvik),
    ("-XX:HeapGrowthLimit=", Android::Dalvik),
    ("-XX:HeapMinFree=", Android::Dalvik),
    ("-XX:HeapMaxFree=", Android::Dalvik),
    ("-XX:HeapTargetUtilization=", Android::Dalvik),
    ("-XX:LowMemoryMode", Android::Dalvik),
    ("-Xgc:", Android::Dalvik),
    ("-XX:ParallelGCThreads=", Android::KitKat),
    ("-XX:ConcGCThreads=", Android::KitKat),
    ("-XX:UseTLAB", Android::Nougat),
    ("-XX:LargeObjectSpace=", Android::Nougat),
    ("-XX:BackgroundGC=", Android::Nougat),
    ("-XX:EnableHSpaceCompactForOOM", Android::Nougat),
    ("-XX:DisableHSpaceCompactForOOM", Android::Nougat),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FlagError {
    Unknown,
    /// Not digits and at most one of k, m and g, or not a non-zero multiple of 1024.
    NotASize,
    AboveMaximumSize,
    NotAUtilization,
    NotAThreadCount,
    /// The values that it takes.
    NotOneOf(Vec<&'static str>),
    NotInThisRuntime,
}

pub fn apply(options: &mut RuntimeOptions, flag: &str) -> Result<(), FlagError> {
    let named =
        FLAGS.iter().find_map(|&(name, since)| Some((name, since, flag.strip_prefix(name)?)));
    let (name, since, value) = named.ok_or(FlagError::Unknown)?;
    if options.android < since {
        return Err(FlagError::NotInThisRuntime);
    }
    let switch = || value.is_empty().then_some(true).ok_or(FlagError::Unknown);
    match name {
        "-Xms" => options.initial_size = Some(size(value)?),
        "-Xmx" => options.capacity = size(value)?,
        "-XX:HeapGrowthLimit=" => options.growth_limit = Some(size(value)?),
        "-XX:HeapMinFree=" => options.min_free = size(value)?,
        "-XX:HeapMaxFree=" => options.max_free = size(value)?,
        "-XX:HeapTargetUtilization=" => {
            let utilization = value.parse().ok().filter(|it| (0.1..=0.9).contains(it));
            options.target_utilization = utilization.ok_or(FlagError::NotAUtilization)?;
        }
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
            let [ms, cms, ss] = [
                CollectorType::MarkSweep,
                CollectorType::ConcurrentMarkSweep,
                CollectorType::SemiSpace,
            ]
            .map(HeapTask::ChangeCollector);
            options.background_task = Some(one_of(
                value,
                [("HSpaceCompact", HeapTask::Compact), ("MS", ms), ("CMS", cms), ("SS", ss)],
            )?);
        }
        "-Xgc:" => value.split(',').try_for_each(|option| apply_gc_option(options, option))?,
        // Both count the threads that help the collecting one.
        _ => {
            let helpers = value.parse().ok().filter(|&it: &usize| it < RuntimeOptions::MAX_MARKERS);
            options.markers = helpers.ok_or(FlagError::NotAThreadCount)? + 1;
        }
    }
    Ok(())
}

fn apply_gc_option(options: &mut RuntimeOptions, option: &str) -> Result<(), FlagError> {
    let is_cmc = options.collector.name() == "cmc";
    match option {
        "postverify" | "nopostverify" => options.verify_heap = option == "postverify",
        "precise" | "noprecise" if options.android == Android::Dalvik => {
            options.conservative_stacks = option == "noprecise"
        }
        "generational_cmc" if is_cmc => options.collector = CollectorType::GenerationalMarkCompact,
        "precise" | "noprecise" | "generational_cmc" => return Err(FlagError::NotInThisRuntime),
        _ => {
            return Err(FlagError::NotOneOf(vec![
                "postverify",
                "nopostverify",
                "precise",
                "noprecise",
                "generational_cmc",
            ]));
        }
    }
    Ok(())
}

fn one_of<T: Copy, const N: usize>(
    value: &str,
    choices: [(&'static str, T); N],
) -> Result<T, FlagError> {
    let chosen = choices.iter().find(|choice| choice.0 == value);
    chosen
        .map(|choice| choice.1)
        .ok_or_else(|| FlagError::NotOneOf(choices.map(|choice| choice.0).into()))
}

fn size(text: &str) -> Result<u32, FlagError> {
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
