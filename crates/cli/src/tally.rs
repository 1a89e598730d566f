//! Contacts' classes in words.

use libgesture::Reason;

/// What some contacts were taken for and why, with those that are alike counted together.
pub fn tally(reasons: impl Iterator<Item = Reason>) -> Vec<String> {
    let mut counts = Vec::<(Reason, usize)>::new();
    for reason in reasons {
        match counts.iter_mut().find(|(known, _)| *known == reason) {
            Some((_, count)) => *count += 1,
            None => counts.push((reason, 1)),
        }
    }
    let words = |(reason, count): (Reason, usize)| {
        let times = if count > 1 { format!("{count} × ") } else { String::new() };
        let why = if reason == Reason::Ordinary { String::new() } else { format!(": {}", reason.description()) };
        format!("{times}{}{why}", reason.class().name())
    };
    counts.into_iter().map(words).collect()
}
