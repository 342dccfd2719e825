//! Turns the changes of probed nets into steps.

use super::changes::Changes;
use super::ids::Ids;
use crate::builder::{OpenStep, Stamp};
use crate::error::{Halt, Result, quote};
use crate::selection::Selection;
use crate::step::{Step, Value};

/// The steps that changes have made so far.
pub(super) struct Pins<'a> {
    pub selection: &'a Selection,
    ids: &'a Ids,
    pub open: OpenStep,
    pub steps: Vec<Step>,
    /// The pins whose net has had a `z`.
    pub floated: u64,
}

impl<'a> Pins<'a> {
    pub fn new(selection: &'a Selection, ids: &'a Ids) -> Self {
        Self {
            selection,
            ids,
            open: OpenStep::new(Stamp::default(), selection.unknown),
            steps: Vec::new(),
            floated: 0,
        }
    }
}

impl Changes for Pins<'_> {
    #[inline(always)]
    fn stamp(&mut self, stamp: Stamp) -> Result<()> {
        self.open.advance(stamp, &mut self.steps)
    }

    #[inline(always)]
    fn scalar(&mut self, slot: usize, value: Value) {
        let target = &self.selection.targets[slot];
        if value == Value::Floating {
            self.floated |= target.pins;
        }
        let new = target.by_value[value as usize];
        self.open.levels = self.open.levels.with(target.pins, new);
    }

    fn vector(&mut self, slot: usize, digits: &[u8]) -> Result<()> {
        let width = self.ids.width(self.selection.nets[slot]);
        let excess = digits.len().saturating_sub(width as usize);
        if digits[..excess].contains(&b'1') {
            let digits = quote(digits);
            return Err(Halt::failed(format!(
                "the value {digits} is wider than its {width}-bit signal"
            )));
        }
        let target = &self.selection.targets[slot];
        if digits.iter().any(|digit| matches!(digit, b'z' | b'Z')) {
            self.floated |= target.pins;
        }
        let new = target.levels_of_digits(digits);
        self.open.levels = self.open.levels.with(target.pins, new);
        Ok(())
    }

    fn gap(&mut self) {
        self.open.break_off(self.selection.unknown);
    }
}
