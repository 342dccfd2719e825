//! Counts of a limit's measurements, in buckets about 3% wide.
//!
//! A bucket keeps the six highest bits of a time in picoseconds, as a floating-point number would:
//! 0 to 63 have a bucket each, 64 to 127 share one by twos, 128 to 255 by fours, and so on.

use ledscope_wave::Time;

/// There are 2 to this power buckets for each doubling of the time.
const FINE_BITS: u32 = 5;

#[derive(Debug, Clone, Default)]
pub(crate) struct Histogram {
    counts: Vec<u64>,
}

/// How many low bits the bucket of this time ignores.
#[inline]
fn ignored_bits(ps: i64) -> u32 {
    ((ps as u64 >> FINE_BITS) | 1).ilog2()
}

#[inline]
fn bucket_of(ps: i64) -> usize {
    let ignored = ignored_bits(ps);
    (ignored << FINE_BITS) as usize + (ps as u64 >> ignored) as usize
}

fn start_of(bucket: usize) -> Time {
    let ignored = (bucket >> FINE_BITS).saturating_sub(1);
    let kept_bits = bucket - (ignored << FINE_BITS);
    Time::from_ps((kept_bits as i64) << ignored)
}

impl Histogram {
    /// The middle of the bucket that has `time`.
    pub fn middle(time: Time) -> Time {
        let ignored = ignored_bits(time.ps());
        let start = (time.ps() >> ignored) << ignored;
        let width = 1 << ignored;
        Time::from_ps(start + width / 2)
    }

    #[inline]
    pub fn add(&mut self, ps: i64) {
        let bucket = bucket_of(ps);
        if bucket >= self.counts.len() {
            self.counts.resize(bucket + 1, 0);
        }
        self.counts[bucket] += 1;
    }

    pub fn merge(&mut self, other: &Self) {
        if other.counts.len() > self.counts.len() {
            self.counts.resize(other.counts.len(), 0);
        }
        for (sum, count) in self.counts.iter_mut().zip(&other.counts) {
            *sum += count;
        }
    }

    /// The middle and count of each bucket that is not empty.
    pub fn buckets(&self) -> impl Iterator<Item = (Time, u64)> + '_ {
        let numbered = self.counts.iter().copied().enumerate();
        numbered
            .filter(|&(_, count)| count > 0)
            .map(|(bucket, count)| (Self::middle(start_of(bucket)), count))
    }
}
