//! The second question, for a field that is divided into bits: how are values that share bits read?
//!
//! Each group is read by itself, so a flag on a free bit changes nothing around it.

use dsect_ir::{Doubt, Form, Ground, Length, Mask, Role};

use super::reading::Host;
use super::released;
use super::scale::{self, Verdicts};
use super::values::{Value, Values, Written, hull, is_wide, longest_count, ties};
use super::weights::GROUP;
use super::words::Topics;

/// The candidates, in the order of their weights.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Division {
    /// Flags, and sums of them.
    Flags,
    /// The values of a sub-field whose mask has no label.
    Choices,
    /// A mask, and any values under it.
    Mask,
    Neither,
}

pub(super) struct Group<'a> {
    values: &'a Values<'a>,
    /// The sub-field that they would be values of.
    pub(super) bits: Mask,
    /// In the order of their rows.
    pub(super) members: Vec<&'a Value<'a>>,
    /// Rising, and without zero.
    distinct: Vec<Mask>,
    /// Whether another group has several values, and no mask.
    has_bare_neighbour: bool,
}

pub(super) fn read(values: &Values<'_>, host: Host, verdicts: &mut Verdicts) {
    // Beside patterns, a decimal number is a shift or a width.
    let is_bits = |one: &&Value<'_>| match one.written {
        Written::Decimal => {
            !values.are_patterns && values.field.length == Length(1) && one.bits.is_single()
        }
        Written::Sum => {
            one.bits.is_contiguous()
                && is_wide(one.bits)
                && values.distinct.iter().all(|value| !value.overlaps(one.bits))
        }
        written => written.width().is_some(),
    };
    let mut listed: Vec<&Value<'_>> = values.listed.iter().filter(is_bits).collect();
    for (stray, mask) in released::take_strays(&mut listed, Mask::all(values.length)) {
        verdicts.roles.push((
            stray.index,
            Role::Stray { of: mask.equate.label.clone() },
            Ground::TwoReadings,
        ));
    }
    let groups = groups(values, &listed);
    for one in listed.iter().filter(|one| {
        groups.iter().all(|group| group.members.iter().all(|member| member.index != one.index))
    }) {
        let mask = Mask(one.bits.0 << host.shift);
        verdicts.roles.push(match one.bits {
            Mask(0) => (one.index, Role::Constant, Ground::Zero),
            _ if groups.iter().any(|group| released::goes_on(group, one)) => {
                (one.index, Role::Constant, Ground::TwoReadings)
            }
            bits if bits.is_single() => {
                (one.index, Role::Flag { field: host.place.field, mask }, Ground::SingleBit)
            }
            _ => (one.index, Role::Constant, Ground::Sum),
        });
    }
    groups.iter().for_each(|group| group.decide(&listed, host, verdicts));
}

/// The values that overlap, or that a note or a count ties to a zero.
fn groups<'a>(values: &'a Values<'a>, listed: &[&'a Value<'a>]) -> Vec<Group<'a>> {
    let all = Mask::all(values.length);
    // A value of all bits, or one that sums up bits of several kinds, ties nothing together.
    let is_summary = |one: &Value<'_>| {
        (one.bits == all && values.distinct.len() > 1)
            || (!one.bits.is_contiguous()
                && one.bits.0.count_ones() > 4
                && values.length == Length(1))
            || (one.bits.0 != 0
                && one.written.width().is_some()
                && values.distinct.binary_search(&one.bits).is_err())
            || (!one.bits.is_contiguous() && values.is_called_mask(one.bits))
    };
    let is_list = |noted: &Mask| {
        *noted != all
            && listed.iter().filter(|one| one.noted == Some(*noted)).any(|one| {
                one.bits.0 == 0
                    || listed
                        .iter()
                        .any(|other| other.bits != one.bits && other.bits.overlaps(one.bits))
            })
    };
    let noted = listed.iter().filter_map(|one| one.noted).filter(is_list);
    let wide = listed.iter().filter(|one| !is_summary(one)).map(|one| one.bits);
    let mut groups: Vec<Group<'a>> =
        ties(wide.chain(noted).chain(released::counts_from_zero(listed)))
            .into_iter()
            .map(|tie| {
                let members: Vec<_> = listed
                    .iter()
                    .copied()
                    .filter(|one| one.bits.overlaps(tie) && !is_summary(one))
                    .collect();
                let mut distinct: Vec<Mask> = members.iter().map(|one| one.bits).collect();
                distinct.sort_unstable();
                distinct.dedup();
                Group { values, bits: hull(tie), members, distinct, has_bare_neighbour: false }
            })
            .filter(|group| !group.distinct.is_empty())
            .collect();
    for (at, &zero) in
        listed.iter().enumerate().filter(|(_, one)| one.bits.0 == 0 && !one.topics.has_bits())
    {
        if let Some(group) = home_of_zero(&groups, listed, at) {
            groups[group].members.push(zero);
            groups[group].members.sort_by_key(|one| one.index);
        }
    }
    let bare: Vec<Mask> = groups
        .iter()
        .filter(|group| {
            group.has_zero()
                && group.distinct.len() > 1
                && !group.top_says_mask()
                && !group.top_starts_labels()
                && released::heads(group).is_none()
        })
        .map(|group| group.bits)
        .collect();
    groups
        .iter_mut()
        .for_each(|group| group.has_bare_neighbour = bare.iter().any(|&bits| bits != group.bits));
    groups
}

