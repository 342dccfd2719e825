//! Takes a trace through the rules: the parallel timing pass, and then the ordered pass with the model.

pub mod checker;
pub mod families;
pub mod frames;
pub mod grey;
pub mod late_start;
pub mod modes;
pub mod ordered;
pub mod pauses;
pub mod pictures;
pub mod protocol;
pub mod pwm;
pub mod replay;
pub mod run;
pub mod tied;
pub mod timing;
pub mod verdict;
