//! Chooses the pins, in four steps:
//!
//! 1. `proposals` gives each likely `latch` its best `clock` and `lanes`.
//! 2. `rivals` picks among these buses, and has `enable`, `output` and `rows` complete the winner.
//! 3. `outward` follows its pins out of the design.
//! 4. `leftovers` points out what is not checked, or `refusal` says why nothing was chosen.
//!
//! There are no scores. Each choice is a list of `preferences`, and a later one only breaks the ties of those before.

pub mod choice;
pub mod clock;
pub mod enable;
pub mod evidence;
pub mod lanes;
pub mod latch;
pub mod leftovers;
pub mod output;
pub mod outward;
pub mod pair;
pub mod preferences;
pub mod proposals;
pub mod refusal;
pub mod rivals;
pub mod rows;
