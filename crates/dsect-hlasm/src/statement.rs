//! A member as statements: name, operation, operands and remark.

use compact_str::CompactString;
use dsect_ir::{FileId, Span};
use nom::bytes::complete::take_till;
use nom::character::complete::space0;
use nom::sequence::terminated;
use nom::{Offset as _, Parser};

use crate::cards::{CONTINUE_INDENT, Card};
use crate::operation::Operation;
use crate::remark;
use crate::syntax::{Nesting, Parsed};

/// A heading is the last few lines of the comments above a statement.
const HEADING_LINES: usize = 3;
/// A comment from this column on goes with the statement above it, even if that has no remark.
const REMARK_COLUMN: usize = 24;

/// A source file, a macro or a COPY member.
#[derive(Debug)]
pub struct Member {
    file: FileId,
    pub(crate) statements: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) name: CompactString,
    pub(crate) word: CompactString,
    pub(crate) operation: Operation,
    pub(crate) operands: CompactString,
    pub(crate) remark: String,
    /// The comments right above it.
    pub(crate) heading: String,
    pub(crate) span: Span,
    /// It counts only if the statement is reached: anything may follow a MEND.
    pub(crate) flaw: Option<Flaw>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    NotContinued,
    /// The comment above it has something in column 72.
    AfterLongComment,
}

/// Whether `text` looks like assembler source, and not like prose or a page.
pub fn is_source(text: &str) -> bool {
    let (mut directives, mut lines, mut prose) = (0, 0, 0);
    for card in text
        .lines()
        .map(Card::new)
        .filter(|card| !card.is_comment() && !card.text.trim_ascii().is_empty())
        .take(200)
    {
        let Ok((rest, (name, word))) = fields(card.text) else { continue };
        if card.text.contains("Control Block Content")
            || name.starts_with(['<', '`'])
            || (name, word) == ("Programming", "Interface")
        {
            return false;
        }
        let operation = Operation::of(word);
        if operation == Operation::Mend || (operation == Operation::Macro && lines == 0) {
            return true;
        }
        let has_keyword = name.is_empty()
            && rest.split(' ').next().is_some_and(|operands| operands.contains('='));
        let is_plain = name.is_empty()
            && word.bytes().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit());
        directives += usize::from(
            operation != Operation::Other || has_keyword || (is_plain && rest.is_empty()),
        );
        prose += usize::from(
            operation == Operation::Other && !name.is_empty() && word.contains(char::is_lowercase),
        );
        lines += 1;
    }
    directives > prose
}

/// The name and the operation.
fn fields(input: &str) -> Parsed<'_, (&str, &str)> {
    let field = || terminated(take_till(|c| c == ' '), space0);
    (field(), field()).parse(input)
}

impl Member {
    /// Parts `text`, which has been through [`to_lines`](crate::to_lines), into statements.
    pub fn new(file: FileId, text: &str) -> Self {
        let mut statements: Vec<Statement> = Vec::with_capacity(text.len() / 64);
        let mut cards = text.lines().map(Card::new).peekable();
        let (mut heading, mut remark_column, mut flaw) = (Vec::new(), None::<usize>, None);
        let mut pieces = Vec::new();
        while let Some(card) = cards.next() {
            pieces.clear();
            pieces.push(card.text);
            let mut is_open = card.is_continued;
            while let Some(next) = cards.next_if(|next| is_open && next.continuation().is_some()) {
                pieces.extend(next.continuation());
                is_open = next.is_continued;
            }
            if card.is_comment() || pieces.iter().all(|piece| piece.trim_ascii().is_empty()) {
                flaw = (is_open && card.is_comment()).then_some(Flaw::AfterLongComment);
                let Some(comment) = card.text.strip_prefix('*') else { continue };
                let words = remark::words(comment, card.text.trim_ascii_end().len());
                let column = 1 + comment.len() - comment.trim_ascii_start().len();
                remark_column = remark_column
                    .filter(|&wanted| column >= wanted && !comment.trim_ascii().is_empty());
                match statements.last_mut().filter(|_| remark_column.is_some()) {
                    Some(above) => remark::append(&mut above.remark, words),
                    None => heading.extend(Some(words).filter(|words| !words.is_empty())),
                }
                continue;
            }
            let start =
                text.offset(card.text) + card.text.len() - card.text.trim_ascii_start().len();
            let (mut statement, column) = Statement::parse(&pieces, file, start);
            statement.flaw = if is_open { Some(Flaw::NotContinued) } else { flaw.take() };
            for line in &heading[heading.len().saturating_sub(HEADING_LINES)..] {
                remark::append(&mut statement.heading, line);
            }
            heading.clear();
            let is_row = matches!(
                statement.operation,
                Operation::Ds
                    | Operation::Dc
                    | Operation::Equ
                    | Operation::Dsect
                    | Operation::Other
            );
            remark_column = is_row.then(|| {
                column.map_or(REMARK_COLUMN, |column| column.clamp(CONTINUE_INDENT, REMARK_COLUMN))
            });
            statements.push(statement);
        }
        Self { file, statements }
    }

