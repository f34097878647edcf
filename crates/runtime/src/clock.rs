use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use web_time::Instant;

pub(crate) enum Clock {
    /// Advanced by the stepped driver, so that its runs repeat exactly.
    Virtual(AtomicU64),
    Real(Instant),
}

impl Clock {
    pub fn new(stepped: bool) -> Self {
        if stepped { Self::Virtual(AtomicU64::new(0)) } else { Self::Real(Instant::now()) }
    }

    /// Nanoseconds since start-up.
    pub fn now(&self) -> u64 {
        match self {
            Self::Virtual(nanos) => nanos.load(Relaxed),
            Self::Real(start) => start.elapsed().as_nanos() as u64,
        }
    }

    pub fn advance(&self, by: u64) {
        if let Self::Virtual(nanos) = self {
            nanos.fetch_add(by, Relaxed);
        }
    }
}
