//! Hex as people paste it: plain, or from `xxd`, `hexdump -C` or CP's DISPLAY command.
//!
//! Addresses and character columns look like data, so the first line decides the format, every
//! line must keep to it, and addresses must follow on. Nothing is guessed.

use std::ops::Range;

/// Bytes, with the runs that a dump suppresses left folded.
#[derive(Debug, Default)]
pub struct Dump(Vec<Run>);

/// `pattern`, repeated until there are `length` bytes.
#[derive(Debug)]
struct Run {
    pattern: Vec<u8>,
    length: u64,
}

/// Why the text cannot be read.
#[derive(Debug)]
pub struct Fault {
    /// Counted from 1.
    pub line: usize,
    /// What is wrong there.
    pub cause: String,
}

enum Line {
    Bytes(u64, Vec<u8>),
    /// The line before goes on until the next address, or through this one.
    Repeat(Option<u64>),
}

type Parser = fn(&str) -> Result<Line, String>;

/// Reads a dump.
pub fn parse(text: &str) -> Result<Dump, Fault> {
    let is_data = |(_, line): &(usize, &str)| !line.is_empty() && !line.starts_with("Ready");
    let lines: Vec<(usize, &str)> =
        (1..).zip(text.lines().map(str::trim)).filter(is_data).collect();
    let Some(&(_, first)) = lines.first() else { return Ok(Dump::default()) };
    let lead = first.split_whitespace().next().unwrap_or_default();
    let parser: Parser = if lead.ends_with(':') {
        check_xxd_order(&lines)?;
        xxd
    } else if first.ends_with('|') && address(lead).is_ok() {
        hexdump
    } else if cp_address(lead).is_ok() {
        cp_display
    } else {
        return plain(&lines);
    };
    addressed(&lines, parser)
}

fn addressed(lines: &[(usize, &str)], parser: Parser) -> Result<Dump, Fault> {
    let mut dump = Dump::default();
    let (mut due, mut open_repeat) = (None, None);
    for &(number, text) in lines {
        let fault = |cause| Fault { line: number, cause };
        let line = if text == "*" { Line::Repeat(None) } else { parser(text).map_err(fault)? };
        let (address, bytes) = match line {
            Line::Repeat(through) => {
                open_repeat = Some(number);
                let Some(last) = through else { continue };
                (last.saturating_add(1), Vec::new())
            }
            Line::Bytes(address, bytes) => (address, bytes),
        };
        match (due, open_repeat.take(), dump.0.last()) {
            (Some(due), Some(_), Some(last)) if address >= due => {
                dump.0.push(Run { pattern: last.pattern.clone(), length: address - due })
            }
            (None, None, _) => {}
            (Some(due), None, _) if address == due => {}
            (None, ..) => {
                return Err(fault(
                    "lines are suppressed, and no line above says what they hold".to_owned(),
                ));
            }
            (Some(due), ..) => {
                return Err(fault(format!(
                    "the address {address:X} does not follow on: {due:X} is due"
                )));
            }
        }
        due = Some(address.saturating_add(bytes.len() as u64));
        dump.push(bytes);
    }
    match open_repeat {
        Some(line) => Err(Fault {
            line,
            cause: "no address follows this `*`, so the length is unknown".to_owned(),
        }),
        None => Ok(dump),
    }
}

/// `00000010: 0011 2233  ...."3`
fn xxd(line: &str) -> Result<Line, String> {
    let (start, groups, characters) = xxd_columns(line)?;
    let bytes = groups.concat();
    // With the blanks squeezed, characters such as "1234" would pass for one more group.
    if let [full, .., last] = groups.as_slice()
        && characters.is_empty()
        && last.len() * 2 == bytes.len() - last.len()
        && last.len() != full.len()
    {
        return Err("ambiguous: two blanks must part the hex from the characters".to_owned());
    }
    Ok(Line::Bytes(start, bytes))
}

