// dsect's own commands run this very code, so they and a generated crate cannot disagree.

/// How many numbers a program may hold at once.
pub const DEPTH: usize = 8;

/// Whose start the offset of a [`Word`] counts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    /// The record's.
    Record,
    /// That of the record or part that locates the entry.
    Parent,
    /// The entry's own.
    Own,
}

/// An integer of one to eight bytes, or some of its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// What `offset` counts from.
    pub base: Base,
    /// Where it starts.
    pub offset: usize,
    /// How many bytes it has.
    pub length: usize,
    /// Whether its first byte is the least.
    pub is_little: bool,
    /// Whether it is in two's complement.
    pub is_signed: bool,
    /// The bits that are the value.
    pub mask: u64,
}

/// A step of a program. Each operator comes after its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// This number.
    Number(i64),
    /// The number in a field.
    Load(Word),
    /// The sum of the last two numbers.
    Add,
    /// Their difference.
    Subtract,
    /// Their product.
    Multiply,
    /// Their quotient, without its remainder.
    Divide,
    /// 1 if the last number is this one, and otherwise 0.
    Is(i64),
    /// Takes the last number away. If it is 0, so is the result.
    Require,
}

/// One place where the entries of a part lie. An empty program is a key that was not given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule<P> {
    /// What must hold of the parent and the record.
    pub guard: P,
    /// Where in the parent the first entry lies, if there is no `offset`.
    pub at: usize,
    /// The offset of the first entry.
    pub offset: P,
    /// The length of one.
    pub length: P,
    /// That length if there is no `length`.
    pub size: usize,
    /// How many there are.
    pub count: P,
    /// The offset up to which they run.
    pub end: P,
    /// Whether `offset` and `end` count from the parent's start.
    pub from_parent: bool,
    /// What must hold of an entry. Others are stepped over.
    pub filter: P,
}

/// The bytes of a record that are one entry, or all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// Its offset in the record.
    pub start: usize,
    /// The offset of what follows it.
    pub end: usize,
    /// How far the entries at one of its labels may run.
    limit: usize,
}

/// Entries that cannot lie where a record says they do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Misfit {
    /// They run past the end of the record, of their parent, or of their list.
    Outside {
        /// How many they are.
        count: i64,
        /// The length of each.
        length: i64,
        /// The offset of the first in the record.
        offset: i64,
        /// The offset at which they would have to end.
        limit: i64,
    },
    /// The entry at this offset has no length.
    Empty(i64),
    /// The entry at this offset lies on a field that locates it.
    OnItsFields(i64),
    /// A formula overflows, or divides by zero.
    Arithmetic,
}

impl core::fmt::Display for Misfit {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::Outside { count, length, offset, limit } => {
                write!(f, "{count} of length {length} from offset {offset} ")?;
                write!(f, "do not fit into the first {limit} bytes of the record")
            }
            Self::Empty(offset) => write!(f, "the one at offset {offset} has no length"),
            Self::OnItsFields(offset) => {
                write!(f, "the one at offset {offset} would lie on the fields that locate it")
            }
            Self::Arithmetic => f.write_str("a formula overflows, or divides by zero"),
        }
    }
}

impl core::error::Error for Misfit {}

impl Word {
    /// None if `bytes`, which start at its base, are too few.
    #[inline]
    pub fn read(&self, bytes: &[u8]) -> Option<i64> {
        let push = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word = match *bytes.get(self.offset..)?.get(..self.length)? {
            ref bytes if self.is_little => bytes.iter().rev().fold(0, push),
            [a] => a.into(),
            [a, b] => u16::from_be_bytes([a, b]).into(),
            [a, b, c, d] => u32::from_be_bytes([a, b, c, d]).into(),
            ref bytes => bytes.iter().fold(0, push),
        };
        let word = (word & self.mask).checked_shr(self.mask.trailing_zeros())?;
        let spare = if self.is_signed { self.mask.leading_zeros() } else { 0 };
        Some(i64::from_ne_bytes((word << spare).to_ne_bytes()) >> spare)
    }
}

/// Runs a program on the bytes of each [`Base`]. The result is None if they lack a field.
#[inline]
fn run(program: &[Step], bases: [&[u8]; 3]) -> Result<Option<i64>, Misfit> {
    match program {
        [] => Ok(Some(1)),
        [Step::Load(word)] => Ok(word.read(bases[word.base as usize])),
        _ => run_long(program, bases),
    }
}

