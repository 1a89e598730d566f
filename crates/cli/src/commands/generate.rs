//! `gestured generate`: the manual pages and shell completions, made from the command line's own definition.

use clap_complete::Shell;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Options {
    /// The folder to install under, such as /usr/share
    share: PathBuf,
    /// The folder in which this system's zsh looks for completions
    #[arg(long, default_value = "vendor-completions")]
    zsh_folder: String,
}

pub fn main(Options { share, zsh_folder }: Options, mut command: clap::Command) -> anyhow::Result<()> {
    let folder = |path: &str| std::fs::create_dir_all(share.join(path)).map(|()| share.join(path));
    clap_mangen::generate_to(command.clone(), folder("man/man1")?)?;
    for (shell, path, name) in [
        (Shell::Bash, "bash-completion/completions", "gestured"),
        (Shell::Zsh, &format!("zsh/{zsh_folder}"), "_gestured"),
        (Shell::Fish, "fish/vendor_completions.d", "gestured.fish"),
    ] {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command, "gestured", &mut script);
        std::fs::write(folder(path)?.join(name), script)?;
    }
    Ok(())
}
