//! A page: an index of all entries, and sections for as many as fit.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use minijinja::Environment;
use serde::Serialize;

/// A page stays under 2 MB, with room for its style and scripts.
const PAGE_BYTES: usize = 1_900_000;
const INDEX_BYTES: usize = 600_000;
/// What a section's text may take beside its figures.
const SECTION_TEXT_BYTES: usize = 60_000;
/// A section is not squeezed below this; rather the last ones are left out.
const LEAST_SECTION_BYTES: usize = 200_000;
const MOST_SECTIONS: usize = 40;
/// Up to this many entries, each gets a section with all of its pictures.
const FEW_ENTRIES: usize = 6;
/// Rows of the index that are in sight at first. The others are folded.
const OPEN_ROWS: usize = 25;
const LONGEST_REMARK: usize = 400;

static TEMPLATES: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut templates = Environment::new();
    for (name, source) in [
        ("parts.html", include_str!("page/parts.html")),
        ("page.html", include_str!("page/page.html")),
        ("proof.html", include_str!("page/proof.html")),
        ("trace.html", include_str!("page/trace.html")),
        ("comparison.html", include_str!("page/comparison.html")),
    ] {
        templates
            .add_template(name, source)
            .expect("the tests load every template");
    }
    templates
});

/// Fills a template, which escapes all text.
pub(super) fn render(template: &str, context: &impl Serialize) -> String {
    TEMPLATES
        .get_template(template)
        .and_then(|template| template.render(minijinja::value::Serde(context)))
        .expect("the tests render every template")
}

/// How bad something is, the worst first. It gives a badge its colour and its sign.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Tone {
    Bad,
    Wary,
    /// Undecided.
    Open,
    Good,
}

#[derive(Debug, Clone, Serialize)]
pub(super) struct Badge {
    pub tone: Tone,
    pub word: String,
}

impl Badge {
    pub fn new(tone: Tone, word: impl ToString) -> Self {
        Self {
            tone,
            word: word.to_string(),
        }
    }
}

/// An entry's line in the index.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Row {
    pub badge: Badge,
    pub title: String,
    pub remark: String,
    /// A second, quieter line.
    pub detail: String,
    /// How much it needs a look. A pass with warnings needs one.
    pub urgency: Tone,
    /// The kinds of fault that it has, such as the names of rules.
    pub faults: Vec<Badge>,
}

/// What a section starts with.
#[derive(Serialize)]
pub(super) struct Head {
    pub id: String,
    pub badge: Badge,
    pub title: String,
    /// The page has no other entry.
    pub is_alone: bool,
}

/// What a section may use.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub figure_bytes: usize,
    /// Whether to draw what is not about a fault too.
    pub is_ample: bool,
}

/// Something that a page lists.
pub(super) trait Entry: Clone {
    fn row(&self) -> Row;

    /// Whether a section would say more than the row.
    fn has_details(&self) -> bool;

    fn section(&self, head: Head, room: Room) -> String;
}

/// Which entries get their sections first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    urgency: Tone,
    /// Earlier entries have shown all of its kinds of fault.
    is_repeat: bool,
    number: usize,
}

/// How many entries have one kind of fault.
#[derive(Debug)]
struct FaultCount {
    entries: usize,
    first: usize,
}

/// Collects entries in bounded memory.
#[derive(Debug)]
pub(super) struct Page<E> {
    count: usize,
    counts: BTreeMap<Tone, usize>,
    /// The rows that fit the index.
    rows: BTreeMap<Rank, Row>,
    row_bytes: usize,
    /// The entries that may get a section.
    kept: BTreeMap<Rank, E>,
    faults: BTreeMap<(Tone, String), FaultCount>,
    /// The entries that need a look, and have details to show.
    with_details: usize,
}

impl<E> Default for Page<E> {
    fn default() -> Self {
        Self {
            count: 0,
            counts: BTreeMap::new(),
            rows: BTreeMap::new(),
            row_bytes: 0,
            kept: BTreeMap::new(),
            faults: BTreeMap::new(),
            with_details: 0,
        }
    }
}

/// What a row takes on the page, at most: escaping can make a character six times as long.
fn row_bytes(row: &Row) -> usize {
    let faults = row.faults.iter().map(|fault| &fault.word);
    let texts = [&row.title, &row.remark, &row.detail]
        .into_iter()
        .chain(faults);
    let bytes = texts.flat_map(|text| text.bytes().chain([b' ']));
    let escaped = bytes.map(|byte| if b"<>&\"'/".contains(&byte) { 6 } else { 1 });
    220 + escaped.sum::<usize>()
}

fn section_id(number: usize) -> String {
    format!("t{}", number + 1)
}

impl<E: Entry> Page<E> {
    pub fn add(&mut self, entry: &E) {
        let mut row = entry.row();
        let mut rank = Rank {
            urgency: row.urgency,
            is_repeat: true,
            number: self.count,
        };
        for fault in &row.faults {
            let count = self.faults.entry((fault.tone, fault.word.clone()));
            let count = count.or_insert(FaultCount {
                entries: 0,
                first: rank.number,
            });
            rank.is_repeat &= count.entries > 0;
            count.entries += 1;
        }
        self.count += 1;
        *self.counts.entry(row.urgency).or_default() += 1;

        let is_wanted = row.urgency != Tone::Good && entry.has_details();
        self.with_details += usize::from(is_wanted);
        if is_wanted || self.count <= FEW_ENTRIES {
            self.kept.insert(rank, entry.clone());
        }
        if self.kept.len() > MOST_SECTIONS {
            self.kept.pop_last();
        }

        for text in [&mut row.remark, &mut row.detail] {
            if let Some((cut, _)) = text.char_indices().nth(LONGEST_REMARK) {
                text.replace_range(cut.., "…");
            }
        }
        self.row_bytes += row_bytes(&row);
        self.rows.insert(rank, row);
        while self.row_bytes > INDEX_BYTES
            && let Some((_, dropped)) = self.rows.pop_last()
        {
            self.row_bytes -= row_bytes(&dropped);
        }
    }

