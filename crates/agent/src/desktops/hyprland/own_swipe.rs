//! Finds the swipe by which Hyprland's own config slides the workspaces.
//!
//! Hyprland does not report its gestures, and a swipe that means something else there must not be made. So this reads
//! the config, and overlooks a gesture that is not written out plainly.

use std::path::{Path, PathBuf};

const MOST_FILES: usize = 200;
const DEEPEST: usize = 3;

/// The fingers of that swipe. `instance` is Hyprland's runtime folder.
pub fn fingers(instance: &Path, is_lua: bool) -> Option<u8> {
    let mut files = Vec::new();
    match named_config(instance) {
        Some(file) => files.push(file),
        None => add_files(
            &config::files::config_home().ok()?.join("hypr"),
            if is_lua { "lua" } else { "conf" },
            DEEPEST,
            &mut files,
        ),
    }
    let mut texts = files.iter().filter_map(|file| config::text_file::read(file).ok());
    texts.find_map(|text| if is_lua { in_lua(&text) } else { in_words(&text) })
}

/// The one that its command line gives, if any.
fn named_config(instance: &Path) -> Option<PathBuf> {
    let lock = std::fs::read_to_string(instance.join("hyprland.lock")).ok()?;
    let process: u32 = lock.lines().next()?.parse().ok()?;
    let line = std::fs::read_to_string(format!("/proc/{process}/cmdline")).ok()?;
    line.split('\0').skip_while(|word| !["-c", "--config"].contains(word)).nth(1).map(PathBuf::from)
}

fn add_files(folder: &Path, extension: &str, depth: usize, files: &mut Vec<PathBuf>) {
    for path in std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        if files.len() < MOST_FILES && path.extension().is_some_and(|its| its == extension) {
            files.push(path);
        } else if depth > 0 && path.is_dir() {
            add_files(&path, extension, depth - 1, files);
        }
    }
}

/// libinput knows no other swipes.
fn count(word: &str) -> Option<u8> {
    word.parse().ok().filter(|fingers| (3..=4).contains(fingers))
}

fn without_blanks(text: &str, comment: &str) -> String {
    let code = text.lines().flat_map(|line| line.split(comment).next());
    code.map(|line| line.replace(|character: char| character.is_whitespace() || "'\"".contains(character), "") + "\n")
        .collect()
}

fn in_words(text: &str) -> Option<u8> {
    let code = without_blanks(text, "#");
    code.lines().find_map(|line| count(line.strip_prefix("gesture=")?.strip_suffix(",horizontal,workspace")?))
}

fn in_lua(text: &str) -> Option<u8> {
    let mut parts = text.split("--[[");
    let outside_comments: String =
        parts.next().into_iter().chain(parts.flat_map(|part| Some(part.split_once("]]")?.1))).collect();
    let code = without_blanks(&outside_comments, "--").replace('\n', "");
    code.split("hl.gesture({").skip(1).find_map(|call| {
        let mut fields: Vec<_> = call.split_once("})")?.0.split(',').filter(|field| !field.is_empty()).collect();
        fields.sort_unstable();
        let ["action=workspace", "direction=horizontal", fingers] = fields[..] else { return None };
        count(fingers.strip_prefix("fingers=")?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_swipe_of_workspaces_counts() {
        let swipe =
            "hl.gesture({\n  fingers = 4,\n  direction = \"horizontal\", -- sideways\n  action = 'workspace',\n})";
        assert_eq!(in_lua(swipe), Some(4));
        for other in
            [format!("--[[\n{swipe}\n]]"), swipe.replace("workspace", "close"), swipe.replace("4,", "4, mods = 'ALT',")]
        {
            assert_eq!(in_lua(&other), None, "{other}");
        }
        assert_eq!(
            in_words("# gesture = 4, horizontal, workspace\ngesture = 3, horizontal, workspace # ours"),
            Some(3)
        );
        assert_eq!(in_words("gesture = 3, horizontal, mod: ALT, workspace\ngesture = 5, horizontal, workspace"), None);
    }
}