/// A zero has no bits to show which sub-field it is of. A note may, or else the rows beside it.
fn home_of_zero(groups: &[Group<'_>], listed: &[&Value<'_>], at: usize) -> Option<usize> {
    let of = |one: &&Value<'_>| {
        groups.iter().position(|group| {
            one.bits.0 != 0 && group.members.iter().any(|member| member.index == one.index)
        })
    };
    if let Some(noted) = listed[at].noted {
        return groups.iter().position(|group| group.bits.overlaps(noted));
    }
    let is_twin = |one: &&Value<'_>| one.bits.0 == 0;
    let [before, after] = [
        listed[..at].iter().rfind(|one| !is_twin(one)),
        listed[at..].iter().find(|one| !is_twin(one)),
    ];
    let (has_zero_above, has_zero_below) =
        (listed[..at].last().is_some_and(is_twin), listed.get(at + 1).is_some_and(is_twin));
    let rises = |group: &usize| {
        groups[*group]
            .members
            .iter()
            .filter(|one| one.bits.0 != 0 && one.bits != groups[*group].bits)
            .is_sorted_by_key(|one| one.bits)
            && groups[*group].members.iter().rfind(|one| one.bits.0 != 0).is_some_and(|last| {
                Some(&last.bits) == groups[*group].distinct.last()
                    || released::heads(&groups[*group]).is_some()
            })
    };
    match (before.and_then(of), after.and_then(of)) {
        (Some(one), Some(other)) if one != other => match (has_zero_above, has_zero_below) {
            (false, true) => Some(one),
            (true, _) => Some(other),
            _ if groups[one].members.len() == 1 || groups[other].members.len() == 1 => (groups
                [other]
                .members
                .len()
                > 1
                && rises(&other))
            .then_some(other)
            .or((groups[one].members.len() > 1 && !rises(&one)).then_some(one)),
            _ if rises(&one) == rises(&other) => Some(if rises(&one) { other } else { one }),
            _ => None,
        },
        (one, other) => one.or(other),
    }
}

