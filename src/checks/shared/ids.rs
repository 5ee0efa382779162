//! The valid id that takes the place of an invalid one.

use crate::element::is_id;

/// `None` if the id is valid, or has characters that make it look like a URL or a template.
///
/// The new id ends in a hash of the old one. So two ids never become one, and each file that names
/// an id gets the same new one, whichever other files are at hand.
pub fn replacement_id(old: &str) -> Option<String> {
    const LONGEST_ID: usize = 64;
    const HASH_DIGITS: usize = 6;
    /// Long ids often differ only in the part that is cut off, which leaves it all to the hash.
    const HASH_DIGITS_IF_CUT: usize = 12;
    let trimmed = old.trim();
    if trimmed.is_empty() || is_id(trimmed) || old.contains(['/', '?', '#', '{', '[', '$', '<']) {
        return None;
    }
    // A URL writes a space so.
    let old = old.replace("%20", " ");
    let is_kept = |it: char| it.is_ascii_alphanumeric() || it == '.';
    let mut stem: String = old.chars().map(|it| if is_kept(it) { it } else { '-' }).collect();
    let is_cut = stem.len() + 1 + HASH_DIGITS > LONGEST_ID;
    let digits = if is_cut { HASH_DIGITS_IF_CUT } else { HASH_DIGITS };
    stem.truncate(LONGEST_ID - 1 - digits);
    let hash = sha1_smol::Sha1::from(&old).digest().to_string();
    Some(format!("{}-{}", stem.trim_end_matches('-'), &hash[..digits]))
}
