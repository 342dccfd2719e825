//! A reader for each format. [`sniff`] chooses among them.

mod archive;
mod dsview;
pub(crate) mod fst;
mod kingst;
pub(crate) mod saleae;
mod sigrok;
pub(crate) mod sniff;
mod table;
mod vcd;
mod vivado;
