//! Where source finds its macros and COPY members.

use dsect_ir::Label;

use crate::call::Given;
use crate::statement::Member;

/// The folders of macros and COPY members.
pub trait Library {
    /// The member of that name, or why it cannot be had.
    fn member(&self, name: &Label) -> Result<Option<&Member>, String>;

    /// The same for COPY, which prefers another file where two have the name.
    fn copied(&self, name: &Label) -> Result<Option<&Member>, String> {
        self.member(name)
    }

    /// The members whose [`Member::symbols`] have `symbol`.
    fn definers(&self, _symbol: &Label) -> &[Label] {
        &[]
    }

    /// How the user has said that a member is called.
    fn given(&self, _name: &Label) -> Option<&Given> {
        None
    }
}
