//! Text that was made from other text, with a way back to positions in that.

use std::ops::Range;

use nom::Offset as _;

#[derive(Debug, Default)]
pub(super) struct Layer {
    pub(super) text: String,
    /// Pairs of positions in this text and in the other. Both advance together up to the next pair.
    anchors: Vec<(usize, usize)>,
}

impl Layer {
    /// Appends `text`, which stands for what is at `origin`.
    pub(super) fn put(&mut self, text: &str, origin: usize) {
        if self.anchors.last().is_none_or(|&(own, other)| other + (self.text.len() - own) != origin)
        {
            self.anchors.push((self.text.len(), origin));
        }
        self.text.push_str(text);
    }

    /// Appends `part`, a slice of `other`.
    pub(super) fn keep(&mut self, other: &str, part: &str) {
        self.put(part, other.offset(part));
    }

    /// The place in the other text of a range of this one.
    pub(super) fn locate(&self, range: Range<usize>) -> Range<usize> {
        let in_file = |position: usize| {
            let before = self.anchors.partition_point(|&(text, _)| text <= position);
            let (text, file) = before.checked_sub(1).map_or((0, 0), |index| self.anchors[index]);
            file + (position - text)
        };
        let start = in_file(range.start);
        start..if range.is_empty() { start } else { in_file(range.end - 1) + 1 }
    }
}
