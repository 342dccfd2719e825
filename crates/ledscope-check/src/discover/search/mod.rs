//! Chooses the pins. Each likely latch gets its best clock and lanes, `rivals` picks among these buses, and the winner
//! gets its OE, SDO and row lines.
//!
//! There are no scores. Each choice is a list of preferences, and a later one only breaks the ties of those before it.

pub mod choice;
pub mod clock;
pub mod enable;
pub mod evidence;
pub mod lanes;
pub mod latch;
pub mod output;
pub mod outward;
pub mod proposals;
pub mod refusal;
pub mod rivals;
pub mod rows;
