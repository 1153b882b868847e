//! Gives each equate its role: gathers those of one field, and has their values classified.

use dsect_ir::{
    Block, ByteOrder, Equate, Field, FieldId, Form, Ground, Label, Length, ListedType, Mask, Role,
};
use rustc_hash::FxHashMap;

use super::hosts::Hosts;
use super::notes::{self, Hint};
use super::run::{Listed, Part, Run};
use super::{pattern, rules};

/// How much of the evidence counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    /// The values right under a field.
    Bare,
    /// Notes and comments too.
    Full,
}

/// The equates that may describe one field.
struct Group<'a> {
    block: &'a Block,
    id: FieldId,
    members: &'a [usize],
    reading: Reading,
    /// The forms of the block's equates, for those that are aliases.
    forms: &'a FxHashMap<&'a Label, &'a Form>,
}

/// An equate's position in its block, and what it is.
type Decision = (usize, Role, Ground);

pub(super) fn assign(block: &mut Block, reading: Reading) {
    // The mask of a place counts only once the place is taken for something else.
    block
        .equates
        .iter_mut()
        .filter(|equate| equate.mask_in_length)
        .for_each(|equate| equate.role = Role::Constant);
    let hosts = Hosts::of(block);
    let hosts = if reading == Reading::Bare { hosts.adjacent() } else { hosts.all() };
    let mut hosted: Vec<usize> = (0..hosts.len()).filter(|&index| hosts[index].is_some()).collect();
    hosted.sort_by_key(|&index| hosts[index]);
    let has_aliases = block.equates.iter().any(|equate| matches!(equate.form, Form::Alias(_)));
    let forms = block
        .equates
        .iter()
        .filter(|_| has_aliases)
        .map(|equate| (&equate.label, &equate.form))
        .collect();
    let mut decisions = Vec::with_capacity(hosted.len());
    for members in hosted.chunk_by(|&one, &next| hosts[one] == hosts[next]) {
        if let Some(id) = hosts[members[0]].filter(|&id| block[id].holds_one_word()) {
            Group { block, id, members, reading, forms: &forms }.describe(&mut decisions);
        }
    }
    for (equate, host) in block.equates.iter_mut().zip(hosts) {
        let (role, ground) = match (&equate.form, host) {
            (Form::Address(_), _) => (Role::Place, Ground::Operand),
            (Form::Distance, _) => (Role::Size, Ground::Operand),
            (_, None) => (Role::Constant, Ground::NoField),
            (Form::Binary(_) | Form::Hex(_), _) => (Role::Constant, Ground::OtherWidth),
            _ => (Role::Constant, Ground::PlainNumber),
        };
        (equate.role, equate.ground, equate.declared) = (role, Some(ground), false);
    }
    for (index, role, ground) in decisions {
        if block.equates[index].mask_in_length && !role.has_accessor() {
            continue;
        }
        (block.equates[index].role, block.equates[index].ground) = (role, Some(ground));
    }
}

