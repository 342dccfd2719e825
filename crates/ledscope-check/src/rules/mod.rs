//! The rules: a file for each rule or close family, and the table that lists them.
//!
//! A rule's file has its [`RuleSpec`](spec::RuleSpec) at the top and its check below. The engine
//! calls the checks. What a check finds counts only if the table lets its rule run on the bus.

pub mod needs;
pub mod protocol;
pub mod select;
pub mod spec;
pub mod table;
pub mod timing;
