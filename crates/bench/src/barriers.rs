//! ART's compiler knows which barriers to emit, and where fields begin. So does ours: each timed
//! workload is compiled once for each kind.

use heapglass_gc::FastPath;

pub trait Barriers: Copy {
    const FAST_PATH: Option<FastPath>;
}

/// Decides at each access.
#[derive(Clone, Copy)]
pub struct AnyBarriers;

#[derive(Clone, Copy)]
pub struct NoReadBarriers;

#[derive(Clone, Copy)]
pub struct BakerBarriers;

impl Barriers for AnyBarriers {
    const FAST_PATH: Option<FastPath> = None;
}

impl Barriers for NoReadBarriers {
    const FAST_PATH: Option<FastPath> = Some(FastPath::Direct);
}

impl Barriers for BakerBarriers {
    const FAST_PATH: Option<FastPath> = Some(FastPath::Baker);
}
