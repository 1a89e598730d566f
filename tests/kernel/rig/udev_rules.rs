//! udev rules that last as long as one test.

use super::must;

pub struct UdevRules;

impl UdevRules {
    /// These, and ours for twins.
    pub fn new(rules: &str) -> Self {
        must("mkdir -p /run/udev/rules.d; sed s,@BINDIR@,/opt/job, udev-rules/99-* >/run/udev/rules.d/99-twin.rules");
        std::fs::write("/run/udev/rules.d/90-test.rules", rules).unwrap();
        must("udevadm control --reload");
        Self
    }
}

impl Drop for UdevRules {
    fn drop(&mut self) {
        super::shell("rm /run/udev/rules.d/*; udevadm control --reload");
    }
}
