//! What a user asks for, and which passes answer it.

use crate::Result;
use crate::store::Ledger;
use medial_core::jobs::{By, Pass, needs};
use medial_core::{Class, Family, Method};
use std::collections::BTreeMap;

/// The largest size for which `auto` takes the sum by fibres.
const AUTO_FIBRES: usize = 17;

/// What a request has chosen beside its classes: the structure, the laws and the numbers of orbits.
#[derive(Clone)]
pub struct Setting {
    /// Its class is `medial`.
    pub family: Family,
    /// The laws as they were written.
    pub laws: Vec<String>,
}

impl Default for Setting {
    fn default() -> Self {
        Self {
            family: Class::MEDIAL.into(),
            laws: Vec::new(),
        }
    }
}

impl Setting {
    pub(crate) fn stored(ledger: &Ledger, family: Family) -> Self {
        let written = ledger
            .laws
            .get(&family.laws().to_string())
            .map_or("", String::as_str);
        Self {
            family: family.in_class(Class::MEDIAL),
            laws: written.lines().map(String::from).collect(),
        }
    }

    /// Whether it is all quandles, under no law.
    pub fn is_plain(&self) -> bool {
        self.holds(Class::MEDIAL.into())
    }

    /// Whether a family is one of its classes.
    pub(crate) fn holds(&self, family: Family) -> bool {
        let own = self.family;
        (own.structure(), own.laws(), own.orbit_list())
            == (family.structure(), family.laws(), family.orbit_list())
    }
}

pub struct Request {
    pub sizes: Vec<usize>,
    pub setting: Setting,
    pub classes: Vec<Class>,
    pub by: By,
    /// `None` for `auto`, which takes a stored answer by either method.
    pub method: Option<Method>,
}

impl Request {
    pub fn method(&self) -> Method {
        let small = self.sizes.iter().all(|&size| size <= AUTO_FIBRES);
        self.method.unwrap_or(if small || self.by == By::Fibres {
            Method::Fibres
        } else {
            Method::Cycles
        })
    }

    /// Refuses what no pass can answer.
    pub fn check(&self) -> Result<()> {
        if !self.method().gives(self.by) {
            return Err(crate::Error::Input(
                "--by fibres needs the sum by fibres: leave out --method cycles".into(),
            ));
        }
        Ok(self
            .sizes
            .iter()
            .rev()
            .try_for_each(|&size| self.method().check(size))?)
    }

    pub(crate) fn families(&self) -> impl Iterator<Item = Family> + '_ {
        self.classes
            .iter()
            .map(|&class| self.setting.family.in_class(class))
    }

    pub(crate) fn pairs(&self) -> Vec<(usize, Family)> {
        self.sizes
            .iter()
            .flat_map(|&size| self.families().map(move |family| (size, family)))
            .collect()
    }

    /// The passes to use, stored or not.
    pub(crate) fn passes(&self, ledger: &Ledger) -> Vec<Pass> {
        let suits = |pass: &Pass| {
            pass.method.gives(self.by) && self.method.is_none_or(|method| method == pass.method)
        };
        let finished: Vec<Pass> = ledger
            .passes
            .iter()
            .filter(|stored| stored.is_finished())
            .map(|stored| stored.pass)
            .filter(suits)
            .collect();
        let (mut passes, mut open) = (Vec::new(), Vec::new());
        for (scope, size) in self
            .pairs()
            .into_iter()
            .flat_map(|(size, family)| needs(family, size))
        {
            match finished.iter().find(|pass| pass.covers(scope, size)) {
                Some(&pass) => passes.push(pass),
                None => open.push((scope, size)),
            }
        }
        passes.extend(Pass::covering(open, self.method()));
        passes.sort_unstable();
        passes.dedup();
        passes
    }

    /// The requests that go on with what a database was asked for and has not finished, using its stored passes.
    pub(crate) fn unfinished(ledger: &Ledger, setting: &Setting, by: By) -> Vec<Self> {
        let mut sizes_of: BTreeMap<Class, Vec<usize>> = BTreeMap::new();
        for &(size, family) in ledger
            .requests
            .iter()
            .filter(|&&(_, family)| setting.holds(family))
        {
            sizes_of.entry(family.class()).or_default().push(size);
        }
        // Classes with the same sizes were most likely asked for together, and then share passes.
        let mut classes_of: BTreeMap<Vec<usize>, Vec<Class>> = BTreeMap::new();
        for (class, mut sizes) in sizes_of {
            sizes.sort_unstable();
            classes_of.entry(sizes).or_default().push(class);
        }
        let serving = || {
            ledger
                .passes
                .iter()
                .filter(|stored| stored.pass.method.gives(by))
        };
        let finished: Vec<Pass> = serving()
            .filter(|stored| stored.is_finished())
            .map(|stored| stored.pass)
            .collect();
        let mut requests = Vec::new();
        for (mut sizes, classes) in classes_of.into_iter().rev() {
            let covered = |passes: &[Pass], size: usize| {
                let mut needed = classes
                    .iter()
                    .flat_map(|&class| needs(setting.family.in_class(class), size));
                needed.all(|(scope, size)| passes.iter().any(|pass| pass.covers(scope, size)))
            };
            for method in [Method::Cycles, Method::Fibres] {
                let planned: Vec<Pass> = serving()
                    .map(|stored| stored.pass)
                    .filter(|pass| pass.method == method)
                    .collect();
                let (within, beyond): (Vec<usize>, Vec<usize>) =
                    sizes.iter().partition(|&&size| covered(&planned, size));
                if within.iter().any(|&size| !covered(&finished, size)) {
                    requests.push(Self {
                        sizes: within,
                        setting: setting.clone(),
                        classes: classes.clone(),
                        by,
                        method: Some(method),
                    });
                    sizes = beyond;
                }
            }
        }
        requests
    }
}
