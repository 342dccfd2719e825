//! Numbers a panel's pictures, and hands them to those who asked for them.

use ledscope_wave::Time;

use crate::base::error::Error;
use crate::engine::pwm::PwmPeriods;
use crate::record::lights::Lights;
use crate::record::shown::{Pictures, Screen, Shown};
use crate::record::tally::Tally;
use crate::rules::protocol::picture_mismatch::PictureJudge;
use crate::setup::panel::{Geometry, PictureNumber};
use crate::setup::plan::Plan;

/// The kept pictures may have this many outputs in all, which is 256 MB.
const MOST_KEPT_OUTPUTS: usize = 1 << 25;

pub(crate) struct PictureStream {
    screen: Screen,
    judge: Option<PictureJudge>,
    pwm: Option<PwmPeriods>,
    count: u64,
    latest: Option<Shown>,
    kept: Vec<Shown>,
    kept_outputs: usize,
}

impl PictureStream {
    /// `None` if nobody wants pictures. Fails if the panel's options do not fit the bus.
    pub fn for_plan(plan: &Plan) -> Result<Option<Self>, Error> {
        let panel = &plan.options.panel;
        let driver = panel.row_driver;
        if plan.layout.row_lines < driver.fewest_lines() {
            return Err(Error::new(format!(
                "--row-driver {driver} needs {} row lines, and the bus has {}; --row names them, \
                 from A on",
                driver.fewest_lines(),
                plan.layout.row_lines
            )));
        }
        if !plan.options.detail && !plan.wants_pictures() {
            return Ok(None);
        }
        let screen = Screen {
            panel: panel.clone(),
            geometry: Geometry::new(panel, plan.layout.lanes, plan.outputs())?,
            outputs: plan.outputs(),
        };
        let judge = match &panel.expected {
            Some(expected) => Some(PictureJudge::new(plan, screen.clone(), expected)?),
            None => None,
        };
        Ok(Some(Self {
            screen,
            pwm: judge
                .as_ref()
                .and_then(|judge| PwmPeriods::for_judge(panel, judge)),
            judge,
            count: 0,
            latest: None,
            kept: Vec::new(),
            kept_outputs: 0,
        }))
    }

    pub fn take(&mut self, plan: &Plan, tally: &mut Tally, shown: Shown) {
        let number = self.screen.panel.picture;
        if number.is_none_or(|number| number == PictureNumber::Index(self.count)) {
            self.hand_on(plan, tally, self.count, &shown);
        }
        self.count += 1;
        self.latest = Some(shown);
    }

    fn hand_on(&mut self, plan: &Plan, tally: &mut Tally, index: u64, shown: &Shown) {
        let is_repeat = self
            .kept
            .last()
            .is_some_and(|last| last.lines == shown.lines);
        if self.screen.panel.keeps_pictures && !is_repeat {
            self.kept_outputs += shown.outputs().count();
            if self.kept_outputs <= MOST_KEPT_OUTPUTS {
                self.kept.push(shown.clone());
            }
        }
        let Some(judge) = &mut self.judge else {
            return;
        };
        if self.pwm.as_ref().is_some_and(|pwm| !pwm.applies_to(shown)) {
            self.pwm = None;
        }
        let ready = match &mut self.pwm {
            Some(pwm) => pwm.take(judge, index, shown),
            None => Some((index, shown.clone())),
        };
        if let Some((index, shown)) = ready {
            judge.take(plan, tally, index, shown);
        }
    }

    /// The trace ended at `end`.
    pub fn finish(
        mut self,
        plan: &Plan,
        tally: &mut Tally,
        lights: &Lights,
        end: Time,
    ) -> Pictures {
        let latest = self.latest.take();
        if self.screen.panel.picture == Some(PictureNumber::Last)
            && let Some(latest) = &latest
        {
            self.hand_on(plan, tally, self.count - 1, latest);
        }
        let mut comparison = None;
        if let Some(mut judge) = self.judge {
            if let Some((index, shown)) = self.pwm.and_then(PwmPeriods::finish) {
                judge.take(plan, tally, index, shown);
            }
            comparison = judge.finish(plan, tally, self.count, end);
        }

        let panel = &self.screen.panel;
        let is_panel = plan.layout.row_lines > 0 || panel.map.is_some() || plan.wants_pictures();
        let overall = match latest {
            Some(latest) if latest.is_of_levels => Some(latest),
            _ if is_panel => lights.mean_picture(),
            _ => None,
        };
        let lit_lines = overall
            .iter()
            .chain(&self.kept)
            .map(Shown::scan_lines)
            .max();
        let lines = panel.scan_lines.or(lit_lines).unwrap_or(1);
        let image = |shown| self.screen.image(shown, lines);
        let mut kept: Vec<_> = self.kept.iter().map(image).collect();
        kept.dedup();
        Pictures {
            overall: overall.as_ref().map(image),
            count: self.count,
            kept,
            is_cut_short: self.kept_outputs > MOST_KEPT_OUTPUTS,
            comparison,
        }
    }
}
