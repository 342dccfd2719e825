//! The result of `diff`, or of one trace against its snapshot.

use std::fmt;

use ledscope_check::{Bus, counted};

use super::alignment::{Alignment, FrameShape};
use super::snapshot::Snapshot;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    Same,
    /// The snapshot was written, so it is the same now.
    Written,
    Different,
    /// The trace has no snapshot.
    Missing,
    /// The snapshot has no trace.
    Orphaned,
    Unreadable,
}

/// How two things differ. Displays as the text that `diff` or `snapshot` prints, and
/// a [`ComparisonReport`](crate::ComparisonReport) shows both sides aligned.
#[derive(Debug, Clone)]
pub struct Comparison {
    pub(crate) subject: String,
    pub(crate) likeness: Likeness,
    /// The result in a few words.
    pub(crate) remark: String,
    pub(crate) alignment: Option<Alignment>,
    pub(super) text: String,
}

impl Comparison {
    /// A snapshot of `buses` against the one that is stored under `name`, if there is one.
    pub fn of_snapshots<'a>(
        name: &str,
        stored: Option<&Snapshot>,
        fresh: &Snapshot,
        buses: impl IntoIterator<Item = &'a Bus>,
    ) -> Self {
        let Some(stored) = stored else {
            let text = format!("MISSING {name}; --update writes it\n");
            return Self::plain(name, Likeness::Missing, "--update writes it", text);
        };
        let Some(changes) = stored.changes(fresh, FrameShape::shared_by(buses)) else {
            return Self::plain(name, Likeness::Same, "as stored", format!("ok {name}\n"));
        };
        let advice = "--update accepts the change";
        Self {
            subject: name.into(),
            likeness: Likeness::Different,
            remark: format!("{}; {advice}", counted(changes.count as u64, "difference")),
            alignment: Some(changes.alignment),
            text: format!(
                "DIFFERENT {name} (- stored, + now); {advice}\n{}",
                changes.text
            ),
        }
    }

    /// What `--update` has changed by writing `fresh` over `stored`.
    pub fn of_update<'a>(
        name: &str,
        stored: Option<&Snapshot>,
        fresh: &Snapshot,
        buses: impl IntoIterator<Item = &'a Bus>,
    ) -> Self {
        let mut written = Self::plain(name, Likeness::Written, "new", format!("wrote {name}\n"));
        let shape = FrameShape::shared_by(buses);
        if let Some(changes) = stored.and_then(|stored| stored.all_changes(fresh, shape)) {
            written.remark = format!("{} changed", counted(changes.count as u64, "line"));
            written.text += &changes.text;
            written.alignment = Some(changes.alignment);
        }
        written
    }

    /// A snapshot whose trace is gone.
    pub fn of_orphan(name: &str, trace: &str) -> Self {
        let remark =
            format!("its trace {trace} is gone; make the trace again, or delete the snapshot");
        let text = format!("ORPHANED {name}: {remark}\n");
        Self::plain(name, Likeness::Orphaned, &remark, text)
    }

    /// A comparison that could not be made. It has no text: the reason belongs on standard error.
    pub fn of_failure(name: &str, reason: &str) -> Self {
        Self::plain(name, Likeness::Unreadable, reason, String::new())
    }

    /// The exit status that this alone would give.
    pub fn status(&self) -> u8 {
        match self.likeness {
            Likeness::Same | Likeness::Written => 0,
            Likeness::Different | Likeness::Missing | Likeness::Orphaned => 1,
            Likeness::Unreadable => 2,
        }
    }

    pub(super) fn plain(subject: &str, likeness: Likeness, remark: &str, text: String) -> Self {
        Self {
            subject: subject.into(),
            likeness,
            remark: remark.into(),
            alignment: None,
            text,
        }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