fn run_long(program: &[Step], bases: [&[u8]; 3]) -> Result<Option<i64>, Misfit> {
    // The last number is `top`, and those before it are in `stack`.
    let (mut stack, mut depth, mut top) = ([0; DEPTH], 0_usize, 1_i64);
    for step in program {
        let pushed = match step {
            Step::Number(number) => *number,
            Step::Load(word) => match word.read(bases[word.base as usize]) {
                Some(number) => number,
                None => return Ok(None),
            },
            Step::Is(wanted) => {
                top = (top == *wanted).into();
                continue;
            }
            Step::Require if top == 0 => break,
            operator => {
                depth = depth.wrapping_sub(1);
                let left: i64 = stack[depth % DEPTH];
                let result = match operator {
                    Step::Add => left.checked_add(top),
                    Step::Subtract => left.checked_sub(top),
                    Step::Multiply => left.checked_mul(top),
                    Step::Divide => left.checked_div(top),
                    _ => Some(left),
                };
                top = result.ok_or(Misfit::Arithmetic)?;
                continue;
            }
        };
        (stack[depth % DEPTH], top) = (top, pushed);
        depth = depth.wrapping_add(1);
    }
    Ok(Some(top))
}

/// Whether a record meets a `when`.
#[inline]
pub fn holds(when: &[Step], record: &[u8]) -> bool {
    matches!(run(when, [record; 3]), Ok(Some(1..)))
}

fn words(program: &[Step], base: Base) -> impl Iterator<Item = &Word> {
    program.iter().filter_map(move |step| match step {
        Step::Load(word) if word.base == base => Some(word),
        _ => None,
    })
}

fn wide(offset: usize) -> i64 {
    offset.try_into().unwrap_or(i64::MAX)
}

impl<P: AsRef<[Step]>> Rule<P> {
    /// The fields of the parent that locate the entries.
    pub fn locators(&self) -> impl Iterator<Item = &Word> {
        let programs = [&self.offset, &self.length, &self.count, &self.end];
        programs.into_iter().flat_map(|program| words(program.as_ref(), Base::Parent))
    }

    /// The offset in the parent at which the last of them ends.
    pub fn reach(&self) -> usize {
        self.locators().map(|word| word.offset + word.length).max().unwrap_or(0)
    }

    fn is_under(&self, entry: Place, parent: Place) -> bool {
        self.locators().any(|word| {
            let start = parent.start + word.offset;
            start < entry.end && entry.start < start + word.length
        })
    }
}

impl Place {
    /// All of `record`.
    pub const fn of_record(record: &[u8]) -> Self {
        Self { start: 0, end: record.len(), limit: record.len() }
    }

    /// Its bytes.
    #[inline]
    pub fn bytes(self, record: &[u8]) -> &[u8] {
        record.get(self.start..self.end).unwrap_or_default()
    }

    /// Ends it where a part lies on the fields that would locate a later one: those are absent.
    /// `rules` are those of its parts, in the order of their [`Rule::reach`].
    pub fn trimmed<P: AsRef<[Step]>>(mut self, rules: &[Rule<P>], record: &[u8]) -> Self {
        let reach = self.start + rules.last().map_or(0, Rule::reach);
        let mut later = rules;
        while let [rule, rest @ ..] = later {
            later = rest;
            if later.is_empty() || rule.offset.as_ref().is_empty() {
                continue;
            }
            let (mut entries, parent) = (Entries::new(rule, record, self), self);
            let mut all = core::iter::from_fn(|| entries.step().ok().flatten());
            let Some(first) = all.next().filter(|first| first.start < reach) else { continue };
            let mut near = core::iter::once(first).chain(all).take_while(|one| one.start < reach);
            if near.any(|entry| later.iter().any(|rule| rule.is_under(entry, parent))) {
                self.end = self.end.min(first.start.max(self.start + rule.reach()));
            }
        }
        self
    }
}

/// The entries that one rule finds under one parent. An error is the last item.
#[derive(Clone, Debug)]
pub struct Entries<'a, P> {
    rule: &'a Rule<P>,
    record: &'a [u8],
    parent: Place,
    state: State,
}

#[derive(Clone, Copy, Debug)]
enum State {
    Fresh,
    Going(Run),
    Done,
}

#[derive(Clone, Copy, Debug)]
struct Run {
    next: i64,
    /// None if the entries run up to `limit`.
    count: Option<i64>,
    /// None if each entry has its own.
    length: Option<i64>,
    limit: i64,
    /// Before this offset, an entry may lie on the fields that locate it.
    reach: usize,
}

impl<'a, P: AsRef<[Step]>> Entries<'a, P> {
    /// `parent` is a place in `record` that has been [trimmed](Place::trimmed).
    pub const fn new(rule: &'a Rule<P>, record: &'a [u8], parent: Place) -> Self {
        Self { rule, record, parent, state: State::Fresh }
    }

