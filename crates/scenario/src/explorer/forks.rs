//! The states in which a statement and the collector could both go next, and what follows each.

use std::collections::{HashMap, VecDeque};

#[derive(Clone, Copy)]
pub(super) enum Branch {
    Start,
    Statement(usize),
    Collector(usize),
}

#[derive(Clone, Copy, Default)]
pub(super) enum Next {
    #[default]
    Untried,
    Fork(usize),
    End,
}

struct Fork {
    /// The first branch that led here.
    from: Branch,
    /// Grows along every branch.
    time: u64,
    after_statement: Next,
    after_collector: Next,
}

#[derive(Default)]
pub(super) struct Forks {
    first: Next,
    forks: Vec<Fork>,
    by_state: HashMap<u64, usize>,
    pub untried: VecDeque<Branch>,
}

impl Forks {
    /// Returns the branch on which the statement runs, or `None` if `state` is known.
    pub fn arrive(&mut self, from: Branch, state: Option<u64>, time: u64) -> Option<Branch> {
        let new = self.forks.len();
        let fork = state.map_or(new, |state| *self.by_state.entry(state).or_insert(new));
        self.link(from, Next::Fork(fork));
        (fork == new).then(|| {
            let (after_statement, after_collector) = Default::default();
            self.forks.push(Fork { from, time, after_statement, after_collector });
            self.untried.push_back(Branch::Collector(new));
            Branch::Statement(new)
        })
    }

    pub fn link(&mut self, branch: Branch, to: Next) {
        *match branch {
            Branch::Start => &mut self.first,
            Branch::Statement(fork) => &mut self.forks[fork].after_statement,
            Branch::Collector(fork) => &mut self.forks[fork].after_collector,
        } = to;
    }

    /// At each fork, whether the statement ran.
    pub fn choices_back_from(&self, mut branch: Branch) -> Vec<bool> {
        let mut choices = Vec::new();
        while let Branch::Statement(fork) | Branch::Collector(fork) = branch {
            choices.push(matches!(branch, Branch::Statement(_)));
            branch = self.forks[fork].from;
        }
        choices
    }

    /// The ways from the start to an end.
    pub fn schedules(&self) -> u64 {
        let mut latest_first = Vec::from_iter(0..self.forks.len());
        latest_first.sort_by_key(|&fork| std::cmp::Reverse(self.forks[fork].time));
        let mut ways = vec![0u64; self.forks.len()];
        let from = |next, ways: &[u64]| match next {
            Next::Untried => 0,
            Next::Fork(fork) => ways[fork],
            Next::End => 1,
        };
        for fork in latest_first {
            let Fork { after_statement, after_collector, .. } = self.forks[fork];
            ways[fork] = from(after_statement, &ways).saturating_add(from(after_collector, &ways));
        }
        from(self.first, &ways)
    }
}
