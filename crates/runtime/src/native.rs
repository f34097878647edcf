//! Memory that Java objects own outside the heap, such as a bitmap's pixels. Only a collection,
//! and then a finalizer, gives it back, so it has to cause collections too.

use heapglass_gc::{Cause, GcType, Observer, Request};
use heapglass_heap::android::NativeAccounting;

use crate::{Decision, Mutator, NativeAction, RuntimeOptions, ThreadState};

const REGISTRATIONS_BETWEEN_CHECKS: u32 = 64;
const CHECK_AT_ONCE_ABOVE: u64 = 156_250;
const BLOCK_ABOVE: u64 = 1 << 30;

pub(crate) struct NativeBytes {
    pub bytes: u64,
    /// Until Android 7: above this a cycle is requested, and above `limit` the thread waits for one.
    watermark: u64,
    limit: u64,
    /// A cycle has ended since the watermark was set.
    is_stale: bool,
    /// Only weighted accounting reads these two.
    at_last_cycle: u64,
    registrations: u32,
}

fn is_bounded(options: &RuntimeOptions) -> bool {
    options.version().native_accounting == NativeAccounting::BoundedWatermark
}

impl NativeBytes {
    pub fn new(options: &RuntimeOptions) -> Self {
        let watermark = u64::from(options.initial_size());
        let limit = if is_bounded(options) { options.growth_limit().into() } else { 2 * watermark };
        Self { bytes: 0, watermark, limit, is_stale: false, at_last_cycle: 0, registrations: 0 }
    }

    fn update_watermark(&mut self, options: &RuntimeOptions) {
        let ideal = (self.bytes as f64 / options.target_utilization) as u64;
        self.watermark = ideal
            .min(self.bytes + u64::from(options.max_free))
            .max(self.bytes + u64::from(options.min_free));
        if is_bounded(options) {
            self.watermark = self.watermark.min(self.limit);
        } else {
            self.limit = 2 * self.watermark - self.bytes;
        }
        self.is_stale = false;
    }

    pub fn cycle_ended(&mut self, gc_type: GcType, options: &RuntimeOptions) {
        self.at_last_cycle = self.bytes;
        match options.version().native_accounting {
            NativeAccounting::EagerWatermark => self.update_watermark(options),
            NativeAccounting::LazyWatermark => self.is_stale = true,
            NativeAccounting::BoundedWatermark => self.is_stale |= gc_type != GcType::Sticky,
            NativeAccounting::Weighted => {}
        }
    }

    /// Android 14: new native bytes count half as much as Java's, and old ones hardly at all.
    fn pressure(&self, java_bytes: u64) -> u64 {
        let old = self.at_last_cycle.min(self.bytes);
        java_bytes + (self.bytes - old) / 2 + old / 65536
    }
}

/// Android 14: the pressure at which a cycle is requested.
fn threshold(concurrent_start: u64, footprint: u64, max_free: u32, multiplier: f64) -> u64 {
    concurrent_start + ((footprint / 8 + u64::from(max_free)) as f64 * multiplier) as u64 / 2
}

impl<O: Observer> Mutator<O> {
    /// `VMRuntime.registerNativeAllocation()`. `run_finalization` has the pending finalizers run,
    /// and is called while this thread waits.
    pub async fn register_native_allocation(&self, bytes: u64, run_finalization: impl AsyncFn()) {
        let (runtime, options) = (&self.runtime, &self.runtime.options);
        if options.version().native_accounting == NativeAccounting::Weighted {
            return self.register_weighted(bytes).await;
        }
        let finalize = async || self.while_in(ThreadState::Waiting, run_finalization()).await;
        let numbers = || {
            let native = runtime.native.lock();
            (native.bytes, native.watermark, native.limit, native.is_stale)
        };
        if numbers().3 {
            finalize().await;
            runtime.native.lock().update_watermark(options);
        }
        runtime.native.lock().bytes += bytes;
        let (native_bytes, watermark, limit, _) = numbers();
        let decide = |threshold, action| {
            runtime.decide(Decision::Native {
                native_bytes,
                pressure: native_bytes,
                threshold,
                action,
            })
        };
        // Android 4.4 has no cause of its own for these.
        let cause = |before_7| {
            if is_bounded(options) { Cause::NativeAlloc } else { before_7 }
        };
        if native_bytes > limit {
            decide(limit, NativeAction::Block);
            self.wait_for_gc_to_complete(cause(Cause::Alloc)).await;
            finalize().await;
            if numbers().0 > limit {
                self.collect(Request::new(runtime.non_sticky_type(), cause(Cause::Alloc))).await;
                finalize().await;
            }
            runtime.native.lock().update_watermark(options);
        } else if native_bytes > watermark && runtime.collector().is_concurrent() {
            let gc_type = if is_bounded(options) {
                runtime.non_sticky_type()
            } else {
                runtime.planned_type()
            };
            runtime.request_concurrent_gc(Request::new(gc_type, cause(Cause::Background)), || {
                decide(watermark, NativeAction::RequestCycle)
            });
        } else if native_bytes > watermark && is_bounded(options) {
            decide(watermark, NativeAction::Block);
            self.collect(Request::new(runtime.non_sticky_type(), Cause::NativeAlloc)).await;
        }
    }

