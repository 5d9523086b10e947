//! `results`.

use crate::arguments::Results;
use crate::failure::{Result, note};
use crate::output::{self, counts, size_list};
use medial_library::run::shell::{count_command, path_word, setting_flags};
use medial_library::run::{self, Resumption, StoredAnswer};
use std::path::Path;

pub fn results(arguments: &Results) -> Result<()> {
    let format = arguments.selection.format;
    let stored = run::results(&arguments.db, &arguments.selection.announced())?;
    if !stored.setting.is_plain() {
        let flags = setting_flags(&stored.setting);
        note(format!("These are the counts for {flags}."));
    }
    for other in &stored.other_settings {
        let flags = setting_flags(other);
        note(format!("The database was also asked for {flags}."));
    }
    let answer = &stored.answer;
    format.check(answer.classes.len(), answer.by)?;
    for damage in &stored.damage {
        note(format!(
            "warning: {damage}; resume the run to compute it again"
        ));
    }
    if !answer.unfinished.is_empty() {
        say_how_to_finish(&stored, &arguments.db);
    }
    output::print(|out| counts::write(out, answer, format))
}

fn say_how_to_finish(stored: &StoredAnswer, database: &Path) {
    let unfinished = size_list(&stored.answer.unfinished);
    note(format!("Unfinished: {unfinished}."));
    let headline = output::status::headline(&stored.status);
    note(format!("The run is {headline}."));
    match Resumption::of(database, stored) {
        Resumption::Running => {
            let database = path_word(database);
            note(format!("To watch: medial status --db {database} --watch"));
        }
        Resumption::Resubmit(command) => note(format!("To go on: {command}")),
        Resumption::Count(requests) => {
            for request in requests {
                note(format!("To go on: {}", count_command(request, database)));
            }
        }
    }
}
