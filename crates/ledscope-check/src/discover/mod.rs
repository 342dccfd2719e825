//! Finds what the user did not say: the pins, the part and the chain's length.
//!
//! For the pins, `names` reads the header, `waves` looks at the start of the trace, and `search` weighs the two.

mod bus;
mod chain_length;
mod clues;
mod extra_pins;
mod families;
mod given;
mod latches;
mod lookup;
mod names;
mod part;
mod pins;
mod search;
mod trial;
mod waves;
