//! Runtime flags, as Android spells them.

use heapglass_heap::HeapConfig;

use crate::RuntimeOptions;

/// What a flag starts with; its value follows at once.
pub const NAMES: [&str; 9] = [
    "-Xms",
    "-Xmx",
    "-XX:HeapGrowthLimit=",
    "-XX:HeapMinFree=",
    "-XX:HeapMaxFree=",
    "-XX:HeapTargetUtilization=",
    "-XX:ParallelGCThreads=",
    "-XX:ConcGCThreads=",
    "-Xgc:",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlagError {
    Unknown,
    /// Not digits and at most one of k, m and g, or not a non-zero multiple of 1024.
    NotASize,
    AboveMaximumSize,
    NotAUtilization,
    NotAThreadCount,
    NotAGcOption,
}

pub fn apply(options: &mut RuntimeOptions, flag: &str) -> Result<(), FlagError> {
    let named = NAMES.iter().find_map(|&name| Some((name, flag.strip_prefix(name)?)));
    let (name, value) = named.ok_or(FlagError::Unknown)?;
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
        "-Xgc:" => {
            for option in value.split(',') {
                options.verify_heap = match option {
                    "postverify" => true,
                    "nopostverify" => false,
                    _ => return Err(FlagError::NotAGcOption),
                };
            }
        }
        // Both count the threads that help the collecting one.
        _ => {
            let helpers = value.parse().ok().filter(|&it: &usize| it < RuntimeOptions::MAX_MARKERS);
            options.markers = helpers.ok_or(FlagError::NotAThreadCount)? + 1;
        }
    }
    Ok(())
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
