//! The HTML inside an MHTML file, which Chrome calls "Webpage, Single File".

use dsect_text::plain;
use nom::Offset as _;

use super::layer::Layer;

pub(super) fn unwrap(file: &str) -> Option<Layer> {
    let (head, _) = file.get(..4096).unwrap_or(file).split_once("\n\n")?;
    let lower = head.to_ascii_lowercase();
    let rest =
        &head[lower.find("boundary=").filter(|_| lower.contains("multipart/related"))? + 9..];
    let boundary = rest.trim_start_matches('"').split(['"', ';', '\n']).next()?;
    let parts = file
        .split(&format!("\n--{boundary}"))
        .skip(1)
        .filter_map(|part| {
            let (head, body) = part.split_once("\n\n")?;
            let head = head.to_ascii_lowercase();
            head.contains("text/html")
                .then(|| decode(file, body, head.contains("quoted-printable")))
        })
        .collect::<Vec<_>>();
    // Frames for cookies and the like are parts too.
    let has_table =
        |part: &Layer| ["Type/Val", "(Dim)"].iter().any(|word| part.text.contains(word));
    let index = parts.iter().position(has_table).unwrap_or(0);
    parts.into_iter().nth(index)
}

fn decode(file: &str, mut body: &str, is_quoted: bool) -> Layer {
    let mut layer = Layer::default();
    while let Some(at) = body.find('=').filter(|_| is_quoted) {
        layer.keep(file, &body[..at]);
        body = &body[at..];
        // The bytes of one character may be on two lines.
        let (origin, mut bytes) = (file.offset(body), Vec::new());
        while let Some(rest) = body.strip_prefix('=') {
            let byte = rest.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
            body = match (byte, rest.strip_prefix('\n')) {
                (Some(_), _) => &rest[2..],
                (None, Some(next_line)) => next_line,
                (None, None) => rest,
            };
            bytes.extend(byte.or((body.len() == rest.len()).then_some(b'=')));
        }
        layer.put(&dsect_text::decode(&bytes).chars().map(plain).collect::<String>(), origin);
    }
    layer.keep(file, body);
    layer
}