impl Group<'_> {
    /// A role that all contenders agree on is taken.
    fn decide(&self, listed: &[&Value<'_>], host: Host, verdicts: &mut Verdicts) {
        let scores = scale::score(GROUP, |test| test(self));
        let is_sub_field = listed.iter().all(|one| {
            !one.bits.overlaps(self.bits)
                || !self.bits.contains(one.bits)
                || self.distinct.contains(&one.bits)
                || !one.bits.is_single()
        });
        let is_possible = |division: Division| match division {
            Division::Flags => self.distinct.iter().any(|value| value.is_single()),
            Division::Choices => is_sub_field && self.bits.0.count_ones() <= 8,
            Division::Mask => self.top().is_some(),
            Division::Neither => true,
        };
        let all = [Division::Flags, Division::Choices, Division::Mask, Division::Neither];
        let mut contenders = scale::contenders(
            all.into_iter().zip(scores).filter(|&(division, _)| is_possible(division)).collect(),
        );
        released::break_tie(&mut contenders, released::group_by_order(self));
        let mut unsure = Vec::new();
        for &one in &self.members {
            let (role, ground) = self.role(one, contenders[0].0, host);
            let is_agreed =
                contenders.iter().all(|&(other, _)| self.role(one, other, host).0 == role);
            unsure.extend((!is_agreed || ground == Ground::TwoReadings).then_some(one));
            verdicts.roles.push(if is_agreed {
                (one.index, role, ground)
            } else {
                (one.index, Role::Constant, Ground::TwoReadings)
            });
        }
        let Some(first) = unsure.first() else { return };
        let (keys, bits) = (host.place.keys(self.values.field), self.bits);
        let (kind, mask) = (
            if first.bits.is_single() { "flag" } else { "mask" },
            self.top().map_or("", |top| top.equate.label.as_str()),
        );
        let readings = [
            ("flags, and sums of them".to_owned(), format!("kind = \"{kind}\"{keys}")),
            (
                format!("values of the bits {bits}"),
                format!("kind = \"choice\"\nmask = 0x{:02X}{keys}", bits.0),
            ),
            (
                format!("the mask {mask}, and any values under it"),
                if first.bits == bits {
                    format!("kind = \"mask\"{keys}")
                } else {
                    format!("kind = \"value\"\nof = \"{mask}\"")
                },
            ),
            ("plain constants".to_owned(), String::new()),
        ];
        let weighed = readings
            .into_iter()
            .zip(scores)
            .enumerate()
            .filter(|&(column, _)| is_possible(all[column]));
        let weighed = weighed.map(|(column, ((reading, keys), score))| {
            score.explain(GROUP, column, reading).corrected_by(keys)
        });
        verdicts.doubts.push(Doubt::new(unsure.iter().map(|one| one.equate), weighed));
    }

    fn role(&self, one: &Value<'_>, division: Division, host: Host) -> (Role, Ground) {
        let (field, mask) = (host.place.field, Mask(one.bits.0 << host.shift));
        let is_top = self.top().is_some_and(|top| top.bits == one.bits);
        let says_mask = self.values.says(one.bits, Topics::MASK.and(Topics::FLAGS))
            && !self.values.says(one.bits, Topics::SUM);
        match (division, self.top()) {
            (Division::Flags, _) if one.bits.is_single() => {
                (Role::Flag { field, mask }, Ground::SingleBit)
            }
            (Division::Flags, _) if is_top && (says_mask || released::heads(self).is_some()) => {
                (Role::Mask { field, mask }, Ground::MaskAndValues)
            }
            (Division::Flags, _) => {
                (Role::Constant, if one.bits.0 == 0 { Ground::Zero } else { Ground::Sum })
            }
            (Division::Choices, _) => {
                let role = Role::Choice {
                    field,
                    mask: Mask(self.bits.0 << host.shift),
                    value: self.bits.extract(one.bits.0),
                };
                (role, if self.is_noted() { Ground::Note } else { Ground::Counting })
            }
            (Division::Mask, Some(_))
                if self.members.iter().all(|other| other.bits == one.bits) =>
            {
                (Role::Mask { field, mask }, Ground::OwnBits)
            }
            // The mask's own bits may be one of its values too.
            (Division::Mask, Some(top))
                if top.index == one.index
                    || (is_top && says_mask && one.topics.has(Topics::MASK)) =>
            {
                (Role::Mask { field, mask }, Ground::MaskAndValues)
            }
            (Division::Mask, Some(top)) if released::is_earlier_flag(self, one, top) => {
                (Role::Flag { field, mask }, Ground::SingleBit)
            }
            (Division::Mask, Some(top)) => (
                Role::Value { of: top.equate.label.clone(), value: self.bits.extract(one.bits.0) },
                Ground::MaskAndValues,
            ),
            _ => (Role::Constant, Ground::TwoReadings),
        }
    }

    /// The equate that has all the bits of the sub-field: the one that says so, or else the first.
    pub(super) fn top(&self) -> Option<&Value<'_>> {
        let tops = || self.members.iter().copied().filter(|one| one.bits == self.bits);
        tops().find(|one| one.topics.has(Topics::MASK)).or_else(|| tops().next())
    }

    fn wide(&self) -> impl Iterator<Item = Mask> {
        self.distinct.iter().copied().filter(|&value| is_wide(value))
    }

    fn top_says(&self, topics: Topics) -> bool {
        self.values.says(self.bits, topics)
    }

    pub(super) fn are_sums(&self) -> bool {
        self.distinct.len() > 1 && self.wide().all(|value| self.values.singles.contains(value))
    }

    pub(super) fn top_says_sum(&self) -> bool {
        let topics = if self.wide().count() > 1 || self.top_is_value_too() {
            Topics::SUM
        } else {
            Topics::SUM.and(Topics::FLAGS)
        };
        self.wide().last().is_some_and(|widest| {
            self.values.says(widest, topics) && !self.values.says(widest, Topics::MASK)
        })
    }

    pub(super) fn are_bits_under_one(&self) -> bool {
        self.are_sums()
            && self.distinct.len() > 3
            && self.wide().count() == 1
            && (!self.has_zero() || self.distinct.len() > 4)
    }

    /// `B EQU A` is only a second name.
    pub(super) fn top_is_value_too(&self) -> bool {
        let tops = || {
            self.members
                .iter()
                .filter(|one| one.bits == self.bits && !matches!(one.equate.form, Form::Alias(_)))
        };
        let says_bits = |one: &&&Value<'_>| one.topics.has_bits() || one.topics.has(Topics::MASK);
        self.distinct.len() > 2
            && tops().any(|one| says_bits(&one))
            && tops().any(|one| !says_bits(&one))
    }

    pub(super) fn singles_say_flag(&self) -> bool {
        self.members.iter().any(|one| one.bits.is_single() && one.topics.has(Topics::FLAG))
    }

    pub(super) fn wide_say_mask(&self) -> bool {
        self.wide().next().is_some()
            && self.wide().all(|value| self.values.says(value, Topics::MASK))
    }

    pub(super) fn top_says_mask(&self) -> bool {
        self.top_says(Topics::MASK)
            || (self.top_says(Topics::FLAGS)
                && self.distinct.len() != 2
                && (!self.are_sums() || self.wide().count() > 1))
    }

    pub(super) fn top_starts_labels(&self) -> bool {
        let others = || self.members.iter().filter(|one| one.bits != self.bits);
        let starts = |top: &&Value<'_>| {
            top.bits == self.bits
                && others().all(|one| one.equate.label.starts_with(top.equate.label.as_str()))
        };
        others().count() > 1 && self.members.iter().any(starts)
    }

    pub(super) fn top_stands_out(&self) -> bool {
        matches!(self.distinct[..], [.., next, top] if top == self.bits && top.0 - next.0 > 2 << self.bits.shift())
    }

    pub(super) fn count(&self) -> bool {
        let values = self
            .distinct
            .strip_suffix(&[self.bits])
            .filter(|_| self.top_stands_out())
            .unwrap_or(&self.distinct);
        values.len() + usize::from(self.has_zero()) >= 3
            && longest_count(values) == values.len()
            && self.wide().next().is_some()
    }

    pub(super) fn count_far(&self) -> bool {
        longest_count(&self.distinct) >= 5
    }

    pub(super) fn has_zero(&self) -> bool {
        self.members.iter().any(|one| one.bits.0 == 0)
    }

    pub(super) fn is_noted(&self) -> bool {
        self.members.len() > 1 && self.members.iter().any(|one| one.noted == Some(self.bits))
    }

    pub(super) fn are_tangled(&self) -> bool {
        self.distinct.len() > 1 && !self.are_sums()
    }

    pub(super) fn is_lone_run(&self) -> bool {
        self.distinct == [self.bits]
    }

    pub(super) fn is_among_choices(&self) -> bool {
        self.is_lone_run() && self.has_bare_neighbour
    }
}
