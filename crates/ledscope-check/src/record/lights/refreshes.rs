//! How often a panel returns to its lowest row.

use ledscope_wave::Time;

#[derive(Debug, Clone, Default)]
pub struct Refreshes {
    last_lit_row: Option<usize>,
    first_return: Option<Time>,
    last_return: Time,
    returns: u64,
}

impl Refreshes {
    pub fn on_lit_row(&mut self, row: usize, is_lowest: bool, now: Time) {
        let comes_from_another_row = self.last_lit_row.is_some_and(|last| last != row);
        self.last_lit_row = Some(row);
        if comes_from_another_row && is_lowest {
            self.first_return.get_or_insert(now);
            self.last_return = now;
            self.returns += 1;
        }
    }

    /// In hertz. It takes two returns.
    pub fn rate(&self) -> Option<f64> {
        let span = self.last_return - self.first_return?;
        (self.returns > 1).then(|| (self.returns - 1) as f64 / span.seconds())
    }
}
