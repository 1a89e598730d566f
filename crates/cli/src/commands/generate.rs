//! `gestured generate`: the manual pages and shell completions, made from the command line's own definition.

use clap_complete::Shell;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// The folder to install under, such as /usr/share
    share: PathBuf,
}

pub fn main(Options { share }: Options, mut command: clap::Command) -> anyhow::Result<()> {
    let folder = |path: &str| std::fs::create_dir_all(share.join(path)).map(|()| share.join(path));
    clap_mangen::generate_to(command.clone(), folder("man/man1")?)?;
    for (shell, path, name) in [
        (Shell::Bash, "bash-completion/completions", "gestured"),
        (Shell::Zsh, "zsh/vendor-completions", "_gestured"),
        (Shell::Fish, "fish/vendor_completions.d", "gestured.fish"),
    ] {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command, "gestured", &mut script);
        std::fs::write(folder(path)?.join(name), script)?;
    }
    Ok(())
}
