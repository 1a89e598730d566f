//! Reports into scans, including lost ones.

use hid_parser::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::time::Duration;
use test_kit::hid::HidPanel;

struct Rig {
    panel: HidPanel,
    digitizer: Digitizer,
    now: Duration,
}

fn finger(id: i32) -> test_kit::Finger {
    test_kit::Finger { id, x: id as f32 * 20.0, y: 50.0, ..Default::default() }
}

impl Rig {
    fn with(panel: HidPanel, vendor: u16, product: u16) -> Self {
        Self {
            digitizer: Digitizer::new(&Descriptor::parse(&panel.descriptor()).unwrap(), vendor, product).unwrap(),
            panel,
            now: Duration::ZERO,
        }
    }

    fn new(words: &str) -> Self {
        Self::with(HidPanel::new(words), 0, 0)
    }

    fn reports(&mut self, ids: &[i32]) -> Vec<Vec<u8>> {
        self.panel.scan(&ids.iter().copied().map(finger).collect::<Vec<_>>())
    }

    /// Returns how many scans the reports completed.
    fn push(&mut self, reports: &[Vec<u8>]) -> usize {
        self.wait(10);
        reports.iter().filter(|report| self.digitizer.push(self.now, report).unwrap().is_some()).count()
    }

    fn scan(&mut self, ids: &[i32]) -> usize {
        let reports = self.reports(ids);
        self.push(&reports)
    }

    fn wait(&mut self, ms: u64) {
        self.now += Duration::from_millis(ms);
        self.digitizer.advance(self.now);
    }

    fn touching(&self) -> Vec<i32> {
        self.digitizer.scan().fingers.iter().filter(|finger| !finger.stale).map(|finger| finger.x / 400).collect()
    }
}

#[test]
fn the_shape_and_features_come_from_the_descriptor() {
    let digitizer = Rig::new("hybrid certified").digitizer;
    let (shape, features) = (digitizer.shape(), digitizer.features());
    assert_eq!(
        (shape.touchpad, shape.x.max, shape.y.length_mm.map(f32::round), shape.fingers_per_report),
        (false, 6000, Some(200.0), 2)
    );
    assert_eq!(
        (features.maximum_contacts_request(), features.maximum_contacts(&[2, 7]), features.maximum_contacts(&[])),
        (Some(vec![2, 0]), Some(7), None)
    );
    assert_eq!(
        (features.multitouch_mode(), features.certificate_request().map(|request| request.len())),
        (vec![vec![3, 2, 0]], Some(257))
    );
}

#[test]
fn a_pen_is_no_finger_and_damaged_reports_change_nothing() {
    let mut rig = Rig::new("parallel");
    let report = rig.reports(&[1]).remove(0);
    assert_eq!(rig.push(&[HidPanel::pen_report(true)]), 0);
    for (bad, error) in [
        (&report[..9], ReportError::Short),
        (&[&report[..], &[1]].concat(), ReportError::Long),
        (&[9, 9], ReportError::Unknown),
        (&[], ReportError::Short),
    ] {
        assert_eq!(rig.digitizer.push(Duration::ZERO, bad).err(), Some(error));
    }
    assert_eq!(rig.touching(), []);
    rig.push(&[[&report[..], &[0; 30]].concat()]);
    assert_eq!(rig.touching(), [1], "zero padding is no damage");
}

#[test]
fn a_scan_that_loses_any_one_report_is_made_good_by_the_next() {
    for lost in 0..3 {
        let mut rig = Rig::new("hybrid");
        rig.scan(&[1, 2, 3, 4, 5]);
        let mut reports = rig.reports(&[1, 2, 3, 4, 5]);
        reports.remove(lost);
        rig.push(&reports);
        assert_eq!((rig.scan(&[1, 2, 3, 4]), rig.touching()), (1, vec![1, 2, 3, 4]), "report {lost}");
    }
}

#[test]
fn a_missing_lift_leaves_no_finger_stuck() {
    for (words, further_scans) in [("parallel certified", 1), ("parallel no-ids", 1), ("parallel", 10), ("serial", 25)]
    {
        let mut rig = Rig::new(words);
        for _ in 0..11 {
            _ = rig.scan(&[1, 2]);
        }
        rig.reports(&[1]);
        for _ in 0..further_scans {
            _ = rig.scan(&[1]);
        }
        assert_eq!(rig.touching(), [1], "{words}");
    }
}

#[test]
fn silence_lifts_fingers_soon_only_where_still_ones_are_repeated() {
    for (words, patience_ms) in [("parallel certified", 250), ("parallel", 10_000)] {
        let mut rig = Rig::new(words);
        rig.scan(&[1]);
        rig.wait(patience_ms - 1);
        assert_eq!(rig.touching(), [1]);
        rig.wait(1);
        assert_eq!((rig.touching(), rig.digitizer.deadline()), (vec![], None));
    }
}

#[test]
fn a_row_of_the_table_makes_an_omission_a_lift() {
    for (vendor, left) in [(0x222a, 1), (0x1234, 2)] {
        let mut rig = Rig::with(HidPanel::new("parallel"), vendor, 0x0001);
        rig.scan(&[1, 2]);
        rig.reports(&[1]);
        rig.scan(&[1]);
        assert_eq!(rig.digitizer.scan().fingers.len(), left);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]
    #[test]
    fn generated_scans_round_trip(
        words in prop::sample::select(&["serial", "hybrid", "hybrid certified", "hybrid no-ids"][..]),
        per_report in 1usize..8,
        bits in 13u8..=32,
        scans in prop::collection::vec(prop::collection::btree_map(1..12, (0..6000, 0..4000, any::<bool>()), 0..10), 1..12),
    ) {
        let mut panel = HidPanel::new(words);
        (panel.fingers_per_report, panel.coordinate_bits) = (per_report, bits);
        let mut rig = Rig::with(panel, 0, 0);
        rig.scan(&[1]);
        for scan in scans {
            let fingers: Vec<_> = scan.iter().map(|(&id, &(x, y, palm))| test_kit::Finger { x: x as f32 / 20.0, y: y as f32 / 20.0, palm, ..finger(id) }).collect();
            let reports = rig.panel.scan(&fingers);
            prop_assert_eq!(rig.push(&reports), if rig.panel.has_count { reports.len().min(1) } else { reports.len() });
            let mut decoded = rig.digitizer.scan().fingers.to_vec();
            decoded.sort_by_key(|finger| finger.id);
            prop_assert_eq!(decoded.iter().map(|finger| (finger.x, finger.y, finger.palm)).collect::<Vec<_>>(), scan.into_values().collect::<Vec<_>>());
        }
    }
}
