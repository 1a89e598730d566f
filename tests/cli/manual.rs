//! The manual's examples.

use crate::program::Folder;

#[test]
fn every_config_in_the_manual_passes_check() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let pages = root.join("docs").read_dir().unwrap().map(|page| page.unwrap().path()).chain([root.join("README.md")]);
    let mut checked = 0;
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        for (example, _) in
            std::fs::read_to_string(&page).unwrap().split("```toml").skip(1).flat_map(|rest| rest.split_once("```"))
        {
            let learned = "[[stroke]]\nname = 'circle'\npoints = '50,0 0,50 50,100 100,50 50,0'";
            let verdict =
                Folder::new().with("config", format!("{example}{learned}")).run("check --config config").success();
            assert!(verdict.ends_with(" 0 warnings\n"), "{}: {verdict}", page.display());
            checked += 1;
        }
    }
    assert!(checked >= 14);
}
