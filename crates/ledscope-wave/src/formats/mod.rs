//! A reader for each format. [`sniff`] chooses among them.

mod archive;
mod dsview;
pub(crate) mod fst;
pub(crate) mod saleae;
mod sigrok;
pub(crate) mod sniff;
mod table;
pub(crate) mod vcd;
