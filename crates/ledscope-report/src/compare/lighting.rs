//! How each frame was shown: on which rows of a panel, and for how much of its time.
//!
//! A frame's time runs from the moment at which its latch opens to that of the next frame.

use std::collections::VecDeque;

use ledscope_check::{Bus, Layout, Role, RowDecoder, three_digits};
use ledscope_wave::{Level, Levels, Step, Time};

/// A frame may be reported some steps after its time, so this many changes wait for one.
const BACKLOG: usize = 4096;

/// How one frame was shown.
#[derive(Debug, Clone, Default)]
pub(crate) struct Showing {
    pub length: Time,
    /// For how much of that the outputs were enabled.
    pub lit: Time,
    /// How many stretches `lit` is the sum of.
    pub stretches: u64,
    /// The addresses at which it was lit, in the order of their first time. `None` is unknown.
    pub rows: Vec<Option<usize>>,
}

impl Showing {
    /// From 0 to 1.
    pub fn share(&self) -> f64 {
        self.lit.seconds() / self.length.max(Time::from_ps(1)).seconds()
    }

    /// Such as ` row 3`. Empty if no row was lit.
    pub fn rows_text(&self) -> String {
        let mut text = String::from(match self.rows.len() {
            0 => "",
            1 => " row",
            _ => " rows",
        });
        for row in &self.rows {
            match row {
                Some(row) => text += &format!(" {row}"),
                None => text += " x",
            }
        }
        text
    }

    /// Such as ` lit 12.5%`.
    pub fn brightness_text(&self) -> String {
        format!(" lit {}%", three_digits(100.0 * self.share()))
    }

    pub fn append(&mut self, later: &Self) {
        self.length += later.length;
        self.lit += later.lit;
        self.stretches += later.stretches;
        for &row in &later.rows {
            self.add_row(row);
        }
    }

    fn add_row(&mut self, row: Option<usize>) {
        if !self.rows.contains(&row) {
            self.rows.push(row);
        }
    }
}

/// What the control pins say from a time on.
#[derive(Debug, Clone, Copy)]
struct Controls {
    time: Time,
    le_is_high: bool,
    is_lit: bool,
    row: Option<usize>,
}

/// Follows LE, OE and the row lines of a bus.
#[derive(Debug, Clone)]
pub(crate) struct Lighting {
    layout: Layout,
    row_decoder: RowDecoder,
    watched_pins: u64,
    /// After the latest step that changed one of them.
    levels: Option<Levels>,
    /// The times of the frames whose steps have not come yet.
    frames_ahead: Vec<Time>,
    /// The changes that are not accounted for yet.
    backlog: VecDeque<Controls>,
    /// The controls at the time up to which all is accounted for.
    accounted: Option<Controls>,
    /// The time before the first frame, and then each frame's. The last one still grows.
    showings: Vec<Showing>,
    /// The time since LE rose. It is the next frame's if this pulse turns out to latch one.
    since_le_rose: Option<Showing>,
}

impl Lighting {
    pub fn new(bus: &Bus) -> Self {
        let layout = bus.wiring.layout();
        let pins = [Role::Le, Role::Oe, Role::Row]
            .into_iter()
            .flat_map(|role| layout.pins(role));
        Self {
            layout,
            row_decoder: RowDecoder::new(
                bus.options.panel.row_driver,
                layout,
                bus.sampling.is_some(),
            ),
            watched_pins: pins.fold(0, |mask, pin| mask | 1 << pin),
            levels: None,
            frames_ahead: Vec::new(),
            backlog: VecDeque::new(),
            accounted: None,
            showings: vec![Showing::default()],
            since_le_rose: None,
        }
    }

    pub fn on_frame(&mut self, time: Time) {
        self.frames_ahead.push(time);
    }

    pub fn on_steps(&mut self, steps: &[Step]) {
        for step in steps {
            let levels = step.levels();
            if self
                .levels
                .is_some_and(|before| before.changes(levels) & self.watched_pins == 0)
            {
                continue;
            }
            self.levels = Some(levels);
            self.row_decoder.step(levels);
            let level = |role| levels.get(self.layout.pins(role).start);
            self.backlog.push_back(Controls {
                time: step.time(),
                le_is_high: level(Role::Le) == Level::High,
                is_lit: level(Role::Oe) == Level::Low,
                row: self.row_decoder.row(),
            });
        }
        for time in std::mem::take(&mut self.frames_ahead) {
            self.account_up_to(time);
            let showing = self.since_le_rose.take().unwrap_or_default();
            self.showings.push(showing);
        }
        if let Some(surplus) = self.backlog.len().checked_sub(BACKLOG) {
            self.account_up_to(self.backlog[surplus].time);
        }
    }

    /// A showing for each frame, if the trace ends at `end`.
    pub fn showings(&self, end: Time) -> Vec<Showing> {
        let mut ended = self.clone();
        ended.account_up_to(end);
        ended.give_back_le_pulse();
        ended.showings.remove(0);
        ended.showings
    }

    fn account_up_to(&mut self, time: Time) {
        while let Some(change) = self.backlog.pop_front_if(|change| change.time <= time) {
            self.hold_controls_up_to(change.time);
            let le_was_high = self.accounted.is_some_and(|before| before.le_is_high);
            if change.le_is_high && !le_was_high {
                self.give_back_le_pulse();
                self.since_le_rose = Some(Showing::default());
            }
            self.accounted = Some(change);
        }
        self.hold_controls_up_to(time);
    }

    fn hold_controls_up_to(&mut self, time: Time) {
        let Some(controls) = self.accounted.filter(|controls| controls.time < time) else {
            return;
        };
        self.accounted = Some(Controls { time, ..controls });
        let Some(showing) = self.since_le_rose.as_mut().or(self.showings.last_mut()) else {
            return;
        };
        showing.length += time - controls.time;
        if controls.is_lit {
            showing.lit += time - controls.time;
            showing.stretches += 1;
            if self.layout.row_lines > 0 {
                showing.add_row(controls.row);
            }
        }
    }

    /// The last LE pulse has latched no frame, so its time is that of the frame before.
    fn give_back_le_pulse(&mut self) {
        if let Some(pulse) = self.since_le_rose.take()
            && let Some(latest) = self.showings.last_mut()
        {
            latest.append(&pulse);
        }
    }
}
