use std::collections::BTreeMap;

use crate::{Address, AddressRange};

/// The free runs of pages in a range. No two are neighbours.
pub(crate) struct Gaps(BTreeMap<Address, u32>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    Lowest,
    Smallest,
}

impl Gaps {
    pub fn new(range: AddressRange) -> Self {
        Self(BTreeMap::from([(range.begin, range.size())]))
    }

    pub fn take(&mut self, size: u32, fit: Fit) -> Option<AddressRange> {
        let mut fitting = self.0.iter().filter(|&(_, &gap)| gap >= size);
        let (&begin, &gap) =
            if fit == Fit::Lowest { fitting.next() } else { fitting.min_by_key(|it| it.1) }?;
        self.0.remove(&begin);
        if gap > size {
            self.0.insert(begin + size, gap - size);
        }
        Some(begin.span(size))
    }

    pub fn give_back(&mut self, range: AddressRange) {
        let end = range.end + self.0.remove(&range.end).unwrap_or(0);
        let before =
            self.0.range(..range.begin).next_back().filter(|&(&at, &gap)| at + gap == range.begin);
        let begin = before.map_or(range.begin, |(&at, _)| at);
        self.0.insert(begin, end - begin);
    }

    pub fn iter(&self) -> impl Iterator<Item = AddressRange> {
        self.0.iter().map(|(&begin, &size)| begin.span(size))
    }

    pub fn largest(&self) -> u32 {
        self.0.values().copied().max().unwrap_or(0)
    }
}
