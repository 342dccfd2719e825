//! When a rule fired, in bounded memory.

use ledscope_wave::Time;

/// The first and the last bucket are fewer than this apart.
const MOST_BUCKETS: i64 = 256;

#[derive(Debug, Clone, Copy)]
struct Bucket {
    /// Its start, in bucket widths.
    number: i64,
    count: u64,
}

/// Counts by time, in buckets that widen as the trace goes on.
#[derive(Debug, Clone, Default)]
pub struct Timeline {
    /// A bucket is 2 to this power picoseconds wide.
    width_log2: u32,
    /// Those that are not empty, in order.
    buckets: Vec<Bucket>,
}

impl Timeline {
    pub(crate) fn add(&mut self, ps: i64, count: u64) {
        let number = ps >> self.width_log2;
        if let Some(last) = self.buckets.last_mut()
            && last.number == number
        {
            last.count += count;
            return;
        }
        match self
            .buckets
            .binary_search_by_key(&number, |bucket| bucket.number)
        {
            Ok(index) => self.buckets[index].count += count,
            Err(index) => self.buckets.insert(index, Bucket { number, count }),
        }
        while self.span() >= MOST_BUCKETS {
            self.double_width();
        }
    }

    pub(crate) fn merge(&mut self, later: &Self) {
        while self.width_log2 < later.width_log2 {
            self.double_width();
        }
        for (start, count) in later.buckets() {
            self.add(start.ps(), count);
        }
    }

    fn span(&self) -> i64 {
        match self.buckets[..] {
            [first, .., last] => last.number - first.number,
            _ => 0,
        }
    }

    fn double_width(&mut self) {
        self.width_log2 += 1;
        for narrow in std::mem::take(&mut self.buckets) {
            let number = narrow.number >> 1;
            match self.buckets.last_mut() {
                Some(last) if last.number == number => last.count += narrow.count,
                _ => self.buckets.push(Bucket { number, ..narrow }),
            }
        }
    }

    /// The start and count of each bucket that is not empty.
    pub fn buckets(&self) -> impl Iterator<Item = (Time, u64)> + '_ {
        self.buckets.iter().map(|bucket| {
            let start = Time::from_ps(bucket.number << self.width_log2);
            (start, bucket.count)
        })
    }
}
