//! A member as statements: name, operation, operands and remark.

use compact_str::CompactString;
use dsect_ir::{FileId, Span};
use nom::bytes::complete::take_till;
use nom::character::complete::space0;
use nom::sequence::terminated;
use nom::{Offset as _, Parser};

use crate::cards::{CONTINUE_INDENT, Card};
use crate::operation::Operation;
use crate::remark::{self, Comments};
use crate::syntax::{Nesting, Parsed};

/// The assembler takes so many `*PROCESS` statements.
const MAX_PROCESS: usize = 10;
/// A comment from this column on goes with the statement above it, even if that has no remark.
const REMARK_COLUMN: usize = 24;

/// A source file, a macro or a COPY member.
#[derive(Debug)]
pub struct Member {
    file: FileId,
    pub(crate) statements: Vec<Statement>,
}

/// A library has millions, so its five texts share one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    text: Box<str>,
    /// Where the word, the operands, the remark and the heading start.
    cuts: [u32; 4],
    pub(crate) operation: Operation,
    pub(crate) span: Span,
    /// It counts only if the statement is reached: anything may follow a MEND.
    pub(crate) flaw: Option<Flaw>,
}

/// A statement while comments may still add to its remark.
struct Draft<'a> {
    name: &'a str,
    word: &'a str,
    operation: Operation,
    operands: CompactString,
    remark: String,
    heading: String,
    span: Span,
    flaw: Option<Flaw>,
    /// From which column on a comment goes on with the remark.
    remark_column: Option<usize>,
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
    /// Parts `text`, which has one card to a line, into statements.
    pub fn new(file: FileId, text: &str) -> Self {
        let mut statements =
            Vec::with_capacity(text.bytes().filter(|&byte| byte == b'\n').count() + 1);
        let mut cards = text.lines().map(Card::new).peekable();
        let (mut comments, mut flaw) = (Comments::default(), None);
        let (mut pieces, mut last) = (Vec::new(), None::<Draft<'_>>);
        while let Some(card) = cards.next() {
            pieces.clear();
            pieces.push(card.text);
            let mut is_open = card.is_continued;
            while let Some(next) = cards.next_if(|next| is_open && next.continuation().is_some()) {
                pieces.extend(next.continuation());
                is_open = next.is_continued;
            }
            let is_first = last.as_ref().is_none_or(|last| last.operation == Operation::Options);
            if is_first
                && statements.len() < MAX_PROCESS
                && card.text.get(..9).is_some_and(|start| start.eq_ignore_ascii_case("*PROCESS "))
            {
                // It is read as an ACONTROL.
                pieces.truncate(1);
            } else if card.is_comment() || pieces.iter().all(|piece| piece.trim_ascii().is_empty())
            {
                flaw = (is_open && card.is_comment()).then_some(Flaw::AfterLongComment);
                let Some(comment) = card.text.strip_prefix('*') else { continue };
                let words = comments.words(comment, card.text.trim_ascii_end().len());
                let column = 1 + comment.len() - comment.trim_ascii_start().len();
                let is_remark =
                    |&wanted: &usize| column >= wanted && !comment.trim_ascii().is_empty();
                last.iter_mut()
                    .for_each(|last| last.remark_column = last.remark_column.filter(is_remark));
                match last.as_mut().filter(|last| last.remark_column.is_some()) {
                    Some(_) if remark::is_code(comment) => {}
                    Some(above) => remark::append(&mut above.remark, words),
                    None => comments.push(comment, words),
                }
                continue;
            }
            let start =
                text.offset(card.text) + card.text.len() - card.text.trim_ascii_start().len();
            let mut draft = Draft::parse(&pieces, Span::new(file, start..start), &mut comments);
            draft.flaw = if is_open { Some(Flaw::NotContinued) } else { flaw.take() };
            draft.heading = comments.take_heading(draft.operation == Operation::Dsect);
            statements.extend(last.replace(draft).map(Draft::finish));
        }
        statements.extend(last.map(Draft::finish));
        if statements.len() < statements.capacity() / 2 {
            statements.shrink_to_fit();
        }
        Self { file, statements }
    }

    /// Where its first statement is.
    pub fn start(&self) -> Span {
        self.statements.first().map_or(Span::new(self.file, 0..0), |first| first.span)
    }
}

impl Statement {
    fn part(&self, index: usize) -> &str {
        let cut = |index: usize| self.cuts.get(index).map_or(self.text.len(), |&cut| cut as usize);
        &self.text[index.checked_sub(1).map_or(0, cut)..cut(index)]
    }

    pub(crate) fn name(&self) -> &str {
        self.part(0)
    }

    /// The operation, as it is written.
    pub(crate) fn word(&self) -> &str {
        self.part(1)
    }

    pub(crate) fn operands(&self) -> &str {
        self.part(2)
    }

    pub(crate) fn remark(&self) -> &str {
        self.part(3)
    }

    /// The comments right above it.
    pub(crate) fn heading(&self) -> &str {
        self.part(4)
    }
}

impl<'a> Draft<'a> {
    fn finish(self) -> Statement {
        let Self { name, word, operation, operands, remark, heading, span, flaw, .. } = self;
        let (parts, mut end) = ([name, word, &operands, &remark, &heading], 0_u32);
        let cuts = std::array::from_fn(|index| {
            end = end.saturating_add(u32::try_from(parts[index].len()).unwrap_or(u32::MAX));
            end
        });
        Statement { text: parts.concat().into(), cuts, operation, span, flaw }
    }

    /// `pieces` are a card and its continuations.
    fn parse(pieces: &[&'a str], start: Span, comments: &mut Comments<'a>) -> Self {
        let card = pieces[0];
        let (rest, (name, word)) = match card.strip_prefix('*') {
            Some(process) => (process["PROCESS".len()..].trim_ascii_start(), ("", "ACONTROL")),
            None => fields(card).unwrap_or_default(),
        };
        let operation = Operation::of(word);
        let mut statement = Self {
            name,
            word,
            operation,
            operands: CompactString::default(),
            remark: String::new(),
            heading: String::new(),
            span: start,
            flaw: None,
            remark_column: None,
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
            let words = comments.words(piece, width);
            if index == 0 && !words.is_empty() {
                column = Some(card.len() - piece.trim_ascii_start().len());
            }
            remark::append(&mut statement.remark, words);
        }
        let first = start.range().start;
        statement.span = Span::new(start.file, first..first + card[..end].trim_ascii().len());
        let is_row = matches!(
            operation,
            Operation::Ds | Operation::Dc | Operation::Equ | Operation::Dsect | Operation::Other
        );
        statement.remark_column = is_row.then(|| {
            column.map_or(REMARK_COLUMN, |column| column.clamp(CONTINUE_INDENT, REMARK_COLUMN))
        });
        statement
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
