//! Looks up the labels of a formula or a `when`, and compiles it.

use super::walk::{Base, DEPTH, Rule, Step, Word};
use super::{Area, Program, misfit};
use crate::{
    ByteOrder, Condition, Diagnostic, Field, FieldId, Formula, Label, Mask, Operator, Page, Part,
    Reading, Role, Shape, Span, Wanted, unknown_label,
};

/// The most bytes of text that one positive number holds.
const CHUNK: usize = 7;

/// Where the labels of one correction are looked up.
pub(super) struct Names<'a, 'p> {
    pub(super) pages: &'a [Page],
    /// Every area that is a part. Any other DSECT maps the start of a record.
    pub(super) parts: &'p [Area<'a>],
    /// The DSECT that has the correction.
    pub(super) host: Area<'a>,
    pub(super) parent: Area<'a>,
    /// The part that is described, if it is one.
    pub(super) own: Option<Area<'a>>,
}

/// What a label stands for.
enum Term<'a> {
    Constant(i64),
    Field(Located<'a>),
}

struct Located<'a> {
    label: &'a Label,
    field: &'a Field,
    /// All of the field, or the bits of a flag or a mask.
    word: Word,
    is_bits: bool,
    /// For a choice, what those bits hold when it is chosen.
    choice: Option<u64>,
}

impl<'a> Names<'a, '_> {
    pub(super) fn rule(&self, part: &Part) -> Result<Rule<Program>, Diagnostic> {
        let span = part.origin.0;
        let compile = |formula: &Option<Formula>, may_be_own: bool| {
            let mut program = Vec::new();
            formula.iter().try_for_each(|formula| self.formula(formula, span, 1, &mut program))?;
            if !may_be_own && has_own(&program) {
                return Err(misfit(
                    span,
                    &part.dsect,
                    "only `length` and `when` can use the part's own labels",
                ));
            }
            Ok(program)
        };
        let [guard, filter] = self.conditions(&part.when)?;
        let at = part.at.map_or(0, |id| self.host.block[id].offset.index());
        Ok(Rule {
            guard,
            at: at.saturating_sub(self.parent.extent().start.index()),
            offset: compile(&part.offset, false)?,
            length: compile(&part.length, true)?,
            size: self.own.map_or(0, |own| own.extent().length().bytes()),
            count: compile(&part.count, false)?,
            end: compile(&part.end, false)?,
            from_parent: part.from_parent,
            filter,
        })
    }

    /// The conditions that need no entry, and those that do.
    pub(super) fn conditions(&self, when: &[Condition]) -> Result<[Program; 2], Diagnostic> {
        let mut programs = [Vec::new(), Vec::new()];
        for Condition { field, value, origin } in when {
            let Term::Field(located) = self.term(field, origin.0)? else {
                let label =
                    if let Formula::Label(label) = field { label } else { self.host.label() };
                return Err(misfit(
                    origin.0,
                    label,
                    "it is a constant, and no field, flag or mask",
                ));
            };
            let program = &mut programs[usize::from(located.word.base == Base::Own)];
            located.test(value, program).map_err(|cause| misfit(origin.0, located.label, cause))?;
            program.push(Step::Require);
        }
        Ok(programs)
    }

    fn formula(
        &self,
        formula: &Formula,
        span: Span,
        depth: usize,
        program: &mut Program,
    ) -> Result<(), Diagnostic> {
        let Formula::Operation { operator, operands } = formula else {
            return match self.term(formula, span)? {
                Term::Constant(number) => {
                    program.push(Step::Number(number));
                    Ok(())
                }
                Term::Field(located) => {
                    located.load(program).map_err(|cause| misfit(span, located.label, cause))
                }
            };
        };
        if depth >= DEPTH {
            return Err(misfit(span, self.host.label(), "this formula nests too deeply"));
        }
        self.formula(&operands[0], span, depth, program)?;
        self.formula(&operands[1], span, depth + 1, program)?;
        program.push(match operator {
            Operator::Add => Step::Add,
            Operator::Subtract => Step::Subtract,
            Operator::Multiply => Step::Multiply,
            Operator::Divide => Step::Divide,
        });
        Ok(())
    }

    fn term(&self, term: &Formula, span: Span) -> Result<Term<'a>, Diagnostic> {
        let label = match term {
            Formula::Number { number } => return Ok(Term::Constant(*number)),
            Formula::Field(id) => {
                let label = self.host.block[*id].label.as_ref().unwrap_or(self.host.label());
                return self.located(self.host, *id, label, span).map(Term::Field);
            }
            Formula::Label(label) => label,
            Formula::Operation { .. } => self.host.label(),
        };
        let near = self
            .own
            .into_iter()
            .chain([self.host])
            .chain(Area::all(std::slice::from_ref(self.host.page)));
        for dsect in near.chain(Area::all(self.pages)) {
            let block = dsect.block;
            let mut fields = block.fields.iter().chain(&block.equated).enumerate();
            if let Some((index, label)) = fields.find_map(|(index, field)| {
                Some((index, field.label.as_ref().filter(|own| *own == label)?))
            }) {
                return self.located(dsect, FieldId(index), label, span).map(Term::Field);
            }
            let Some(equate) = block.equates.iter().find(|equate| equate.label == *label) else {
                continue;
            };
            let Some((id, mask)) = equate.role.bits() else {
                return Ok(Term::Constant(equate.effective().0.cast_signed().into()));
            };
            let whole = self.located(dsect, id, &equate.label, span)?;
            let choice =
                if let Role::Choice { value, .. } = equate.role { Some(value) } else { None };
            let word = Word { mask: mask.0, is_signed: false, ..whole.word };
            return Ok(Term::Field(Located { word, is_bits: true, choice, ..whole }));
        }
        let constants =
            self.pages.iter().flat_map(|page| &page.blocks).flat_map(|block| &block.equates);
        if let Some(equate) = { constants }.find(|equate| equate.label == *label) {
            return Ok(Term::Constant(equate.effective().0.cast_signed().into()));
        }
        let known = self.pages.iter().flat_map(Page::symbols).map(|(label, _)| label);
        Err(Diagnostic {
            message: format!("the set has no field, flag, mask or constant {label}"),
            ..unknown_label(label, span, known)
        })
    }

    fn located(
        &self,
        dsect: Area<'a>,
        id: FieldId,
        label: &'a Label,
        span: Span,
    ) -> Result<Located<'a>, Diagnostic> {
        let has = |area: &Area<'a>| std::ptr::eq(area.block, dsect.block) && area.has(id);
        let (base, area) = match self.own.filter(has) {
            Some(own) if own != self.parent => (Base::Own, own),
            _ if has(&self.parent) => (Base::Parent, self.parent),
            _ if self.parts.iter().any(has) => {
                return Err(misfit(
                    span,
                    label,
                    "it is in another part: use a field of the part, of its parent, or of the record",
                ));
            }
            _ => (Base::Record, Area { group: None, ..dsect }),
        };
        let field = &dsect.block[id];
        let word = Word {
            base,
            offset: (field.offset - area.extent().start).bytes(),
            length: field.length.bytes(),
            is_little: field.byte_order == ByteOrder::Little,
            is_signed: field.reading == Reading::Signed,
            mask: Mask::all(field.length).0,
        };
        Ok(Located { label, field, word, is_bits: false, choice: None })
    }
}

