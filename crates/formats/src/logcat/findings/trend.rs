//! Whether what stays in use after a cycle rises, or is level.

const MIB: i64 = 1 << 20;
const FEWEST_CYCLES: usize = 5;
const PARTS: usize = 6;

/// A cycle, as the trends see it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cycle {
    pub event: usize,
    pub time_us: Option<i64>,
    pub used: Option<i64>,
    /// Large objects included.
    pub freed: i64,
    pub freed_large: i64,
    pub is_young: bool,
    pub is_explicit: bool,
}

pub struct Rise {
    /// The cycles that were compared.
    pub cycles: Vec<Cycle>,
    pub from: i64,
    pub to: i64,
}

/// Compares the lowest point of each sixth of the cycles, so that a spike counts for nothing.
pub fn rise(cycles: &[Cycle]) -> Option<Rise> {
    let mut cycles: Vec<_> = cycles.iter().copied().filter(|it| it.used.is_some()).collect();
    // What a young cycle leaves includes old garbage.
    if cycles.iter().filter(|it| !it.is_young).count() >= FEWEST_CYCLES {
        cycles.retain(|it| !it.is_young);
    }
    let used: Vec<_> = cycles.iter().filter_map(|it| it.used).collect();
    if used.len() < FEWEST_CYCLES {
        return None;
    }
    let parts = used.len().min(PARTS);
    let floor =
        |part| used[part * used.len() / parts..(part + 1) * used.len() / parts].iter().min();
    let floors: Vec<_> = (0..parts).filter_map(floor).copied().collect();
    let (first, last) = (floors[0], floors[parts - 1]);
    let (gain, steps) = (last - first, floors.windows(2).map(|pair| pair[1] - pair[0]));
    let is_large = gain >= (2 * MIB).max(first / 10);
    // One step is a screen that opened, and a rise that has ended is a start-up or a full cache.
    let is_steady = steps.clone().all(|step| step >= -gain / 10)
        && steps.filter(|&step| step >= gain / 20).count() >= 3
        && last - floors[parts - 3] >= gain / 5;
    (is_large && is_steady).then(|| Rise { from: used[0], to: used[used.len() - 1], cycles })
}

/// The usual amount in use, if it does not rise, and the two halves agree on it or on its floor.
pub fn level(cycles: &[Cycle]) -> Option<i64> {
    let (first, second) = cycles.split_at(cycles.len() / 2);
    let agree = |figure: fn(&[Cycle]) -> Option<i64>| {
        figure(first)
            .zip(figure(second))
            .is_some_and(|(a, b)| (a - b).abs() <= MIB.max(a.max(b) / 4))
    };
    let is_level = agree(median_used) || agree(|half| half.iter().filter_map(|it| it.used).min());
    median_used(cycles).filter(|_| is_level && rise(cycles).is_none())
}

fn median_used(cycles: &[Cycle]) -> Option<i64> {
    let mut used: Vec<_> = cycles.iter().filter_map(|it| it.used).collect();
    let middle = used.len().checked_sub(1)? / 2;
    Some(*used.select_nth_unstable(middle).1)
}
