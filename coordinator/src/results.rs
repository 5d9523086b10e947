//! What a database can answer without computing, and which requests would finish it.

use crate::shell::count_command;
use crate::store::{Count, Damage, Holder, Ledger, Store};
use crate::{Answer, Error, Request, Result, Setting, status, totals};
use medial_core::jobs::{AnyPass, By};
use medial_core::{Class, Family, Method};
use medial_proto::Status;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The outcome of [`stored_answer`].
pub struct StoredAnswer {
    pub answer: Answer,
    /// What the answer is for.
    pub setting: Setting,
    /// What else the database was asked for.
    pub other_settings: Vec<Setting>,
    /// What fails its checksum, and so counts as not done.
    pub damage: Vec<Damage>,
    pub status: Status,
    /// What goes on with the unfinished sizes.
    pub to_resume: Vec<Request>,
}

/// The counts of every size that a database was asked for and has finished.
///
/// With no `setting` it takes the first that is stored. With no `classes` it takes those of the
/// `usual` ones that the database was planned for. Failing that, or under another setting than the
/// plain one, it takes the classes that were asked for.
pub fn stored_answer(
    database: &Path,
    setting: Option<Setting>,
    classes: Option<&[Class]>,
    usual: &[Class],
    by: By,
) -> Result<StoredAnswer> {
    let store = Store::for_reading(database)?;
    let ledger = store.ledger()?;
    let gives_breakdown = ledger.passes.iter().any(|it| gives(it.pass, by));
    if !ledger.passes.is_empty() && !gives_breakdown {
        let name = store.name().to_owned();
        return Err(Error::NoSumByFibres { name });
    }

    let mut other_settings = stored_settings(&ledger);
    let setting = setting
        .or_else(|| other_settings.first().cloned())
        .unwrap_or_default();
    other_settings.retain(|other| !setting.holds(other.family));
    let mut request = default_request(&ledger, &setting, usual, by);
    if let Some(classes) = classes {
        request.classes = classes.to_vec();
    }

    request.check_classes()?;
    request.drop_sizes_past_limits();

    let totals = totals::add_up(&store, &request.finished_passes(&ledger), by)?
        .map_err(|doubt| Error::Failed(format!("{}; run medial verify", doubt.error)))?;
    let answer = Answer::new(&request, &totals);
    let finished: Vec<AnyPass> = ledger.finished_passes().map(|stored| stored.pass).collect();
    let mut to_resume = unfinished_requests(&ledger, &finished, &setting, by);
    // These classes need passes that were never planned.
    request.sizes = answer.unfinished.clone();
    if to_resume.is_empty() && !request.sizes.is_empty() {
        to_resume.push(request);
    }
    Ok(StoredAnswer {
        answer,
        setting,
        other_settings,
        damage: ledger.damage(),
        status: status::of_ledger(&ledger, store.path(), Holder::of(database)),
        to_resume,
    })
}

/// The commands for the counts that will still be missing when the latest request is done.
pub(crate) fn older_work(ledger: &Ledger, database: &Path) -> Vec<String> {
    if ledger
        .passes
        .iter()
        .all(|it| ledger.wants(it) || it.is_finished())
    {
        return Vec::new();
    }
    let settled = ledger.finished_passes().chain(ledger.wanted_passes());
    let settled: Vec<AnyPass> = settled.map(|stored| stored.pass).collect();
    let mut commands = Vec::new();
    for setting in stored_settings(ledger) {
        let mut requests = unfinished_requests(ledger, &settled, &setting, By::Size);
        // A sum by fibres may have been begun for its breakdown of counts that are known.
        if requests.iter().all(|it| it.method != Some(Method::Fibres)) {
            requests.extend(unfinished_requests(ledger, &settled, &setting, By::Fibres));
        }
        requests.retain(|request| request.check().is_ok());
        commands.extend(requests.iter().map(|it| count_command(it, database)));
    }
    commands
}

fn gives(pass: AnyPass, by: By) -> bool {
    pass.medial()
        .map_or(by != By::Fibres, |pass| pass.method.gives(by))
}

