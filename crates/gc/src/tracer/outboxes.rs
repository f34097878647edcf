use heapglass_heap::{Address, MIB};

/// Each marker has one stripe of every this many bytes.
const PERIOD: u32 = MIB;

/// References that one marker has found in a batch, sorted by the marker that should mark them.
///
/// Two that write all over one bitmap spend their time fetching its cache lines from each other,
/// so each has its own stripes of the heap. That is only a preference: bits are still set
/// atomically, and any marker may mark any object.
#[derive(Default)]
pub(crate) struct Outboxes {
    sender: usize,
    by_owner: Vec<Vec<Address>>,
}

impl Outboxes {
    pub fn new(sender: usize, markers: usize) -> Self {
        Self { sender, by_owner: vec![Vec::new(); markers] }
    }

    /// True if it is the sender's own.
    #[inline(always)]
    pub(super) fn sort(&mut self, found: Address) -> bool {
        let owner = (found.0 % PERIOD) as usize * self.by_owner.len() / PERIOD as usize;
        self.by_owner[owner].push(found);
        owner == self.sender
    }

    pub(super) fn own(&mut self) -> &mut Vec<Address> {
        &mut self.by_owner[self.sender]
    }

    /// Empties them. Each comes with its owner.
    pub fn take(&mut self) -> Vec<(usize, Vec<Address>)> {
        let filled = self.by_owner.iter_mut().enumerate().filter(|(_, found)| !found.is_empty());
        filled.map(|(owner, found)| (owner, found.split_off(0))).collect()
    }
}
