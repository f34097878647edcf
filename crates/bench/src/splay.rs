//! A splay tree whose entries keep being replaced: old objects are rewritten all the time, and
//! each payload lives long enough to be promoted.

use heapglass_heap::{Address, Class};

use crate::barriers::Barriers;
use crate::program::{Local, Program, Thrown};
use crate::random::Random;
use crate::trees::{LEFT, RIGHT};

const PAYLOAD: u32 = 2;
const KEY: u32 = 3;
const KEYS: u32 = 1 << 30;
const PAYLOAD_DEPTH: u32 = 5;
const REPLACEMENTS_PER_ENTRY: u32 = 10;
const NUMBERS_IN_A_LEAF: u32 = 10;

const ROOT: Local = Local(0);
/// Its fields gather the nodes that a splay has passed.
const HEADER: Local = Local(1);
/// By the side of the root on which they will hang: the last node gathered there.
const TAILS: [Local; 2] = [Local(2), Local(3)];
const SAVED: Local = Local(4);
const TEMPORARY: Local = Local(5);

struct Tree<'a, B> {
    program: Program<'a, B>,
    entry: Class,
    pair: Class,
}

/// Returns the sum of the keys that were removed, and of the last number in each of their leaves.
pub fn splay(program: Program<impl Barriers>, entries: u32) -> Thrown<u64> {
    let tree = Tree { program, entry: program.define(3, 4), pair: program.define(2, 0) };
    let (mut random, mut check) = (Random::new(), 0);
    program.set(HEADER, program.new_instance(tree.entry)?);
    for _ in 0..entries {
        tree.insert_new(&mut random)?;
    }
    for _ in 0..entries * REPLACEMENTS_PER_ENTRY {
        tree.insert_new(&mut random)?;
        check += tree.remove_near(random.below(KEYS));
    }
    Ok(check)
}

impl<B: Barriers> Tree<'_, B> {
    fn key_of(&self, entry: Address) -> u32 {
        self.program.mutator.read_word(entry, self.program.layout().field(KEY))
    }

    /// Sleator and Tarjan's top-down splay: brings `key`, or a neighbour of it, to the root.
    fn splay(&self, key: u32) {
        let program = self.program;
        TAILS.into_iter().for_each(|tail| program.set(tail, program.get(HEADER)));
        loop {
            program.safepoint();
            let mut current = program.get(ROOT);
            let side_of = |entry| match self.key_of(entry) {
                own if own == key => None,
                own => Some(if key < own { LEFT } else { RIGHT }),
            };
            let Some(side) = side_of(current) else { break };
            let (mut child, other) = (program.load(current, side), side ^ 1);
            if !child.is_null() && side_of(child) == Some(side) {
                program.store(current, side, program.load(child, other));
                program.store(child, other, current);
                program.set(ROOT, child);
                (current, child) = (child, program.load(child, side));
            }
            if child.is_null() {
                break;
            }
            program.store(program.get(TAILS[other as usize]), side, current);
            program.set(TAILS[other as usize], current);
            program.set(ROOT, child);
        }
        let (root, header) = (program.get(ROOT), program.get(HEADER));
        for side in [LEFT, RIGHT] {
            program.store(program.get(TAILS[side as usize]), side ^ 1, program.load(root, side));
            program.store(root, side, program.load(header, side ^ 1));
            program.store(header, side ^ 1, Address::NULL);
        }
    }

    fn insert_new(&self, random: &mut Random) -> Thrown {
        let program = self.program;
        let mut key = random.below(KEYS);
        while !program.get(ROOT).is_null() {
            self.splay(key);
            if self.key_of(program.get(ROOT)) != key {
                break;
            }
            key = random.below(KEYS);
        }
        self.make_payload(PAYLOAD_DEPTH, TEMPORARY)?;
        let (entry, root) = (program.new_instance(self.entry)?, program.get(ROOT));
        program.mutator.write_word(entry, program.layout().field(KEY), key);
        program.store(entry, PAYLOAD, program.get(TEMPORARY));
        if !root.is_null() {
            let side = if key < self.key_of(root) { LEFT } else { RIGHT };
            program.store(entry, side, program.load(root, side));
            program.store(entry, side ^ 1, root);
            program.store(root, side, Address::NULL);
        }
        program.set(ROOT, entry);
        Ok(())
    }

    fn remove_near(&self, key: u32) -> u64 {
        let program = self.program;
        self.splay(key);
        let removed = program.get(ROOT);
        let (key, left) = (self.key_of(removed), program.load(removed, LEFT));
        program.set(SAVED, removed);
        if left.is_null() {
            program.set(ROOT, program.load(removed, RIGHT));
        } else {
            program.set(ROOT, left);
            self.splay(key);
            program.store(program.get(ROOT), RIGHT, program.load(program.get(SAVED), RIGHT));
        }
        let payload = program.load(program.get(SAVED), PAYLOAD);
        program.set(SAVED, Address::NULL);
        u64::from(key) + self.sum_leaves(payload, PAYLOAD_DEPTH)
    }

    /// A full tree of pairs, whose leaves each hold two arrays.
    fn make_payload(&self, depth: u32, payload: Local) -> Thrown {
        let program = self.program;
        program.safepoint();
        for part in [payload, payload.next()] {
            if depth > 0 {
                self.make_payload(depth - 1, part)?;
                continue;
            }
            let numbers = program.allocate(program.classes().int_array, NUMBERS_IN_A_LEAF)?;
            for index in 0..NUMBERS_IN_A_LEAF {
                program.mutator.write_word(numbers, program.layout().element(index), index);
            }
            program.set(part, numbers);
        }
        let pair = program.new_instance(self.pair)?;
        program.initialize(pair, [program.get(payload), program.get(payload.next())]);
        program.set(payload, pair);
        Ok(())
    }

    /// Too short to need a safepoint.
    fn sum_leaves(&self, payload: Address, depth: u32) -> u64 {
        let (program, last) = (self.program, self.program.layout().element(NUMBERS_IN_A_LEAF - 1));
        let sum = |side| match program.load(payload, side) {
            numbers if depth == 0 => program.mutator.read_word(numbers, last).into(),
            pair => self.sum_leaves(pair, depth - 1),
        };
        sum(LEFT) + sum(RIGHT)
    }
}