impl<'a> Group<'a> {
    fn equate(&self, index: usize) -> &'a Equate {
        &self.block.equates[index]
    }

    fn value(&self, index: usize) -> Mask {
        self.equate(index).effective().into()
    }

    /// How many bytes a pattern of bits is written with. `BIT0` is as wide as what it stands for.
    fn width(&self, index: usize) -> Option<Length> {
        let form = match &self.equate(index).form {
            _ if self.equate(index).mask_in_length => return Some(Length(1)),
            Form::Alias(of) if self.reading == Reading::Full && self.original(index).is_none() => {
                self.forms.get(of)?
            }
            form => form,
        };
        match *form {
            Form::Binary(width) | Form::Hex(width) => Some(width),
            _ => None,
        }
    }

    /// The equate of this field that an alias stands for.
    fn original(&self, index: usize) -> Option<usize> {
        let Form::Alias(of) = &self.equate(index).form else { return None };
        self.members.iter().copied().find(|&other| self.equate(other).label == *of)
    }

    fn text_above(&self, index: usize) -> &'a str {
        let Equate { about, follows, .. } = self.equate(index);
        match index
            .checked_sub(1)
            .map(|above| self.equate(above))
            .filter(|above| above.follows == *follows)
        {
            _ if !about.heading.is_empty() => &about.heading,
            Some(above) => &above.about.comment,
            None => follows.map_or("", |id| &self.block[id].about.comment),
        }
    }

    fn describe(&self, decisions: &mut Vec<Decision>) {
        let field = &self.block[self.id];
        // `X'80'` under a longer field may be a bit of its first byte, of its last, or neither.
        let is_exact = |index: usize| self.width(index) == Some(field.length);
        // Under a byte, `X'00000020'` is a slip of the pen, unless it repeats a bit for the whole word.
        let named: Mask =
            self.members.iter().filter(|&&one| is_exact(one)).map(|&one| self.value(one)).collect();
        let is_as_wide = |index: usize| {
            let is_slip = self.width(index).is_some()
                && field.length == Length(1)
                && !named.overlaps(self.value(index));
            is_exact(index) || is_slip
        };
        let in_field = |&index: &usize| {
            let bits =
                if is_as_wide(index) { self.value(index) } else { self.at_declared_byte(index)? };
            Mask::all(field.length).contains(bits).then_some((index, bits))
        };
        let patterns: Vec<(usize, Mask)> = self.members.iter().filter_map(in_field).collect();
        let parts = self.classify(&patterns);
        if parts.iter().all(|&(part, _)| part == Part::Code) && field.equates_at.is_none() {
            self.codes(is_as_wide, parts.is_empty(), decisions);
            return self.halves(decisions);
        }
        let first = decisions.len();
        for (&(index, mask), (part, ground)) in patterns.iter().zip(parts) {
            let (field, label_of) =
                (self.id, |head: usize| self.equate(patterns[head].0).label.clone());
            let role = match part {
                Part::Flag => Role::Flag { field, mask },
                Part::Mask => Role::Mask { field, mask },
                Part::Value(of) => {
                    Role::Value { of: label_of(of), value: patterns[of].1.extract(mask.0) }
                }
                Part::Stray(of) => Role::Stray { of: label_of(of) },
                Part::Choice(bits) => {
                    Role::Choice { field, mask: bits, value: bits.extract(mask.0) }
                }
                Part::Code | Part::Constant => Role::Constant,
            };
            decisions.push((index, role, ground));
        }
        // `B EQU A` is the same flag as `A`, if `A` is a flag of the same field.
        for &index in self.members.iter().filter(|&&index| self.equate(index).corrected.is_none()) {
            let original = self
                .original(index)
                .and_then(|of| decisions[first..].iter().find(|one| one.0 == of));
            if let Some((_, role @ Role::Flag { .. }, _)) = original {
                decisions.push((index, role.clone(), Ground::Alias));
            }
        }
    }

    fn at_declared_byte(&self, index: usize) -> Option<Mask> {
        let field = &self.block[self.id];
        let start = field.equates_at.filter(|_| self.reading == Reading::Full)?;
        let after = field.length.0.checked_sub(start.saturating_add(self.width(index)?.0))?;
        let bytes_right = if field.byte_order == ByteOrder::Big { after } else { start };
        Some(Mask(self.value(index).0 << (8 * bytes_right)))
    }

    fn classify(&self, patterns: &[(usize, Mask)]) -> Vec<(Part, Ground)> {
        let field = &self.block[self.id];
        let heading = &self.equate(self.members[0]).about.heading;
        let hint = || notes::hint(field.listed_label(), &field.about, heading);
        let as_codes = |part| (part, Ground::WholeField);
        if field.listed_type == ListedType::Character && !self.are_flags_of_text(patterns, hint) {
            return vec![as_codes(Part::Code); patterns.len()];
        }
        if self.reading == Reading::Bare || patterns.is_empty() {
            let values: Vec<Mask> = patterns.iter().map(|&(_, value)| value).collect();
            let parts =
                pattern::classify(&values, Mask::all(field.length), field.reserved.is_some());
            return parts.into_iter().map(as_codes).collect();
        }
        let listed = |&(index, value): &(usize, Mask)| {
            let Equate { label, about, .. } = self.equate(index);
            Listed {
                value,
                label: label.as_str(),
                comment: &about.comment,
                above: self.text_above(index),
            }
        };
        let listed: Vec<Listed<'_>> = patterns.iter().map(listed).collect();
        let mut run = Run::new(&listed, field.length, hint(), field.reserved.is_some());
        rules::apply(&mut run);
        run.items
            .iter()
            .map(|item| item.decision.unwrap_or((Part::Constant, Ground::TwoReadings)))
            .collect()
    }

    /// Monitor records list flag bytes as Character. X'40' alone may well be a blank.
    fn are_flags_of_text(&self, patterns: &[(usize, Mask)], hint: impl Fn() -> Hint) -> bool {
        let field = &self.block[self.id];
        let is_flag = |&(index, value): &(usize, Mask)| {
            value.is_single()
                && !notes::says(&self.equate(index).about.comment, usize::MAX, &["blank", "space"])
        };
        let is_binary =
            |&(index, _): &(usize, Mask)| matches!(self.equate(index).form, Form::Binary(_));
        self.reading == Reading::Full
            && field.length == Length(1)
            && !self.members.iter().any(|&index| self.equate(index).form == Form::Character)
            && patterns.iter().all(is_flag)
            && (patterns.len() > 2 || patterns.iter().all(is_binary) || hint() == Hint::Bits)
    }

    /// `are_plain` says that none of them is written as a pattern of bits.
    fn codes(
        &self,
        is_as_wide: impl Fn(usize) -> bool,
        are_plain: bool,
        decisions: &mut Vec<Decision>,
    ) {
        let field = &self.block[self.id];
        let code = |&index: &usize| {
            let is_code = match self.equate(index).form {
                Form::Decimal => field.listed_type != ListedType::Character,
                Form::Character => field.length == Length(1),
                _ => is_as_wide(index),
            };
            Some((index, field.code_for(self.equate(index).effective()).filter(|_| is_code)?))
        };
        let (codes, values): (Vec<usize>, Vec<Mask>) = self.members.iter().filter_map(code).unzip();
        // The rules have weighed patterns of bits, and only plain numbers may yet be flags.
        let may_be_flags = self.reading == Reading::Bare
            || are_plain
            || field.listed_type == ListedType::Character;
        let is_list = is_code_list(field, &values, may_be_flags);
        decisions.extend(codes.into_iter().zip(values).map(|(index, value)| match is_list {
            true => (index, Role::Code { field: self.id, value: value.0 }, Ground::WholeField),
            false => (index, Role::Constant, Ground::PlainNumber),
        }));
    }

    /// An equate has 32 bits, so a doubleword's masks come a word at a time, under a note of all 64.
    fn halves(&self, decisions: &mut Vec<Decision>) {
        if self.reading == Reading::Bare || self.block[self.id].length != Length(8) {
            return;
        }
        let mut noted = None;
        for &index in self.members {
            noted = notes::doubleword(self.text_above(index)).or(noted);
            let Some(whole) = noted.filter(|_| self.width(index) == Some(Length(4))) else {
                continue;
            };
            let value = self.value(index).0;
            let mask = match (whole.0 >> 32 == value, whole.0 & 0xFFFF_FFFF == value) {
                (true, false) => Mask(value << 32),
                (false, true) => Mask(value),
                _ => continue,
            };
            let field = self.id;
            let role = if whole.is_single() {
                Role::Flag { field, mask }
            } else {
                Role::Mask { field, mask }
            };
            decisions.extend(mask.is_contiguous().then_some((index, role, Ground::Note)));
        }
    }
}

fn is_code_list(field: &Field, values: &[Mask], may_be_flags: bool) -> bool {
    let varied = values.iter().any(|value| *value != values[0]);
    // 1, 2, 4 may as well be flags written in decimal.
    let could_be_flags = may_be_flags
        && values.iter().all(|value| value.is_single())
        && values != [Mask(1), Mask(2)];
    // Limits and sizes follow fullwords more often than codes do.
    let suits_length = match field.length.0 {
        1 | 2 => true,
        3 | 4 => {
            field.listed_type != ListedType::Address
                && values.iter().filter(|value| value.0 >> 31 == 0).is_sorted()
        }
        _ => false,
    };
    varied && !could_be_flags && suits_length && field.reserved.is_none()
}
