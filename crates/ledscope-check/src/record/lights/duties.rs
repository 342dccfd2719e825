//! How much of the enabled time each output is on, where a chip makes its own PWM from levels.

use ledscope_wave::Time;

/// What one picture does to the outputs.
#[derive(Debug, Clone, Default)]
pub struct Duties {
    /// By lane and output, from 0 to 1, as the mean of the scan lines. Empty before a picture.
    shares: Vec<f64>,
    /// The most outputs with a level above zero in one scan line: in all, and in one chip.
    pub most_lit: usize,
    pub most_lit_in_chip: usize,
    has_unknown_level: bool,
}

impl Duties {
    /// `picture` is by lane, scan line and output in wire order.
    pub fn of(picture: &[Vec<Vec<Option<u16>>>], level_bits: u32, channels: usize) -> Self {
        let full_scale = f64::from((1u32 << level_bits) - 1);
        let lines = picture.first().map_or(0, Vec::len);
        let mut duties = Self::default();
        let mut lit_by_line = vec![0; lines];
        for lane in picture {
            let first = duties.shares.len();
            duties
                .shares
                .resize(first + lane.first().map_or(0, Vec::len), 0.0);
            for (line, lit) in lane.iter().zip(&mut lit_by_line) {
                for (share, level) in duties.shares[first..].iter_mut().zip(line.iter().rev()) {
                    *share += f64::from(level.unwrap_or(0)) / full_scale / lines as f64;
                    duties.has_unknown_level |= level.is_none();
                }
                for chip in line.rchunks(channels) {
                    let lit_in_chip = chip.iter().filter(|&&level| level > Some(0)).count();
                    duties.most_lit_in_chip = duties.most_lit_in_chip.max(lit_in_chip);
                    *lit += lit_in_chip;
                }
            }
        }
        duties.most_lit = lit_by_line.into_iter().max().unwrap_or(0);
        duties
    }

    pub fn is_uncertain(&self) -> bool {
        self.shares.is_empty() || self.has_unknown_level
    }

    /// Adds each output's share of `time` to its on-time.
    pub fn add_to(&self, on_times: &mut [Time], time: Time) {
        for (on_time, share) in on_times.iter_mut().zip(&self.shares) {
            *on_time += Time::from_ps((time.ps() as f64 * share).round() as i64);
        }
    }
}