fn has_own(program: &[Step]) -> bool {
    program.iter().any(|step| matches!(step, Step::Load(Word { base: Base::Own, .. })))
}

impl Located<'_> {
    fn load(&self, program: &mut Program) -> Result<(), &'static str> {
        if !self.is_bits && !self.field.is_one_integer() {
            return Err("it is not read as one number of up to 8 bytes: give its `type` too");
        }
        program.push(Step::Load(self.word));
        program.extend(self.choice.map(|choice| Step::Is(choice.cast_signed())));
        Ok(())
    }

    /// Adds the steps that give more than 0 if it has the value.
    fn test(&self, wanted: &Wanted, program: &mut Program) -> Result<(), &'static str> {
        const CANNOT: &str = "the field cannot have this value";
        let Self { field, word, .. } = self;
        match wanted {
            Wanted::Number(number) => {
                self.load(program)?;
                let most =
                    if self.choice.is_some() { 1 } else { word.mask >> word.mask.trailing_zeros() };
                let magnitude = if *number < 0 && word.is_signed { !number } else { *number };
                if magnitude < 0 || magnitude.cast_unsigned() > most >> u8::from(word.is_signed) {
                    return Err(CANNOT);
                }
                program.push(Step::Is(*number));
            }
            Wanted::Text(text) => {
                if self.is_bits || field.reading != Reading::Text || field.shape == Shape::Marker {
                    return Err(CANNOT);
                }
                for (index, chunk) in field.encoded(text).ok_or(CANNOT)?.chunks(CHUNK).enumerate() {
                    let (offset, length) = (word.offset + index * CHUNK, chunk.len());
                    let mask = u64::MAX >> (64 - 8 * length);
                    program.push(Step::Load(Word {
                        offset,
                        length,
                        is_little: false,
                        mask,
                        ..*word
                    }));
                    program.push(Step::Is(
                        chunk.iter().fold(0, |sum, &byte| sum << 8 | i64::from(byte)),
                    ));
                    program.extend((index > 0).then_some(Step::Multiply));
                }
            }
            Wanted::Any(all)
                if all.is_empty() || all.iter().any(|one| matches!(one, Wanted::Any(_))) =>
            {
                return Err("a list has one or more numbers or strings");
            }
            Wanted::Any(all) => {
                for (index, one) in all.iter().enumerate() {
                    self.test(one, program)?;
                    program.extend((index > 0).then_some(Step::Add));
                }
            }
        }
        Ok(())
    }
}
