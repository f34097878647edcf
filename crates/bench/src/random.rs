//! Marsaglia's xorshift32, which is as short in each peer's language, so all get the same numbers.

pub struct Random(u32);

impl Random {
    pub fn new() -> Self {
        Self(2_463_534_242)
    }

    pub fn below(&mut self, limit: u32) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0 % limit
    }
}

/// Each node's two targets. The first ones make one cycle through all nodes (Sattolo's shuffle).
pub fn random_edges(nodes: u32) -> impl Iterator<Item = [u32; 2]> {
    let (mut random, mut cycle) = (Random::new(), Vec::from_iter(0..nodes));
    (1..nodes).rev().for_each(|last| cycle.swap(last as usize, random.below(last) as usize));
    cycle.into_iter().map(move |next| [next, random.below(nodes)])
}
