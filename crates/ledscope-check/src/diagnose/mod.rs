//! Names the likely cause of a finding.

pub mod causes;