/// The settings that a database was asked for, all quandles first.
fn stored_settings(ledger: &Ledger) -> Vec<Setting> {
    let mut families: BTreeSet<Family> = BTreeSet::new();
    for Count { family, .. } in &ledger.requests {
        let setting = family.in_class(Class::MEDIAL);
        // Only a class that need not be medial records that its law was written as L_x^N = 1.
        if !family.class().is_medial() {
            families.remove(&setting);
        }
        families.insert(setting);
    }
    let mut settings: Vec<Setting> = families
        .into_iter()
        .map(|family| Setting::stored(ledger, family))
        .collect();
    settings.sort_by_key(|setting| !setting.is_plain());
    settings
}

/// The sizes and classes to show under a setting, if the user names no class.
fn default_request(ledger: &Ledger, setting: &Setting, usual: &[Class], by: By) -> Request {
    // A setting that was never asked for may still be answered by passes that it shares.
    let was_asked = ledger.requests.iter().any(|it| setting.holds(it.family));
    let mut sizes = BTreeSet::new();
    let mut asked = BTreeSet::new();
    for count in &ledger.requests {
        if !was_asked || setting.holds(count.family) {
            sizes.insert(count.size);
            asked.insert(count.family.class());
        }
    }

    let planned: Vec<AnyPass> = ledger.passes.iter().map(|stored| stored.pass).collect();
    let is_planned = |&class: &Class| {
        let family = Family::new(class);
        let mut counts = sizes.iter().map(|&size| Count { size, family });
        counts.all(|count| count.is_covered_by(&planned))
    };
    let usual: Vec<Class> = usual.iter().copied().filter(is_planned).collect();
    let is_in_the_paper = |&class: &Class| Class::all().any(|known| known == class);
    let are_the_papers = setting.is_plain() && asked.iter().all(is_in_the_paper);
    let classes = if are_the_papers && !usual.is_empty() {
        usual
    } else if !was_asked && !setting.laws.is_empty() {
        vec![Class::MEDIAL]
    } else {
        let can_be_shown = |class: &Class| {
            class.is_medial()
                || (by != By::Fibres
                    && setting
                        .family
                        .in_class(*class)
                        .check_non_medial_laws()
                        .is_ok())
        };
        asked.into_iter().filter(can_be_shown).collect()
    };
    Request {
        sizes: sizes.into_iter().collect(),
        setting: setting.clone(),
        classes,
        by,
        method: None,
    }
}

/// The requests that finish what a database was asked for, by the passes that it has planned.
fn unfinished_requests(
    ledger: &Ledger,
    finished: &[AnyPass],
    setting: &Setting,
    by: By,
) -> Vec<Request> {
    let planned = ledger.passes.iter().map(|stored| stored.pass);
    let planned: Vec<AnyPass> = planned.filter(|&pass| gives(pass, by)).collect();
    let finished = finished.iter().copied();
    let finished: Vec<AnyPass> = finished.filter(|&pass| gives(pass, by)).collect();

    let mut requests = Vec::new();
    for (mut sizes, classes) in classes_by_sizes(ledger, setting).into_iter().rev() {
        let is_covered = |size: usize, passes: &[AnyPass]| {
            classes.iter().all(|&class| {
                let family = setting.family.in_class(class);
                Count { size, family }.is_covered_by(passes)
            })
        };
        for method in [Method::Cycles, Method::Fibres] {
            let mut of_method = planned.clone();
            of_method.retain(|pass| pass.medial().is_none_or(|it| it.method == method));
            let (within, beyond): (Vec<usize>, Vec<usize>) = sizes
                .iter()
                .partition(|&&size| is_covered(size, &of_method));
            if within.iter().any(|&size| !is_covered(size, &finished)) {
                requests.push(Request {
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

/// The classes that were asked for under a setting, grouped by their lists of sizes. Those of one
/// group were most likely asked for together, and then share passes.
fn classes_by_sizes(ledger: &Ledger, setting: &Setting) -> BTreeMap<Vec<usize>, Vec<Class>> {
    let mut sizes_of: BTreeMap<Class, Vec<usize>> = BTreeMap::new();
    for &Count { size, family } in &ledger.requests {
        if setting.holds(family) {
            sizes_of.entry(family.class()).or_default().push(size);
        }
    }
    let mut classes_of: BTreeMap<Vec<usize>, Vec<Class>> = BTreeMap::new();
    for (class, mut sizes) in sizes_of {
        sizes.sort_unstable();
        classes_of.entry(sizes).or_default().push(class);
    }
    classes_of
}