fn xxd_columns(line: &str) -> Result<(u64, Vec<Vec<u8>>, &str), String> {
    let (start, rest) =
        line.split_once(':').ok_or("this is not a line of xxd output, as the first is")?;
    let (hex, characters) = rest.trim_start().split_once("  ").unwrap_or((rest, ""));
    Ok((
        address(start)?,
        hex.split_whitespace().map(bytes).collect::<Result<_, _>>()?,
        characters.trim(),
    ))
}

/// `xxd -e` reverses each group, and `xxd -b` prints bits. Both look like `xxd -g4`, so wide
/// groups are taken only if the characters of some line show that they are in order.
fn check_xxd_order(lines: &[(usize, &str)]) -> Result<(), Fault> {
    let shown = |bytes: &[u8]| {
        let character =
            |&byte: &u8| if (b' '..=b'~').contains(&byte) { char::from(byte) } else { '.' };
        bytes.iter().map(character).collect::<String>().trim().to_owned()
    };
    let (mut doubtful, mut is_proven) = (None, false);
    for (line, (_, groups, characters)) in
        lines.iter().filter_map(|&(line, text)| Some((line, xxd_columns(text).ok()?)))
    {
        let reversed: Vec<u8> =
            groups.iter().flat_map(|group| group.iter().rev()).copied().collect();
        let straight = groups.concat();
        let is_wide = !characters.is_empty() && groups.first().is_some_and(|group| group.len() > 2);
        match (shown(&straight) == characters, shown(&reversed) == characters) {
            (true, false) => is_proven = true,
            (false, true) => doubtful = doubtful.or(Some(line)),
            _ if is_wide && straight != reversed => doubtful = doubtful.or(Some(line)),
            _ => {}
        }
    }
    let cause =
        "ambiguous: these groups may be reversed, as by `xxd -e`; use plain `xxd`".to_owned();
    doubtful.filter(|_| !is_proven).map_or(Ok(()), |line| Err(Fault { line, cause }))
}

/// `00000010  00 11 22 33  |.."3|`, or the closing address alone.
fn hexdump(line: &str) -> Result<Line, String> {
    let mut words = line.split('|').next().unwrap_or_default().split_whitespace();
    let start = address(words.next().unwrap_or_default())?;
    let byte = |word: &str| {
        if word.len() == 2 {
            bytes(word)
        } else {
            Err(format!("{word:?} is not a byte of hexdump -C output"))
        }
    };
    Ok(Line::Bytes(start, words.map(byte).collect::<Result<Vec<_>, _>>()?.concat()))
}

/// `R00001000  C1C2C3C4 00000000  06 *ABCD....*`, with or without the key and the characters.
fn cp_display(line: &str) -> Result<Line, String> {
    let words: Vec<&str> = line.split('*').next().unwrap_or_default().split_whitespace().collect();
    let start = cp_address(words.first().unwrap_or(&""))?;
    if let [_, to, last, ..] = words[..]
        && to.eq_ignore_ascii_case("to")
    {
        return Ok(Line::Repeat(Some(cp_address(last).or_else(|_| address(last))?)));
    }
    let count =
        words[1..].iter().take_while(|word| word.len() == 8 && cp_address(word).is_err()).count();
    let (data, rest) = words[1..].split_at(count);
    match rest
        .iter()
        .enumerate()
        .find(|&(index, word)| !(index == 0 && word.len() == 2 || cp_address(word).is_ok()))
    {
        Some((_, word)) => Err(format!(
            "ambiguous: {word:?} is no fullword, storage key or address of CP DISPLAY output"
        )),
        None => Ok(Line::Bytes(
            start,
            data.iter().copied().map(bytes).collect::<Result<Vec<_>, _>>()?.concat(),
        )),
    }
}