    /// Where its first statement is.
    pub(crate) fn start(&self) -> Span {
        self.statements.first().map_or(Span::new(self.file, 0..0), |first| first.span)
    }
}

impl Statement {
    /// `pieces` are a card and its continuations. Also returns the column of the remark, from 0.
    fn parse(pieces: &[&str], file: FileId, start: usize) -> (Self, Option<usize>) {
        let card = pieces[0];
        let (rest, (name, word)) = fields(card).unwrap_or_default();
        let operation = Operation::of(word);
        let mut statement = Self {
            name: name.into(),
            word: word.into(),
            operation,
            operands: CompactString::default(),
            remark: String::new(),
            heading: String::new(),
            span: Span::default(),
            flaw: None,
        };
        let (mut nesting, mut is_open) = (Nesting::default(), !operation.takes_no_operand());
        let (mut column, mut end) = (None, card.len() - rest.len());
        for (index, &whole) in pieces.iter().enumerate() {
            let mut piece = if index == 0 { rest } else { whole };
            if is_open {
                piece =
                    if statement.operands.is_empty() { piece.trim_ascii_start() } else { piece };
                let next = pieces.get(index + 1).copied().unwrap_or_default();
                let (operands, after) =
                    piece.split_at(statement.take_operands(piece, next, &mut nesting));
                // After a comma and a blank, the operands go on in the next card.
                is_open = after.is_empty() || operands.ends_with(',');
                end += if index == 0 { operands.len() } else { 0 };
                piece = after;
            }
            let width = whole.trim_ascii_end().len() + if index == 0 { 0 } else { CONTINUE_INDENT };
            let words = remark::words(piece, width);
            if index == 0 && !words.is_empty() {
                column = Some(card.len() - piece.trim_ascii_start().len());
            }
            remark::append(&mut statement.remark, words);
        }
        statement.span = Span::new(file, start..start + card[..end].trim_ascii().len());
        (statement, column)
    }

    /// Adds the operands that `piece` starts with, and returns their length.
    fn take_operands(&mut self, piece: &str, next: &str, nesting: &mut Nesting) -> usize {
        let is_constant = matches!(self.operation, Operation::Ds | Operation::Dc);
        // What a quote is depends on its neighbours, which may be on other cards.
        let joined;
        let (text, first) = if self.operands.is_empty() && next.is_empty() {
            (piece.as_bytes(), 0)
        } else {
            let before = &self.operands.as_bytes()[self.operands.len().saturating_sub(80)..];
            joined = [before, piece.as_bytes(), next.as_bytes()].concat();
            (joined.as_slice(), before.len())
        };
        let ends = |&at: &usize| {
            let in_expression = self.operation.is_conditional() && nesting.depth > 0;
            let is_end = text[at] == b' ' && !nesting.is_quoted && !in_expression;
            nesting.step(text, at, is_constant);
            is_end
        };
        let length = (first..first + piece.len()).find(ends).map_or(piece.len(), |end| end - first);
        self.operands.push_str(&piece[..length]);
        length
    }
}
