//! Two lists side by side, cut down to their differences and the lines around them.

use ledscope_check::{Bus, Edit};

/// Equal lines that are kept on each side of a difference.
const CONTEXT: usize = 3;
/// How much of a list without differences is kept.
const OPENING_LINES: usize = 20;
const MOST_DIFFERENCES: usize = 200;
const MOST_BYTES: usize = 200_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

/// A line of one list.
#[derive(Debug, Clone)]
pub(crate) struct Cell {
    /// Its time, or its number in a file.
    pub place: String,
    pub text: String,
}

#[derive(Debug, Clone)]
pub(crate) enum Row {
    Alike(Cell, Cell),
    Changed(Cell, Cell),
    Only(Side, Cell),
    /// Stands for this many lines that are alike.
    Folded(usize),
}

/// The shape of the frames in both lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct FrameShape {
    pub bits: usize,
    pub channels: usize,
}

impl FrameShape {
    /// `None` unless all `buses` have the same.
    pub fn shared_by<'a>(buses: impl IntoIterator<Item = &'a Bus>) -> Option<Self> {
        let mut shapes = buses.into_iter().map(|bus| Self {
            bits: bus.bits,
            channels: bus.options.part.channels(),
        });
        let first = shapes.next()?;
        shapes.all(|shape| shape == first).then_some(first)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Alignment {
    /// What the left and the right list are called.
    pub names: [String; 2],
    pub shape: Option<FrameShape>,
    pub rows: Vec<Row>,
    /// The differences that come after the last row.
    pub unlisted: usize,
}

impl Alignment {
    /// `cell` gives a line of either list by its place.
    pub fn new(
        names: [String; 2],
        shape: Option<FrameShape>,
        left_length: usize,
        edits: &[Edit],
        cell: impl Fn(Side, usize) -> Cell,
    ) -> Self {
        let mut builder = Builder {
            cell,
            rows: Vec::new(),
            bytes: 0,
            left: 0,
            right: 0,
        };
        let mut listed = 0;
        for &edit in edits.iter().take(MOST_DIFFERENCES) {
            if builder.bytes > MOST_BYTES {
                break;
            }
            let (Edit::Changed(left, _) | Edit::OnlyLeft(left, _) | Edit::OnlyRight(left, _)) =
                edit;
            let leading = if listed == 0 { 0 } else { CONTEXT };
            builder.add_alike(left, leading, CONTEXT);
            builder.add_edit(edit);
            listed += 1;
        }
        if listed == edits.len() {
            let leading = if listed == 0 { OPENING_LINES } else { CONTEXT };
            builder.add_alike(left_length, leading, 0);
        }
        Self {
            names,
            shape,
            rows: builder.rows,
            unlisted: edits.len() - listed,
        }
    }
}

struct Builder<F> {
    cell: F,
    rows: Vec<Row>,
    bytes: usize,
    /// The next place in each list.
    left: usize,
    right: usize,
}

impl<F: Fn(Side, usize) -> Cell> Builder<F> {
    fn take(&mut self, side: Side) -> Cell {
        let place = match side {
            Side::Left => &mut self.left,
            Side::Right => &mut self.right,
        };
        let cell = (self.cell)(side, *place);
        *place += 1;
        self.bytes += cell.text.len();
        cell
    }

    fn add_edit(&mut self, edit: Edit) {
        let row = match edit {
            Edit::Changed(..) => Row::Changed(self.take(Side::Left), self.take(Side::Right)),
            Edit::OnlyLeft(..) => Row::Only(Side::Left, self.take(Side::Left)),
            Edit::OnlyRight(..) => Row::Only(Side::Right, self.take(Side::Right)),
        };
        self.rows.push(row);
    }

    /// Adds the equal lines up to a place of the left list, and folds all but those at both ends.
    fn add_alike(&mut self, left_end: usize, leading: usize, trailing: usize) {
        let folded = (left_end - self.left).saturating_sub(leading + trailing);
        let fold_at = self.left + leading;
        while self.left < left_end {
            if self.left == fold_at && folded > 1 {
                self.rows.push(Row::Folded(folded));
                self.left += folded;
                self.right += folded;
            } else {
                let row = Row::Alike(self.take(Side::Left), self.take(Side::Right));
                self.rows.push(row);
            }
        }
    }
}