    fn run(&self, program: &P, own: &[u8]) -> Result<Option<i64>, Misfit> {
        run(program.as_ref(), [self.record, self.parent.bytes(self.record), own])
    }

    /// None if there are no entries.
    fn start(&self) -> Result<Option<Run>, Misfit> {
        let Self { rule, record, parent, .. } = *self;
        let is_given = |program: &P| !program.as_ref().is_empty();
        let has_own_length = words(rule.length.as_ref(), Base::Own).next().is_some();
        let value = |program| self.run(program, &[]);
        let (Some(1..), Some(offset), Some(count), Some(end)) =
            (value(&rule.guard)?, value(&rule.offset)?, value(&rule.count)?, value(&rule.end)?)
        else {
            return Ok(None);
        };
        let base = if rule.from_parent { wide(parent.start) } else { 0 };
        let (next, limit, reach) = if is_given(&rule.offset) {
            (base.saturating_add(offset), wide(record.len()), parent.start + rule.reach())
        } else {
            (wide(parent.start + rule.at), wide(parent.limit), 0)
        };
        let is_absent = if is_given(&rule.offset) {
            // Fields of zero say that there is none, whatever is then added to them.
            let mut fields = words(rule.offset.as_ref(), Base::Parent).peekable();
            next < wide(reach)
                && fields.peek().is_some()
                && fields.all(|word| word.read(parent.bytes(record)) == Some(0))
        } else {
            next >= limit && words(rule.count.as_ref(), Base::Parent).next().is_none()
        };
        if is_absent || count == 0 {
            return Ok(None);
        }
        let length = match (has_own_length, is_given(&rule.length)) {
            (true, _) => None,
            (false, false) => Some(wide(rule.size)),
            (false, true) => match value(&rule.length)? {
                Some(0) if !is_given(&rule.count) && !is_given(&rule.end) => return Ok(None),
                None => return Ok(None),
                length => length,
            },
        };
        let (mut run, mut size) = (Run { next, count: Some(count), length, limit, reach }, 0);
        if is_given(&rule.end) {
            (run.count, run.limit) = (None, base.saturating_add(end));
            size = run.limit.saturating_sub(next);
        }
        let each = length.unwrap_or(0);
        let last = next.saturating_add(if run.count.is_some() {
            count.saturating_mul(each)
        } else {
            size
        });
        if next < 0 || count < 0 || last < next || last > limit {
            let length = if run.count.is_some() { each } else { size };
            return Err(Misfit::Outside { count, length, offset: next, limit });
        }
        Ok(Some(run))
    }

    /// The next entry, whatever the filter says of it.
    fn step(&mut self) -> Result<Option<Place>, Misfit> {
        let run = match core::mem::replace(&mut self.state, State::Done) {
            State::Fresh => self.start()?,
            State::Going(run) => Some(run),
            State::Done => None,
        };
        let is_left = |run: &Run| run.count.map_or(run.next < run.limit, |count| count > 0);
        let Some(run @ Run { next: offset, limit, .. }) = run.filter(is_left) else {
            return Ok(None);
        };
        let narrow = |offset: i64| usize::try_from(offset).unwrap_or(usize::MAX);
        let rest = self.record.get(narrow(offset)..narrow(limit)).unwrap_or_default();
        let length = match run.length {
            Some(length) => length,
            None => {
                let least = words(self.rule.length.as_ref(), Base::Own);
                let least = least.map(|word| word.offset + word.length).max().unwrap_or(0);
                self.run(&self.rule.length, rest)?.unwrap_or(wide(least.max(rest.len() + 1)))
            }
        };
        if length <= 0 {
            return Err(Misfit::Empty(offset));
        }
        if length > wide(rest.len()) {
            return Err(Misfit::Outside { count: 1, length, offset, limit });
        }
        let (start, end) = (narrow(offset), narrow(offset + length));
        let has_length = !self.rule.length.as_ref().is_empty();
        let entry = Place { start, end, limit: if has_length { end } else { narrow(limit) } };
        if start < run.reach && self.rule.is_under(entry, self.parent) {
            return Err(Misfit::OnItsFields(offset));
        }
        let count = run.count.map(|count| count - 1);
        self.state = State::Going(Run { next: offset + length, count, ..run });
        Ok(Some(entry))
    }
}

impl<P: AsRef<[Step]>> Iterator for Entries<'_, P> {
    type Item = Result<Place, Misfit>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.step().transpose()? {
                Ok(entry)
                    if self.run(&self.rule.filter, entry.bytes(self.record)) != Ok(Some(1)) => {}
                item => return Some(item),
            }
        }
    }
}
