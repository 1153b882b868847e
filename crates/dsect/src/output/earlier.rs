//! The pages that an earlier run wrote, and that give no output now.

use dsect_ir::Label;

use super::manifest::Manifest;
use crate::finding::Finding;
use crate::set::Set;

impl Set {
    /// The members that `old` has and the set has not, each with its error.
    pub(super) fn lost(&self, old: &Manifest) -> Vec<(&Label, Finding)> {
        let is_lost =
            |name: &Label| old.pages.contains_key(&name.to_upper()) && !self.has_page(name);
        self.census.lost(is_lost)
    }

    fn has_page(&self, name: &Label) -> bool {
        self.pages.binary_search_by_key(&name.to_upper(), |page| page.name.to_upper()).is_ok()
    }

    /// Takes in the pages of `folder` that would be lost, and returns the errors of those that are members.
    ///
    /// An input that fails may not even tell its name, so after any error every earlier page stays. It
    /// is rendered again from its IR; without that, its files stay as they are.
    #[cfg(feature = "cli")]
    pub(crate) fn keep_earlier(
        &mut self,
        folder: &std::path::Path,
    ) -> Result<Vec<Finding>, crate::Error> {
        use dsect_ir::Page;

        let Some(old) = Manifest::read(folder)? else { return Ok(Vec::new()) };
        let (mut names, errors): (Vec<Label>, Vec<Finding>) =
            self.lost(&old).into_iter().map(|(name, error)| (name.clone(), error)).unzip();
        if self.warnings().errors() > 0 {
            names = old
                .pages
                .keys()
                .filter_map(|name| Label::new(name))
                .filter(|name| !self.has_page(name))
                .collect();
        }
        for name in names {
            let (key, bare) = (name.to_upper(), Page::named(name));
            let ir = super::folder::read_text(&folder.join(dsect_emit::ir_path(&bare)))?;
            let page = ir
                .and_then(|json| dsect_ir::json::from_str(&json).ok())
                .filter(|page| page.name == bare.name);
            self.frozen.extend(page.is_none().then(|| bare.name.clone()));
            let place = self.pages.partition_point(|page| page.name.to_upper() < key);
            self.pages.insert(place, page.unwrap_or(bare));
            self.stamps.insert(place, old.pages.get(&key).cloned().unwrap_or_default());
        }
        Ok(errors)
    }
}
