//! Serial passes over a body that need no steps: edge counts and first times.

use super::body::Body;
use super::scan::Changes;
use crate::builder::{Stamp, backwards};
use crate::error::{Halt, Result};
use crate::period::LOOK_AHEAD;
use crate::reader::End;
use crate::step::Value;
use crate::time::Time;

struct Census {
    stamp: Stamp,
    /// By slot: the value before this step, and the latest.
    values: Vec<(Value, Value)>,
    touched: Vec<usize>,
    rises: Vec<u64>,
}

impl Census {
    fn close_step(&mut self) {
        for slot in self.touched.drain(..) {
            let (before, now) = self.values[slot];
            self.rises[slot] += u64::from((before, now) == (Value::Zero, Value::One));
            self.values[slot].0 = now;
        }
    }
}

impl Changes for Census {
    fn stamp(&mut self, stamp: Stamp) -> Result<()> {
        if stamp < self.stamp {
            return Err(backwards(self.stamp, stamp));
        }
        if stamp > self.stamp {
            self.close_step();
        }
        self.stamp = stamp;
        Ok(())
    }

    fn scalar(&mut self, slot: usize, value: Value) {
        if self.touched.len() > 2 * self.values.len() {
            self.touched.sort_unstable();
            self.touched.dedup();
        }
        self.touched.push(slot);
        self.values[slot].1 = value;
    }

    fn vector(&mut self, slot: usize, digits: &[u8]) -> Result<()> {
        self.scalar(slot, Value::of_digits(digits, 0).unwrap_or(Value::Unknown));
        Ok(())
    }

    fn gap(&mut self) {
        self.values.fill((Value::Unknown, Value::Unknown));
    }
}

pub(super) fn count_rises(body: &Body, nets: &[u32]) -> Result<(Vec<u64>, End)> {
    let values = vec![(Value::Unknown, Value::Unknown); nets.len()];
    let mut census = Census {
        stamp: Stamp::default(),
        values,
        touched: Vec::new(),
        rises: vec![0; nets.len()],
    };
    let cut = body.scan_serially(nets, &mut census)?;
    census.close_step();
    Ok((
        census.rises,
        End {
            time: census.stamp.time,
            cut,
        },
    ))
}

struct FirstTimes<'a>(Vec<Time>, &'a Body);

impl Changes for FirstTimes<'_> {
    fn stamp(&mut self, stamp: Stamp) -> Result<()> {
        self.0.push(stamp.time);
        if self.0.len() == 2 {
            self.1.source.hurry();
        }
        if self.0.len() < LOOK_AHEAD {
            Ok(())
        } else {
            Err(Halt::Stopped)
        }
    }

    fn scalar(&mut self, _: usize, _: Value) {}

    fn vector(&mut self, _: usize, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn gap(&mut self) {}
}

pub(super) fn first_times(body: &Body) -> Result<Vec<Time>> {
    let mut times = FirstTimes(Vec::new(), body);
    let scanned = body.scan_serially(&[], &mut times);
    match (scanned, body.source.relax()) {
        (Err(halt @ Halt::Failed { .. }), false) => Err(halt),
        _ => Ok(times.0),
    }
}