    async fn register_weighted(&self, bytes: u64) {
        let runtime = &self.runtime;
        let (native_bytes, pressure) = {
            let native = &mut *runtime.native.lock();
            (native.bytes, native.registrations) =
                (native.bytes + bytes, (native.registrations + 1) % REGISTRATIONS_BETWEEN_CHECKS);
            if native.registrations != 0 && bytes <= CHECK_AT_ONCE_ABOVE {
                return;
            }
            (native.bytes, native.pressure(runtime.heap().bytes_allocated()))
        };
        let (start, footprint) =
            (runtime.concurrent_start().unwrap_or(0), runtime.target_footprint());
        let threshold =
            threshold(start, footprint, runtime.options.max_free, runtime.growth_multiplier());
        let decide =
            |action| runtime.decide(Decision::Native { native_bytes, pressure, threshold, action });
        if pressure >= threshold {
            runtime.request_concurrent_gc(Request::new(GcType::Full, Cause::NativeAlloc), || {
                decide(NativeAction::RequestCycle)
            });
        }
        if pressure > 4 * threshold && native_bytes > BLOCK_ABOVE {
            decide(NativeAction::Block);
            self.wait_for_gc_to_complete(Cause::NativeAlloc).await;
        }
    }

    /// `VMRuntime.registerNativeFree()`. The error is how many bytes are registered, if too few.
    pub fn register_native_free(&self, bytes: u64) -> Result<(), u64> {
        let native = &mut *self.runtime.native.lock();
        native.bytes = native.bytes.checked_sub(bytes).ok_or(native.bytes)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use heapglass_gc::CollectorType;
    use heapglass_heap::{Android, Scale};

    use super::*;

    const M: u64 = 1 << 20;

    fn holding(bytes: u64, android: Android) -> (NativeBytes, RuntimeOptions) {
        let options =
            RuntimeOptions::new(CollectorType::ConcurrentMarkSweep, android, Scale::Device);
        let options = RuntimeOptions {
            target_utilization: 0.75,
            min_free: 512 << 10,
            max_free: 8 << 20,
            ..options
        };
        (NativeBytes { bytes, ..NativeBytes::new(&options) }, options)
    }

    #[test]
    fn the_watermark_follows_the_utilization() {
        for (android, limit) in
            [(Android::Dalvik, 5 * M), (Android::KitKat, 5 * M), (Android::Nougat, 256 * M)]
        {
            let (mut native, options) = holding(3 * M, android);
            native.update_watermark(&options);
            assert_eq!((native.watermark, native.limit), (4 * M, limit));
        }
    }

    #[test]
    fn android_14_weighs_native_bytes_against_javas() {
        let threshold = threshold(24_961_024, 25_165_824, 8 << 20, 3.0);
        let urgency = |bytes| {
            (holding(bytes, Android::UpsideDownCake).0.pressure(8 * M) as f64 / threshold as f64
                * 1000.0)
                .round()
        };
        assert_eq!((threshold, urgency(40 * M), urgency(70 * M)), (42_262_528, 695.0, 1067.0));
    }
}
