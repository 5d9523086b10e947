//! Assembling totals from the stored partial sums.

use crate::store::{Holder, Ledger, Store, StoredPass};
use crate::{Error, Request, Result, Setting, status};
use medial_core::jobs::{self, By, Row, Scope, Tally, Totals};
use medial_core::{Class, Family};
use medial_proto::{JobId, Status};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::mpsc::{Receiver, sync_channel};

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
    pub setting: Setting,
    /// What else the database was asked for.
    pub other_settings: Vec<Setting>,
    pub damage: Vec<String>,
    pub status: Status,
    /// What goes on with the unfinished sizes.
    pub to_resume: Vec<Request>,
}

/// A pass that does not add up, with the jobs whose sums are in doubt.
pub(crate) type Doubt = (medial_core::Error, Vec<JobId>);

/// The totals of finished passes. Each is compared with every other that covers one of its sizes.
pub(crate) fn totals(
    store: &Store,
    passes: &[&StoredPass],
    by: By,
) -> Result<std::result::Result<Vec<Totals>, Doubt>> {
    // The sums of a large pass do not fit in memory, so each is added as it is read.
    let mut all = vec![Ok(None); passes.len()];
    rayon::in_place_scope(|scope| {
        passes.iter().zip(&mut all).try_for_each(|(pass, outcome)| {
            let (sender, sums) = sync_channel(2);
            scope.spawn(move |_| *outcome = tally(pass, sums, by).map(Some));
            store.partial_sums(pass, |some| drop(sender.send(some)))
        })
    })?;
    let all: std::result::Result<Vec<Totals>, Doubt> = all
        .into_iter()
        .filter_map(|outcome| outcome.transpose())
        .collect();
    Ok(all.and_then(|all| {
        let mut pairs = all
            .iter()
            .enumerate()
            .flat_map(|(i, later)| all[..i].iter().map(move |earlier| (earlier, later)));
        pairs
            .try_for_each(|(earlier, later)| earlier.check_against(later))
            .map_err(|error| (error, Vec::new()))?;
        Ok(all)
    }))
}

fn tally(
    pass: &StoredPass,
    sums: Receiver<Vec<String>>,
    by: By,
) -> std::result::Result<Totals, Doubt> {
    let mut tally = Tally::new(pass.pass);
    for ((id, stored), sum) in pass.numbered().zip(sums.into_iter().flatten()) {
        sum.parse()
            .and_then(|sum| tally.add(id.0, &stored.job, sum))
            .map_err(|error| (error, vec![id]))?;
    }
    tally
        .finish(by)
        .map_err(|(error, suspects)| (error, suspects.into_iter().map(JobId).collect()))
}

/// The finished passes that bear on these counts.
pub(crate) fn bearing_on<'a>(
    passes: &'a [StoredPass],
    pairs: &[(usize, Family)],
) -> Vec<&'a StoredPass> {
    let needs: BTreeSet<(Scope, usize)> = pairs
        .iter()
        .flat_map(|&(size, family)| jobs::needs(family, size))
        .collect();
    passes
        .iter()
        .filter(|stored| {
            needs
                .iter()
                .any(|&(scope, size)| stored.pass.covers(scope, size))
                && stored.is_finished()
        })
        .collect()
}

impl Answer {
    pub(crate) fn new(request: &Request, totals: &[Totals]) -> Self {
        let (sizes, by) = (&request.sizes, request.by);
        let mut answer = Self {
            classes: request.classes.clone(),
            by,
            entries: Vec::new(),
            unfinished: Vec::new(),
        };
        let of_size = |&size: &usize| -> Option<Vec<Entry>> {
            let mut entries = Vec::new();
            for family in request.families() {
                let rows = jobs::rows(family, size, by, totals)?;
                entries.extend(rows.into_iter().map(|row| Entry {
                    size,
                    class: family.class(),
                    row,
                }));
            }
            Some(entries)
        };
        for (&size, entries) in sizes
            .iter()
            .zip(sizes.par_iter().map(of_size).collect::<Vec<_>>())
        {
            answer.unfinished.extend(entries.is_none().then_some(size));
            answer.entries.extend(entries.into_iter().flatten());
        }
        answer
    }
}

