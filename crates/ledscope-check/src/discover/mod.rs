//! Finds what the user did not say: the pins and the chain's length.

mod behaviour;
mod bus;
mod chain_length;
mod choice;
mod hub75;
mod lanes;
mod lookup;
mod pins;
mod sets;
mod words;