    /// The whole file. `summary` is its title if there are several entries.
    pub fn finish(mut self, summary: &str) -> String {
        if self.count > FEW_ENTRIES {
            self.kept
                .retain(|rank, entry| rank.urgency != Tone::Good && entry.has_details());
        }
        let sections = self.sections();
        let only_row = self.rows.values().next().filter(|_| self.count == 1);
        let context = PageContext {
            title: match only_row {
                Some(row) => format!("{}, {}", row.badge.word, row.title),
                None => summary.into(),
            },
            index: only_row.is_none().then(|| self.index(&sections)),
            sections: sections.iter().map(|(_, html)| html.as_str()).collect(),
            style: include_str!("page/style.css"),
            scripts: [
                include_str!("page/scope.js"),
                include_str!("page/painter.js"),
                include_str!("page/explorer.js"),
                include_str!("page/lists.js"),
            ],
        };
        render("page.html", &context)
    }

    /// With the number of their entry, the most urgent first.
    fn sections(&self) -> Vec<(usize, String)> {
        let mut sections = Vec::new();
        let mut bytes_left = PAGE_BYTES - self.row_bytes;
        for (place, (rank, entry)) in self.kept.iter().enumerate() {
            if bytes_left < LEAST_SECTION_BYTES {
                break;
            }
            let share = (bytes_left / (self.kept.len() - place)).max(LEAST_SECTION_BYTES);
            let mut room = Room {
                figure_bytes: share - SECTION_TEXT_BYTES,
                is_ample: self.count <= FEW_ENTRIES,
            };
            let render_in = |room| {
                let Row { badge, title, .. } = entry.row();
                let id = section_id(rank.number);
                entry.section(
                    Head {
                        id,
                        badge,
                        title,
                        is_alone: self.count == 1,
                    },
                    room,
                )
            };
            let mut html = render_in(room);
            // A section with very much text gives up figures for it.
            while html.len() > bytes_left && room.figure_bytes > 0 {
                room.figure_bytes /= 4;
                html = render_in(room);
            }
            if html.len() <= bytes_left || self.count == 1 {
                bytes_left = bytes_left.saturating_sub(html.len());
                sections.push((rank.number, html));
            }
        }
        sections
    }

    fn index(&self, sections: &[(usize, String)]) -> Index<'_> {
        let shown: BTreeSet<usize> = sections.iter().map(|&(number, _)| number).collect();
        let link = |number| shown.contains(&number).then(|| section_id(number));
        let mut rows: Vec<_> = self.rows.iter().collect();
        rows.sort_by_key(|(rank, _)| (rank.urgency, rank.number));
        let (mut urgent, fine): (Vec<_>, Vec<_>) = rows
            .into_iter()
            .map(|(rank, row)| LinkedRow {
                row,
                link: link(rank.number),
            })
            .partition(|linked| linked.row.urgency != Tone::Good);
        let fine_count = self.counts.get(&Tone::Good).copied().unwrap_or(0);
        let further = urgent.split_off(urgent.len().min(OPEN_ROWS));
        let causes = self.faults.iter().map(|((tone, name), count)| Cause {
            badge: Badge::new(*tone, format!("{name} in {}", count.entries)),
            link: link(count.first),
        });
        let worst = self
            .rows
            .values()
            .map(|row| &row.badge)
            .min_by_key(|badge| badge.tone);
        let shown_urgent = self.kept.iter().filter(|(rank, entry)| {
            rank.urgency != Tone::Good && entry.has_details() && shown.contains(&rank.number)
        });
        Index {
            badge: worst.cloned().unwrap_or(Badge::new(Tone::Open, "empty")),
            causes: causes.collect(),
            further: List::new(further, self.count - fine_count - urgent.len()),
            first: List::new(urgent, 0),
            fine: List::new(fine, fine_count),
            without_details: self.with_details - shown_urgent.count(),
        }
    }
}

#[derive(Serialize)]
struct PageContext<'a> {
    title: String,
    index: Option<Index<'a>>,
    sections: Vec<&'a str>,
    style: &'static str,
    scripts: [&'static str; 4],
}

#[derive(Serialize)]
struct Index<'a> {
    badge: Badge,
    causes: Vec<Cause>,
    first: List<'a>,
    further: List<'a>,
    fine: List<'a>,
    without_details: usize,
}

/// A kind of fault, with a link to the first entry that has it.
#[derive(Serialize)]
struct Cause {
    badge: Badge,
    link: Option<String>,
}

#[derive(Serialize)]
struct List<'a> {
    count: usize,
    /// How many of them have no row.
    unlisted: usize,
    rows: Vec<LinkedRow<'a>>,
}

impl<'a> List<'a> {
    fn new(rows: Vec<LinkedRow<'a>>, count: usize) -> Self {
        Self {
            count,
            unlisted: count.saturating_sub(rows.len()),
            rows,
        }
    }
}

#[derive(Serialize)]
struct LinkedRow<'a> {
    #[serde(flatten)]
    row: &'a Row,
    link: Option<String>,
}
