//! The words and names that go with a row.

use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Name, Origin};

/// What every row has beside its place in the layout. It derefs to its [`Extras`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct About {
    /// The page's comment, with any free-standing text that follows it.
    pub comment: String,
    #[serde(flatten)]
    extras: Sparse,
    /// Where the row stands, or the correction that last changed its value.
    #[serde(skip)]
    pub origin: Origin,
}

/// What few rows have.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extras {
    /// Free-standing text that the page introduces with `Notes :`.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub notes: String,
    /// Free-standing text right above the row, where the input sets that apart.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub heading: String,
    /// A readable name, generated as well as the label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<Name>,
    /// A name generated in place of the label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rename: Option<Name>,
    /// What corrections changed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub corrections: Vec<Correction>,
}

/// The trace that an entry of a corrections file leaves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Correction {
    /// What changed, as a sentence.
    pub change: String,
    /// The entry's reason.
    pub reason: String,
}

/// Extras that take no room until they are written to. They would be a third of a large set's memory.
#[derive(Clone, Debug, Default, Eq)]
struct Sparse(Option<Box<Extras>>);

static NONE: Extras = Extras {
    notes: String::new(),
    heading: String::new(),
    name: None,
    rename: None,
    corrections: Vec::new(),
};

impl About {
    /// A row that has only a comment.
    pub fn new(comment: String, origin: Origin) -> Self {
        Self { comment, extras: Sparse(None), origin }
    }

    /// The same row with these extras.
    pub fn with(self, extras: Extras) -> Self {
        Self { extras: Sparse::of(extras), ..self }
    }
}

impl Deref for About {
    type Target = Extras;

    fn deref(&self) -> &Extras {
        self.extras.get()
    }
}

impl DerefMut for About {
    fn deref_mut(&mut self) -> &mut Extras {
        self.extras.0.get_or_insert_default()
    }
}

impl Sparse {
    fn of(extras: Extras) -> Self {
        Self((extras != NONE).then(|| Box::new(extras)))
    }

    fn get(&self) -> &Extras {
        self.0.as_deref().unwrap_or(&NONE)
    }
}

impl PartialEq for Sparse {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

impl Serialize for Sparse {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.get().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Sparse {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Extras::deserialize(deserializer).map(Self::of)
    }
}
