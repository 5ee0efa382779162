//! The list of profiles, in columns.

use crate::edit::skeleton::Listed;

/// One long id should not push every row off the screen.
const WIDEST_COLUMN: usize = 48;

pub fn lines(profiles: &[Listed]) -> Vec<String> {
    let heading = ["PROFILE", "TYPE", "RELEASES", "TITLE"].map(str::to_owned);
    let cells = |it: &Listed| {
        [it.id.clone(), it.type_name.clone(), it.releases.join(" "), it.title.clone()]
    };
    let rows: Vec<[String; 4]> = [heading].into_iter().chain(profiles.iter().map(cells)).collect();
    let [ids, types, releases] = [0, 1, 2].map(|column| {
        rows.iter().map(|row| row[column].len()).max().unwrap_or(0).min(WIDEST_COLUMN)
    });
    let line = |[id, type_name, aliases, title]: &[String; 4]| {
        format!("{id:<ids$}  {type_name:<types$}  {aliases:<releases$}  {title}")
    };
    rows.iter().map(line).collect()
}
