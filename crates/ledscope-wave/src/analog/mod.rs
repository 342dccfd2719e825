//! Turns an oscilloscope's volts into levels, as a chip's input does.
//!
//! A [`Comparator`](comparator::Comparator) follows one pin. The [`Digitizer`] puts the edges of all pins in order.

mod comparator;
mod digitizer;

pub(crate) use self::digitizer::Digitizer;
