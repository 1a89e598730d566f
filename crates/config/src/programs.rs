//! Finds the programs that bindings would start, and that are not installed.

use crate::{Binding, Config, Effect, Job};
use std::collections::HashMap;
use std::sync::Arc;

/// The words that a shell takes itself.
const SHELL_WORDS: &str = "alias break case cd command continue echo eval exec exit export false for if kill printf \
    pwd read return set shift test trap true type ulimit umask unset until wait while";

/// The program, where it can be told without a shell.
fn program(effect: &Effect) -> Option<&str> {
    let is_plain = |word: &&str| word.chars().all(|c| c.is_alphanumeric() || "/_-.+".contains(c));
    match effect {
        Effect::Job(Job::Command(words)) => words.first().map(String::as_str).filter(is_plain),
        Effect::Job(Job::Shell(line)) => {
            let first = line.split_whitespace().next().filter(is_plain);
            first.filter(|&word| word != "." && !SHELL_WORDS.split(' ').any(|own| own == word))
        }
        _ => None,
    }
}

fn is_installed(program: &str) -> bool {
    // The agent starts in the home folder.
    which::which_in(program, std::env::var_os("PATH"), std::env::home_dir().unwrap_or_default()).is_ok()
}

/// Each binding that starts one, with its name.
pub fn missing_programs(config: &Config) -> Vec<(&Arc<Binding>, &str)> {
    let mut installed = HashMap::new();
    let started = config
        .bindings
        .iter()
        .flat_map(|binding| binding.effects().filter_map(program).map(move |name| (binding, name)));
    let mut missing: Vec<_> =
        started.filter(|&(_, name)| !*installed.entry(name).or_insert_with(|| is_installed(name))).collect();
    missing.dedup();
    missing
}
