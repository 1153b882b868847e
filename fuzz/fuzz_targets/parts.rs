//! Any rules, on any record, give entries that lie in the record, and then end.

#![no_main]

use dsect_ir::outline::walk::{Base, Entries, Place, Rule, Step, Word};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

fn step(input: &mut Unstructured<'_>) -> Result<Step> {
    let length = input.int_in_range(1..=8)?;
    Ok(match input.int_in_range(0..=11)? {
        0 => Step::Number(input.arbitrary()?),
        1 | 2 => Step::Number(input.arbitrary::<i8>()?.into()),
        3 => Step::Is(input.arbitrary::<u8>()?.into()),
        4 | 5 => *input.choose(&[
            Step::Add,
            Step::Subtract,
            Step::Multiply,
            Step::Divide,
            Step::Require,
        ])?,
        _ => Step::Load(Word {
            base: *input.choose(&[Base::Parent, Base::Own, Base::Record])?,
            offset: input.int_in_range(0..=40)?,
            length,
            is_little: input.arbitrary()?,
            is_signed: input.arbitrary()?,
            mask: (u64::MAX >> (64 - 8 * length)) & !u64::from(input.arbitrary::<u8>()?),
        }),
    })
}

fn rule(input: &mut Unstructured<'_>) -> Result<Rule<Vec<Step>>> {
    let (at, size, from_parent) =
        (input.int_in_range(0..=40)?, input.int_in_range(0..=40)?, input.arbitrary()?);
    let mut program = || {
        (0..input.int_in_range(0..=12_u8)?.saturating_sub(2))
            .map(|_| step(input))
            .collect::<Result<_>>()
    };
    let (guard, offset, length) = (program()?, program()?, program()?);
    Ok(Rule {
        guard,
        at,
        offset,
        length,
        size,
        count: program()?,
        end: program()?,
        from_parent,
        filter: program()?,
    })
}

fn walk(rules: &[Rule<Vec<Step>>], record: &[u8], parent: Place, depth: u8) {
    let trimmed = parent.trimmed(rules, record);
    assert!(trimmed.start == parent.start && (parent.start..=parent.end).contains(&trimmed.end));
    for rule in rules {
        let mut end = 0;
        for (index, entry) in Entries::new(rule, record, trimmed).flatten().enumerate() {
            assert!(end <= entry.start && entry.start < entry.end && entry.end <= record.len());
            end = entry.end;
            if depth < 2 && index < 3 {
                walk(rules, record, entry, depth + 1);
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut input = Unstructured::new(data);
    let Ok(mut rules) = (0..3).map(|_| rule(&mut input)).collect::<Result<Vec<_>>>() else {
        return;
    };
    rules.sort_by_key(Rule::reach);
    let record = input.take_rest();
    walk(&rules, record, Place::of_record(record), 0);
});
