//! Compares words as people type them, and finds the one that they meant.

/// The form in which words are compared: lower case, without separators.
pub fn fold(word: &str) -> String {
    word.chars().filter(|c| !matches!(c, '-' | '_') && !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

/// Says that `word` is no known `what`, and names the nearest valid word or else the choices.
pub fn unknown(what: &str, word: &str, valid: &[impl AsRef<str>]) -> String {
    const MOST_LISTED: usize = 16;
    let word: String = word.chars().take(60).collect();
    let folded = fold(&word);
    let valid = valid.iter().map(AsRef::as_ref);
    let distance = |other: &str| match fold(other) {
        other if folded.len() > 2 && other.starts_with(&folded) => 1,
        other => strsim::damerau_levenshtein(&folded, &other),
    };
    let nearest =
        valid.clone().min_by_key(|other| distance(other)).filter(|other| distance(other) <= 1 + folded.len() / 3);
    match nearest {
        Some(other) => format!("unknown {what} \"{word}\"; did you mean \"{other}\"?"),
        None if (1..=MOST_LISTED).contains(&valid.len()) => {
            format!("unknown {what} \"{word}\"; choose from {}", valid.collect::<Vec<_>>().join(", "))
        }
        None => format!("unknown {what} \"{word}\""),
    }
}
