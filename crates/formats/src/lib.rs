//! Internal: the logs and heap dumps that Android's runtimes write. Plain data; it depends on nothing here.

pub mod hprof;
pub mod logcat;
