//! Assembling totals from the stored partial sums.

use crate::store::{Holder, Store, StoredPass};
use crate::{Error, Request, Result, status};
use medial_core::Class;
use medial_core::jobs::{self, By, Row, Tally, Totals};
use medial_proto::{JobId, Status};
use rayon::prelude::*;
use std::path::Path;

pub struct Entry {
    pub size: usize,
    pub class: Class,
    pub row: Row,
}

pub struct Answer {
    pub classes: Vec<Class>,
    pub by: By,
    /// By size, then by class. A size is here for every class or for none.
    pub entries: Vec<Entry>,
    pub unfinished: Vec<usize>,
}

pub struct StoredAnswer {
    pub answer: Answer,
    pub damage: Vec<String>,
    pub status: Status,
    /// What goes on with the unfinished sizes.
    pub to_resume: Vec<Request>,
}

/// A pass that does not add up, with the jobs whose sums are in doubt.
pub(crate) type Doubt = (medial_core::Error, Vec<JobId>);

/// The totals of finished passes. Each is compared with every other that covers one of its sizes.
pub(crate) fn totals(store: &Store, passes: &[&StoredPass], by: By) -> Result<std::result::Result<Vec<Totals>, Doubt>> {
    let tally = |(pass, sums): (&&StoredPass, Vec<String>)| {
        let mut tally = Tally::new(pass.pass);
        for ((id, stored), sum) in pass.numbered().zip(sums) {
            sum.parse().and_then(|sum| tally.add(id.0, &stored.job, sum)).map_err(|error| (error, vec![id]))?;
        }
        tally.finish(by).map_err(|(error, suspects)| (error, suspects.into_iter().map(JobId).collect()))
    };
    let sums = passes.iter().map(|pass| store.partial_sums(pass)).collect::<Result<Vec<_>>>()?;
    let all: std::result::Result<Vec<Totals>, Doubt> = passes.par_iter().zip(sums).with_max_len(1).map(tally).collect();
    Ok(all.and_then(|all| {
        let mut pairs =
            all.iter().enumerate().flat_map(|(i, later)| all[..i].iter().map(move |earlier| (earlier, later)));
        pairs.try_for_each(|(earlier, later)| earlier.check_against(later)).map_err(|error| (error, Vec::new()))?;
        Ok(all)
    }))
}

/// The finished passes that bear on these counts.
pub(crate) fn bearing_on<'a>(passes: &'a [StoredPass], pairs: &[(usize, Class)]) -> Vec<&'a StoredPass> {
    let needs: Vec<(Class, usize)> = pairs.iter().flat_map(|&(size, class)| jobs::needs(class, size)).collect();
    passes
        .iter()
        .filter(|stored| needs.iter().any(|&(class, size)| stored.pass.covers(class, size)) && stored.is_finished())
        .collect()
}

impl Answer {
    pub(crate) fn new(sizes: &[usize], classes: &[Class], by: By, totals: &[Totals]) -> Self {
        let mut answer = Self { classes: classes.to_vec(), by, entries: Vec::new(), unfinished: Vec::new() };
        let of_size = |&size: &usize| -> Option<Vec<Entry>> {
            let mut entries = Vec::new();
            for &class in classes {
                entries.extend(jobs::rows(class, size, by, totals)?.into_iter().map(|row| Entry { size, class, row }));
            }
            Some(entries)
        };
        for (&size, entries) in sizes.iter().zip(sizes.par_iter().map(of_size).collect::<Vec<_>>()) {
            answer.unfinished.extend(entries.is_none().then_some(size));
            answer.entries.extend(entries.into_iter().flatten());
        }
        answer
    }
}

/// Every size that a database was asked for and has finished. With no `classes`, it takes those of the `usual` ones that
/// the database was planned for or, failing that, the classes that it was asked for.
pub fn stored_answer(database: &Path, classes: Option<&[Class]>, usual: &[Class], by: By) -> Result<StoredAnswer> {
    let store = Store::for_reading(database)?;
    let ledger = store.ledger()?;
    let (mut sizes, mut asked): (Vec<usize>, Vec<Class>) = ledger.requests.iter().copied().unzip();
    sizes.sort_unstable();
    sizes.dedup();
    asked.sort_unstable();
    asked.dedup();
    let is_planned = |(class, size): (Class, usize)| ledger.passes.iter().any(|stored| stored.pass.covers(class, size));
    let planned = |&class: &Class| sizes.iter().all(|&size| jobs::needs(class, size).all(is_planned));
    let usual: Vec<Class> = usual.iter().copied().filter(planned).collect();
    let classes = classes.unwrap_or(if usual.is_empty() { &asked } else { &usual });
    if !ledger.passes.is_empty() && !ledger.passes.iter().any(|stored| stored.pass.method.gives(by)) {
        return Err(Error::Input(format!("{} has no sum by fibres: run count with --by fibres", store.name())));
    }
    let pairs: Vec<(usize, Class)> =
        sizes.iter().flat_map(|&size| classes.iter().map(move |&class| (size, class))).collect();
    let totals = totals(&store, &bearing_on(&ledger.passes, &pairs), by)?;
    let totals = totals.map_err(|(error, _)| Error::Failed(format!("{error}; run medial verify")))?;
    let (answer, mut to_resume) = (Answer::new(&sizes, classes, by, &totals), Request::unfinished(&ledger, by));
    if to_resume.is_empty() && !answer.unfinished.is_empty() {
        to_resume.push(Request { sizes: answer.unfinished.clone(), classes: classes.to_vec(), by, method: None });
    }
    Ok(StoredAnswer { answer, damage: ledger.damage(), status: status::of(&ledger, Holder::of(database)), to_resume })
}
