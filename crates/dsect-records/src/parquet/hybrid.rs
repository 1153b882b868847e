//! Parquet's encoding of small numbers: runs of one value, and groups of eight packed into bits.

fn varint(mut number: usize, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number.to_le_bytes()[0] | 0x80);
        number >>= 7;
    }
    out.push(number.to_le_bytes()[0]);
}

/// Adds `values` with `width` bits each, up to 16, and fills up the last group of eight.
pub(super) fn pack(values: &[u16], width: usize, out: &mut Vec<u8>) {
    let four = |values: &[u16]| {
        values.iter().rev().fold(0, |bits, &value| bits << width | u64::from(value))
    };
    let (groups, rest) = values.as_chunks::<8>();
    let mut last = [0; 8];
    last[..rest.len()].copy_from_slice(rest);
    for group in groups.iter().chain((!rest.is_empty()).then_some(&last)) {
        let bits = u128::from(four(&group[..4])) | u128::from(four(&group[4..])) << (4 * width);
        out.extend_from_slice(&bits.to_le_bytes());
        out.truncate(out.len() - 16 + width);
    }
}

pub(super) fn run(value: u16, count: usize, width: usize, out: &mut Vec<u8>) {
    varint(count << 1, out);
    out.extend_from_slice(&value.to_le_bytes()[..width.div_ceil(8)]);
}

/// Adds `values` as runs and packed groups.
pub(super) fn encode(values: &[u16], width: usize, out: &mut Vec<u8>) {
    let packed = |values: &[u16], out: &mut Vec<u8>| {
        if !values.is_empty() {
            varint(values.len().div_ceil(8) << 1 | 1, out);
            pack(values, width, out);
        }
    };
    let groups = values.as_chunks::<8>().0;
    // A run must save more than its heading, and that of the groups after it.
    let least = 4_usize.div_ceil(width.max(1));
    let (mut done, mut next) = (0, 0);
    while let Some(&[value, ..]) = groups.get(next) {
        let count = groups[next..].iter().take_while(|group| **group == [value; 8]).count();
        if count >= least {
            packed(&values[8 * done..8 * next], out);
            run(value, 8 * count, width, out);
            done = next + count;
        }
        next += count.max(1);
    }
    packed(&values[8 * done..], out);
}
