//! An IEBUPDTE deck: a whole library in one file, with `./ ADD NAME=MEMBER` before each member.

/// One member of a deck.
#[derive(Debug)]
pub struct DeckMember {
    /// What its control card calls it.
    pub name: String,
    /// How many lines of the deck come before it.
    pub lines_before: usize,
    /// Its cards.
    pub bytes: Vec<u8>,
}

/// The operation and the operands of a control card.
fn control(line: &str) -> Option<(&str, &str)> {
    let (_, rest) = line.strip_prefix("./")?.split_once(' ')?;
    let mut words = rest.split_ascii_whitespace();
    Some((words.next()?, words.next().unwrap_or_default()))
}

/// Whether `text` starts as a deck or its job does, and adds a member.
pub(crate) fn is_deck(text: &str) -> bool {
    matches!(text.trim_ascii_start().get(..2), Some("./" | "//"))
        && text.lines().filter_map(control).any(|(verb, _)| matches!(verb, "ADD" | "REPL"))
}

/// The members of a deck. The error is the number of a line, and what is wrong with it.
pub fn members(bytes: &[u8]) -> Result<Vec<DeckMember>, (usize, String)> {
    let text = crate::cards::lines(bytes).unwrap_or_default();
    let (mut members, mut is_open) = (Vec::<DeckMember>::new(), false);
    let mut delimiter = None;
    for (number, line) in (1..).zip(text.lines()) {
        // The job says what ends its data.
        if let Some((_, after)) =
            line.split_once("DLM=").filter(|_| !is_open && line.starts_with("//"))
        {
            delimiter = after.trim_start_matches('\'').get(..2);
        }
        is_open &= !delimiter.is_some_and(|delimiter| line.starts_with(delimiter));
        let Some((verb, operands)) = control(line) else {
            if let Some(member) = members.last_mut().filter(|_| is_open) {
                member.bytes.extend(line.bytes().chain([b'\n']));
            }
            continue;
        };
        match verb {
            "ADD" | "REPL" => {
                let name = operands.split(',').find_map(|operand| operand.strip_prefix("NAME="));
                let name = name.ok_or((number, "this card has no NAME=".to_owned()))?.to_owned();
                // As IEBUPDTE does, a later member replaces an earlier one.
                members.retain(|member| member.name != name);
                members.push(DeckMember { name, lines_before: number, bytes: Vec::new() });
                is_open = true;
            }
            "ENDUP" => is_open = false,
            "NUMBER" | "ALIAS" => {
                members.last_mut().iter_mut().for_each(|one| one.bytes.push(b'\n'))
            }
            _ => {
                let cause = format!(
                    "./ {verb} updates a library that is not here: apply the deck, and give the result"
                );
                return Err((number, cause));
            }
        }
    }
    Ok(members)
}