/// The settings that a database was asked for, all quandles first.
fn stored_settings(ledger: &Ledger) -> Vec<Setting> {
    let families: BTreeSet<Family> = ledger
        .requests
        .iter()
        .map(|(_, family)| family.in_class(Class::MEDIAL))
        .collect();
    let mut settings: Vec<Setting> = families
        .into_iter()
        .map(|family| Setting::stored(ledger, family))
        .collect();
    settings.sort_by_key(|setting| !setting.is_plain());
    settings
}

/// Every size that a database was asked for and has finished. With no `setting` it takes the first that is stored. With
/// no `classes`, it takes those of the `usual` ones that the database was planned for or, failing that or under
/// another setting than the plain one, the classes that it was asked for.
pub fn stored_answer(
    database: &Path,
    setting: Option<Setting>,
    classes: Option<&[Class]>,
    usual: &[Class],
    by: By,
) -> Result<StoredAnswer> {
    let store = Store::for_reading(database)?;
    let ledger = store.ledger()?;
    let mut other_settings = stored_settings(&ledger);
    let setting = setting
        .or(other_settings.first().cloned())
        .unwrap_or_default();
    // A setting that was never asked for may still be answered by passes that it shares.
    let was_asked = other_settings
        .iter()
        .any(|other| setting.holds(other.family));
    other_settings.retain(|other| !setting.holds(other.family));
    let requests = ledger
        .requests
        .iter()
        .filter(|&&(_, family)| !was_asked || setting.holds(family));
    let (sizes, asked): (BTreeSet<usize>, BTreeSet<Class>) = requests
        .map(|&(size, family)| (size, family.class()))
        .unzip();

    let is_planned = |(scope, size): (Scope, usize)| {
        ledger
            .passes
            .iter()
            .any(|stored| stored.pass.covers(scope, size))
    };
    let planned = |class: &Class| {
        sizes
            .iter()
            .all(|&size| jobs::needs((*class).into(), size).all(is_planned))
    };
    let usual: Vec<Class> = usual.iter().copied().filter(planned).collect();
    let are_the_papers = setting.is_plain()
        && asked
            .iter()
            .all(|&class| Class::all().any(|known| known == class));
    let classes = match classes {
        Some(classes) => classes.to_vec(),
        None if are_the_papers && !usual.is_empty() => usual,
        None if !was_asked && !setting.laws.is_empty() => vec![Class::MEDIAL],
        None => asked.into_iter().collect(),
    };
    if !ledger.passes.is_empty()
        && !ledger
            .passes
            .iter()
            .any(|stored| stored.pass.method.gives(by))
    {
        return Err(Error::Input(format!(
            "{} has no sum by fibres: run count with --by fibres",
            store.name()
        )));
    }
    let request = Request {
        sizes: sizes.into_iter().collect(),
        setting: setting.clone(),
        classes,
        by,
        method: None,
    };
    let totals = totals(&store, &bearing_on(&ledger.passes, &request.pairs()), by)?;
    let totals =
        totals.map_err(|(error, _)| Error::Failed(format!("{error}; run medial verify")))?;
    let (answer, mut to_resume) = (
        Answer::new(&request, &totals),
        Request::unfinished(&ledger, &setting, by),
    );
    if to_resume.is_empty() && !answer.unfinished.is_empty() {
        to_resume.push(Request {
            sizes: answer.unfinished.clone(),
            ..request
        });
    }
    let status = status::of(&ledger, Holder::of(database));
    Ok(StoredAnswer {
        answer,
        setting,
        other_settings,
        damage: ledger.damage(),
        status,
        to_resume,
    })
}
