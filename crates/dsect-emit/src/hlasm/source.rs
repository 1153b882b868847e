//! Assembler source lines: columns, continuation, and the characters that survive EBCDIC.

use crate::prose::wrap;

/// Column 72 marks a continuation, which resumes in column 16.
const WIDTH: usize = 71;
const CONTINUE_INDENT: usize = 15;
const REMARK_INDENT: usize = 35;
const COMMENT_INDENT: usize = 2;

#[derive(Default)]
pub(super) struct Source(pub(super) String);

impl Source {
    pub(super) fn comment(&mut self, text: &str) {
        wrap(&portable(text), WIDTH - COMMENT_INDENT)
            .iter()
            .for_each(|line| self.comment_line(COMMENT_INDENT, line));
    }

    /// Writes a statement. A remark that does not fit beside it goes on in comment lines.
    pub(super) fn statement(&mut self, name: &str, operation: &str, operand: &str, remark: &str) {
        let start = self.0.len();
        let pad_to = |text: &mut String, column: usize| {
            let blanks = (start + column).saturating_sub(text.len()).max(1);
            text.extend(std::iter::repeat_n(' ', blanks));
        };
        self.0.push_str(name);
        pad_to(&mut self.0, 9);
        self.0.push_str(operation);
        pad_to(&mut self.0, CONTINUE_INDENT);
        let mut line = start;
        let mut operand = operand;
        while self.0.len() - line + operand.len() > WIDTH {
            let (fits, rest) = operand.split_at(WIDTH - (self.0.len() - line));
            self.0.push_str(fits);
            self.0.push_str("X\n");
            line = self.0.len();
            self.0.extend(std::iter::repeat_n(' ', CONTINUE_INDENT));
            operand = rest;
        }
        self.0.push_str(operand);

        let remark = portable(remark);
        let mut lines = wrap(&remark, WIDTH - REMARK_INDENT)
            .into_iter()
            .filter(|line| !line.is_empty())
            .peekable();
        let used = self.0.len() - line;
        if let Some(first) =
            lines.next_if(|first| used.max(REMARK_INDENT - 1) + 1 + first.len() <= WIDTH)
        {
            self.0.extend(std::iter::repeat_n(' ', REMARK_INDENT.saturating_sub(used).max(1)));
            self.0.push_str(&first);
        }
        self.0.push('\n');
        lines.for_each(|line| self.comment_line(REMARK_INDENT, &line));
    }

    fn comment_line(&mut self, indent: usize, line: &str) {
        self.0.push('*');
        if !line.is_empty() {
            self.0.extend(std::iter::repeat_n(' ', indent - 1));
            self.0.push_str(line);
        }
        self.0.push('\n');
    }
}

/// Replaces the characters that differ between EBCDIC code pages, but for those of labels.
pub(super) fn portable(text: &str) -> String {
    let replace = |character: char| match character {
        '[' | '{' => '(',
        ']' | '}' => ')',
        '|' | '\\' => '/',
        '!' => '.',
        '`' | '\u{2018}' | '\u{2019}' => '\'',
        '\u{201C}' | '\u{201D}' => '"',
        '~' | '\u{2013}' | '\u{2014}' => '-',
        ' '..='~' if character != '^' => character,
        _ => '?',
    };
    text.trim().chars().map(replace).collect()
}
