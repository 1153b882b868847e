//! Holds today's dsect to what each commit released. See `README.md` in this folder.

mod first;
#[allow(dead_code, reason = "the main suite uses the rest")]
#[path = "../suite/kit/mod.rs"]
mod kit;
mod second;

use serde_json::Value;

use crate::kit::{Run, Sandbox};

fn stored(commit: &str) -> Sandbox {
    let (sandbox, folder) = (Sandbox::new(), format!("crates/dsect/tests/released/{commit}/."));
    Run::of(sandbox.command("cp", "-R").arg(kit::repository().join(folder)).arg(".")).exits(0);
    sandbox
}

/// Every member of `old` is in `new` with the same value. Later releases may add members.
#[track_caller]
fn assert_holds(new: &Value, old: &Value, path: &str) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old.iter().for_each(|(key, old)| {
            let new = new.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone"));
            assert_holds(new, old, &format!("{path}.{key}"));
        }),
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_holds(new, old, &format!("{path}[]")))
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

fn json(sandbox: &Sandbox, file: &str) -> Value {
    serde_json::from_str(&sandbox.read(file)).unwrap()
}
