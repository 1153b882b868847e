//! Which equates may describe the field before them, and which role each one gets.

use dsect_ir::{Block, Equate, Field, FieldId, Form, Length, ListedType, Mask, Role};

use super::pattern::{self, Part};

pub(super) fn assign(block: &mut Block) {
    let Block { fields, equates, .. } = block;
    for run in equates.chunk_by_mut(|one, next| one.follows == next.follows) {
        for equate in run.iter_mut() {
            equate.role = match equate.form {
                Form::Address(_) => Role::Place,
                Form::Distance => Role::Size,
                _ => Role::Constant,
            };
        }
        if let Some(id) = run[0].follows.filter(|id| fields[id.0].holds_one_word()) {
            let length = describing_length(fields, id, run);
            describe(id, &fields[id.0], &mut run[..length]);
        }
    }
}

/// How many of the equates after a field can be about that field. A size or a place ends them:
/// the constants of a whole block come after its size. So does a note that names another field.
fn describing_length(fields: &[Field], id: FieldId, run: &[Equate]) -> usize {
    let host = &fields[id.0];
    let names_another = |comment: &str| {
        subject_of_note(comment).is_some_and(|word| {
            let is_it = |field: &Field| field.label.as_ref().is_some_and(|label| label.is(word));
            fields.iter().any(|field| is_it(field) && field.extent() != host.extent())
        })
    };
    let texts_before = std::iter::once(&host.about).chain(run.iter().map(|equate| &equate.about));
    run.iter()
        .zip(texts_before)
        .take_while(|(equate, before)| {
            !matches!(equate.form, Form::Address(_) | Form::Distance)
                && !names_another(&before.comment)
                && !names_another(&before.notes)
        })
        .count()
}

/// The last label in a phrase like "Bits defined in LABEL", or before a closing colon.
fn subject_of_note(comment: &str) -> Option<&str> {
    const NOUNS: &[&str] = &["bits", "flags", "codes", "values", "equates", "definitions"];
    const LINKS: &[&str] = &["defined", "in", "for", "of", "the", "field", "byte"];
    let is_one_of =
        |list: &[&str], word: &str| list.iter().any(|one| one.eq_ignore_ascii_case(word));
    let bare = |word| str::trim_matches(word, ['(', ')', ':', '.', ',', '\'', '"']);

    if comment.ends_with("):") {
        return comment.rsplit(' ').next().map(bare);
    }
    let mut subject = None;
    let mut links_after_noun = None;
    for word in comment.split(' ') {
        links_after_noun = match links_after_noun {
            _ if is_one_of(NOUNS, word) => Some(0),
            Some(links) if is_one_of(LINKS, word) => Some(links + 1),
            Some(1..) => {
                subject = Some(bare(word));
                None
            }
            _ => None,
        };
    }
    subject
}

fn describe(id: FieldId, field: &Field, run: &mut [Equate]) {
    let all = Mask::all(field.length);
    let fits = |equate: &Equate| all.contains(equate.effective().into());
    // `X'80'` under a longer field may be a bit of its first byte, of its last, or neither.
    let is_exact = |equate: &Equate| matches!(equate.form, Form::Binary(width) | Form::Hex(width) if width == field.length);
    // Under a byte, `X'00000020'` is a slip of the pen, unless it repeats a bit for the whole word.
    let named: Mask = run
        .iter()
        .filter(|equate| is_exact(equate))
        .map(|equate| Mask::from(equate.effective()))
        .collect();
    let as_wide_as_field = |equate: &Equate| {
        let is_slip = matches!(equate.form, Form::Binary(_) | Form::Hex(_))
            && field.length == Length(1)
            && !named.overlaps(equate.effective().into());
        is_exact(equate) || is_slip
    };
    let patterns = positions(run, |equate| fits(equate) && as_wide_as_field(equate));
    let masks: Vec<Mask> = patterns.iter().map(|&index| run[index].effective().into()).collect();
    let parts = if field.listed_type == ListedType::Character {
        vec![Part::Code; masks.len()]
    } else {
        pattern::classify(&masks, all, field.reserved.is_some())
    };

    if parts.iter().all(|&part| part == Part::Code) {
        let is_code = |equate: &Equate| match equate.form {
            Form::Decimal => field.listed_type != ListedType::Character,
            Form::Character => field.length == Length(1),
            _ => as_wide_as_field(equate),
        };
        let code = |index: usize| {
            field
                .code_for(run[index].effective())
                .filter(|_| is_code(&run[index]))
                .map(|value| (index, value))
        };
        let (codes, values): (Vec<usize>, Vec<Mask>) = (0..run.len()).filter_map(code).unzip();
        if is_code_list(field, &values) {
            for (index, value) in codes.into_iter().zip(values) {
                run[index].role = Role::Code { field: id, value: value.0 };
            }
        }
        return;
    }
    for ((&index, &mask), part) in patterns.iter().zip(&masks).zip(parts) {
        let label_of = |position: usize| run[patterns[position]].label.clone();
        run[index].role = match part {
            Part::Flag => Role::Flag { field: id, mask },
            Part::Mask => Role::Mask { field: id, mask },
            Part::Value(of) => Role::Value { of: label_of(of), value: masks[of].extract(mask.0) },
            Part::Stray(of) => Role::Stray { of: label_of(of) },
            Part::Code | Part::Constant => Role::Constant,
        };
    }
    inherit_from_aliases(run);
}

/// `B EQU A` is the same flag as `A`, if `A` is a flag of the same field.
fn inherit_from_aliases(run: &mut [Equate]) {
    for index in 0..run.len() {
        let Equate { form: Form::Alias(of), corrected: None, .. } = &run[index] else {
            continue;
        };
        let original = run.iter().find(|equate| equate.label == *of);
        if let Some(Equate { role: role @ Role::Flag { .. }, .. }) = original {
            run[index].role = role.clone();
        }
    }
}

fn is_code_list(field: &Field, values: &[Mask]) -> bool {
    let varied = values.iter().any(|value| *value != values[0]);
    // 1, 2, 4 may as well be flags written in decimal.
    let could_be_flags =
        values.iter().all(|value| value.is_single()) && values != [Mask(1), Mask(2)];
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

fn positions(run: &[Equate], wanted: impl Fn(&Equate) -> bool) -> Vec<usize> {
    (0..run.len()).filter(|&index| wanted(&run[index])).collect()
}