fn plain(lines: &[(usize, &str)]) -> Result<Dump, Fault> {
    let words = |line: &'_ str| -> Vec<String> {
        let bare = |word: &str| {
            word.trim_start_matches("0x")
                .trim_start_matches("0X")
                .trim_start_matches(['X', 'x'])
                .replace('\'', "")
        };
        line.split(|c: char| c.is_whitespace() || c == ',')
            .filter(|word| !word.is_empty())
            .map(bare)
            .collect()
    };
    if starts_with_addresses(lines, words) {
        let cause = "ambiguous: the first column may be addresses or data. Remove it, or use `xxd` or `hexdump -C`";
        return Err(Fault { line: lines[0].0, cause: cause.to_owned() });
    }
    let mut dump = Dump::default();
    for &(line, text) in lines {
        let parsed: Result<Vec<Vec<u8>>, String> =
            words(text).iter().map(|word| bytes(word)).collect();
        dump.push(parsed.map_err(|cause| Fault { line, cause })?.concat());
    }
    Ok(dump)
}

/// Whether the first word of a line stands out from the rest, or counts the bytes of each line.
fn starts_with_addresses(lines: &[(usize, &str)], words: impl Fn(&str) -> Vec<String>) -> bool {
    let (first, text) = (words(lines[0].1), lines[0].1);
    let [lead, data @ ..] = first.as_slice() else { return false };
    let digits: usize = data.iter().map(String::len).sum();
    let next = lines.get(1).and_then(|(_, line)| address(words(line).first()?).ok());
    let counts = address(lead).ok().zip(next).is_some_and(|(start, next)| {
        digits > 0 && next.checked_sub(start) == Some(digits as u64 / 2)
    });
    let is_other_width = data.len() >= 4
        && lead.len() >= 4
        && data.iter().all(|word| word.len() == data[0].len() && word.len() != lead.len());
    let mut parts = text
        .split("  ")
        .filter(|part| !part.is_empty())
        .map(|part| part.split_whitespace().count());
    let is_set_off = parts.next() == Some(1) && parts.next().is_some_and(|words| words > 1);
    counts || is_other_width || is_set_off
}

fn address(word: &str) -> Result<u64, String> {
    u64::from_str_radix(&word.replace('_', ""), 16)
        .map_err(|_| format!("{word:?} is not an address"))
}

/// An address after the letters that name its address space, such as `R`, `V` or `HL`.
fn cp_address(word: &str) -> Result<u64, String> {
    let digits = word.trim_start_matches(['R', 'V', 'L', 'H', 'U', 'S', 'P', 'I']);
    if digits.len() < word.len() && digits.len() >= 6 {
        address(digits)
    } else {
        Err(format!("{word:?} is not an address of CP DISPLAY output"))
    }
}

fn bytes(word: &str) -> Result<Vec<u8>, String> {
    if !word.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Err(format!("{:?} is not hex", word.chars().take(24).collect::<String>()));
    }
    if !word.len().is_multiple_of(2) {
        return Err(format!(
            "ambiguous: {:?} has an odd number of digits",
            &word[..word.len().min(24)]
        ));
    }
    (0..word.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&word[at..at + 2], 16).map_err(|error| error.to_string()))
        .collect()
}

impl Dump {
    fn push(&mut self, pattern: Vec<u8>) {
        if !pattern.is_empty() {
            self.0.push(Run { length: pattern.len() as u64, pattern });
        }
    }

    /// How many bytes it shows.
    pub fn length(&self) -> u64 {
        self.0.iter().fold(0, |sum, run| sum.saturating_add(run.length))
    }

    /// Some of them.
    pub fn bytes(&self, wanted: Range<u64>) -> Vec<u8> {
        let (mut bytes, mut start) = (Vec::new(), 0_u64);
        for Run { pattern, length } in &self.0 {
            let end = start.saturating_add(*length);
            let index = |position: u64| {
                usize::try_from((position - start) % pattern.len() as u64).unwrap_or(0)
            };
            bytes.extend(
                (wanted.start.max(start)..wanted.end.min(end))
                    .map(|position| pattern[index(position)]),
            );
            start = end;
        }
        bytes
    }
}
