//! Panels as they are built, against waveforms and images that are made here.

use std::fmt::Write;

use crate::support::{Desk, findings};

const WIDTH: usize = 16;
/// Scan lines; the panel has two bands of them.
const LINES: usize = 8;
const PLANES: usize = 3;
const PINS: [&str; 14] = [
    "r1", "g1", "b1", "r2", "g2", "b2", "a", "b", "c", "d", "e", "clk", "lat", "oe",
];

/// Levels from 0 to 7, by `x` and `y`.
type Scene<'a> = &'a dyn Fn(usize, usize) -> [usize; 3];

fn scene(x: usize, y: usize) -> [usize; 3] {
    [x / 2, y / 2, (x * 3 + y * y) % 8]
}

fn other_scene(x: usize, y: usize) -> [usize; 3] {
    scene((x + 5) % WIDTH, y)
}

/// Writes the pins of a HUB75 connector.
struct Controller {
    vcd: String,
    ns: usize,
    row_driver: &'static str,
    row: Option<usize>,
}

impl Controller {
    fn new(row_driver: &'static str) -> Self {
        let mut vcd = String::from("$timescale 1ns $end\n");
        for pin in PINS {
            writeln!(vcd, "$var wire 1 {pin} {pin} $end").unwrap();
        }
        vcd += "$enddefinitions $end\n#0\n";
        for pin in PINS {
            writeln!(vcd, "{}{pin}", u8::from(pin == "oe")).unwrap();
        }
        Self {
            vcd,
            ns: 0,
            row_driver,
            row: None,
        }
    }

    fn set(&mut self, pin: &str, is_high: bool) {
        self.ns += 50;
        writeln!(self.vcd, "#{}\n{}{pin}", self.ns, u8::from(is_high)).unwrap();
    }

    fn pulse(&mut self, pin: &str) {
        self.set(pin, true);
        self.set(pin, false);
    }

    /// Clocks the rows' register, with `data` at `active` only at this one of `clocks`.
    fn shift_row(&mut self, data: &str, active: bool, clocks: usize, at: usize) {
        for clock in 0..clocks {
            self.set(data, (clock == at) == active);
            self.pulse("a");
        }
    }

    fn select(&mut self, row: usize) {
        if self.row.replace(row) == Some(row) {
            return;
        }
        match self.row_driver {
            "sm5266" => {
                self.set("c", true);
                self.shift_row("b", true, 8, 7 - row);
                self.set("c", false);
            }
            "sm5368" => {
                self.set("b", true);
                self.shift_row("c", true, 1, row);
                self.set("b", false);
            }
            "shift-ab" => {
                self.shift_row("b", false, LINES, LINES - 1 - row);
                self.pulse("a");
            }
            "shift-ac" => self.shift_row("c", true, LINES, LINES - 1 - row),
            _ => {
                for (bit, pin) in ["a", "b", "c"].into_iter().enumerate() {
                    self.set(pin, row >> bit & 1 == 1);
                }
            }
        }
    }

    fn show(&mut self, scene: Scene, row: usize, is_on: impl Fn(usize) -> bool, ns: usize) {
        for x in 0..WIDTH {
            let levels = [scene(x, row), scene(x, row + LINES)].concat();
            self.set("clk", false);
            for (pin, level) in PINS.iter().zip(levels) {
                writeln!(self.vcd, "{}{pin}", u8::from(is_on(level))).unwrap();
            }
            self.set("clk", true);
        }
        self.select(row);
        self.pulse("lat");
        self.set("oe", false);
        self.ns += ns - 50;
        self.set("oe", true);
    }

    fn show_plane(&mut self, scene: Scene, row: usize, plane: usize) {
        self.show(scene, row, |level| level >> plane & 1 == 1, 400 << plane);
    }

    /// Every bit plane of a row before the next row.
    fn scan(mut self, scenes: &[Scene]) -> String {
        for scene in scenes {
            for row in 0..LINES {
                for plane in 0..PLANES {
                    self.show_plane(scene, row, plane);
                }
            }
        }
        self.vcd
    }
}

fn png(width: usize, height: usize, scene: Scene) -> Vec<u8> {
    let levels = (0..width * height).flat_map(|at| scene(at % width, at / width));
    let bytes: Vec<u8> = levels.map(|level| ((level * 255 + 3) / 7) as u8).collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&bytes)
        .unwrap();
    file
}

/// It has `scene.png`, `other.png`, and `a.vcd` of these scenes.
fn desk_with(scenes: &[Scene]) -> Desk {
    let desk = Desk::new();
    desk.write("scene.png", png(WIDTH, 2 * LINES, &scene));
    desk.write("other.png", png(WIDTH, 2 * LINES, &other_scene));
    desk.write("a.vcd", Controller::new("binary").scan(scenes));
    desk
}

/// The findings, and then the first one's cause.
fn check(desk: &Desk, options: &str) -> (String, String) {
    let result = &desk.results(&format!("ledscope check a.vcd --part stp16cp05 {options}"))[0];
    assert_eq!(result["error"].as_str(), None);
    let cause = result["findings"][0]["cause"].as_str().unwrap_or_default();
    (findings(result), cause.into())
}

#[test]
fn each_row_driver_gives_the_picture_and_is_suggested() {
    let desk = desk_with(&[]);
    for driver in ["binary", "sm5266", "sm5368", "shift-ab", "shift-ac"] {
        desk.write("a.vcd", Controller::new(driver).scan(&[&scene, &scene]));
        let options = format!("--expect scene.png --tolerance 1 --row-driver {driver}");
        assert_eq!(check(&desk, &options).0, "", "{driver}");
        let notes = desk.sh("ledscope check a.vcd").err;
        let is_suggested = notes.contains(&format!("--row-driver {driver}"));
        assert_eq!(is_suggested, driver != "binary", "{driver}: {notes}");
    }
    desk.refuses(
        "ledscope check a.vcd --row a --row-driver sm5368",
        "needs 3 row lines",
    );
}

#[test]
fn only_a_shift_registers_clock_makes_a_ghost() {
    let desk = Desk::new();
    for (pin, wanted) in [("c", ""), ("a", "ghost-row:1")] {
        let mut controller = Controller::new("shift-ac");
        controller.show_plane(&scene, 0, 0);
        controller.set("oe", false);
        controller.pulse(pin);
        controller.set("oe", true);
        desk.write("a.vcd", controller.vcd);
        assert_eq!(check(&desk, "--row-driver shift-ac").0, wanted);
    }
}

#[test]
fn every_whole_picture_must_match_within_the_tolerance() {
    let one_pixel = |x, y| {
        if (x, y) == (3, 9) {
            [2, 4, 2]
        } else {
            scene(x, y)
        }
    };
    let desk = desk_with(&[&scene, &scene, &one_pixel, &scene]);
    let said = desk
        .ends(1, "ledscope check a.vcd --expect scene.png --report a.html")
        .out;
    assert!(
        said.contains("picture 2 differs from scene.png in 1 of 256 pixels; at x 3, y 9 it is #499249, expected #249249"),
        "{said}"
    );
    assert!(
        desk.read("a.html")
            .contains(r#"role="img" aria-label="picture 2 differs"#)
    );
    for (options, wanted) in [
        ("", "picture-mismatch:1"),
        ("--tolerance 14%", "picture-mismatch:1"),
        ("--tolerance 37", ""),
        ("--picture 1", ""),
        ("--picture last", ""),
        ("--picture 4", "picture-mismatch:1"),
    ] {
        assert_eq!(
            check(&desk, &format!("--expect scene.png {options}")).0,
            wanted,
            "{options}"
        );
    }
}

#[test]
fn a_trace_may_start_dark_and_be_cut_anywhere() {
    let dark = |_, _| [0; 3];
    let desk = desk_with(&[&dark, &dark, &scene, &scene, &scene]);
    assert_eq!(check(&desk, "--expect scene.png").0, "");
    for from in (150..200).step_by(7) {
        let range = format!("--chain 1 --from {from}us --to {}us", from + 140);
        assert_eq!(
            check(&desk, &format!("--expect scene.png {range}")).0,
            "",
            "{range}"
        );
    }
    assert!(
        check(&desk, "--expect scene.png --to 100us")
            .0
            .contains("picture-mismatch:1")
    );
    desk.write(
        "a.vcd",
        Controller::new("binary").scan(&[&scene, &dark, &scene]),
    );
    assert_eq!(check(&desk, "--expect scene.png").0, "picture-mismatch:1");
}

#[test]
fn a_picture_may_take_several_scans_in_any_order_of_rows() {
    let desk = desk_with(&[]);
    for rows in [
        [0, 1, 2, 3, 4, 5, 6, 7],
        [7, 6, 5, 4, 3, 2, 1, 0],
        [0, 2, 4, 6, 1, 3, 5, 7],
    ] {
        let mut by_planes = Controller::new("binary");
        for scene in [&scene as Scene, &other_scene, &scene] {
            for plane in (0..PLANES).rev() {
                rows.iter()
                    .for_each(|&row| by_planes.show_plane(scene, row, plane));
            }
        }
        desk.write("a.vcd", by_planes.vcd);
        assert_eq!(check(&desk, "--expect scene.png").0, "picture-mismatch:1");
        assert_eq!(check(&desk, "--expect other.png --picture 1").0, "");
    }

    let mut by_pulse_width = Controller::new("binary");
    for scene in [&scene as Scene, &scene, &other_scene] {
        for threshold in 0..7 {
            (0..LINES)
                .for_each(|row| by_pulse_width.show(scene, row, |level| level > threshold, 400));
        }
    }
    desk.write("a.vcd", by_pulse_width.vcd);
    assert_eq!(check(&desk, "--expect scene.png").0, "picture-mismatch:1");
    assert_eq!(check(&desk, "--expect scene.png --to 290us").0, "");
    assert_eq!(
        check(
            &desk,
            "--expect other.png --scans-per-picture 7 --picture 2"
        )
        .0,
        ""
    );
}

#[test]
fn a_wrong_picture_gets_its_cause() {
    let desk = desk_with(&[]);
    let exchanged = |x, y| {
        let [red, green, blue] = scene(x, y);
        [green, blue, red]
    };
    let mirrored = |x, y| scene(WIDTH - 1 - x, y);
    let lagging = |x, y| scene(x, y - y % LINES + (y + 1) % LINES);
    for (sent, cause) in [
        (&mirrored as Scene, "mirrored"),
        (&lagging, "one row too high"),
        (&exchanged, "--colour-order gbr"),
    ] {
        desk.write("a.vcd", Controller::new("binary").scan(&[sent]));
        let (_, said) = check(&desk, "--expect scene.png");
        assert!(said.contains(cause), "{cause}: {said}");
    }
    assert_eq!(check(&desk, "--expect scene.png --color-order GBR").0, "");
    assert_eq!(
        check(&desk, "--expect other.png"),
        ("picture-mismatch:1".into(), "".into())
    );
}

#[test]
fn a_pixel_map_unscrambles_the_scan() {
    // A panel of 8 x 32, whose lower row of each pair gets the first bits, from right to left.
    let desk = desk_with(&[&scene]);
    let built = |x: usize, y: usize| {
        let position = if y % 16 < LINES { 8 + x } else { 7 - x };
        scene(position, y / 16 * LINES + y % LINES)
    };
    desk.write("built.png", png(8, 32, &built));
    let lines = |cells: &str| {
        (0..LINES)
            .map(|line| format!("{line}:{cells}\n"))
            .collect::<String>()
    };
    let map = format!(
        "format 1\n# upper rows\n{}{}",
        lines("8-11, {}:12-15"),
        lines("7-0")
    );
    let map: String = map
        .lines()
        .map(|line| line.replace("{}", &line[..1]) + "\r\n")
        .collect();
    desk.write("map.txt", map);
    assert_eq!(check(&desk, "--expect built.png --pixel-map map.txt").0, "");
    desk.refuses(
        "ledscope check a.vcd --expect built.png",
        "the image is 8 x 32, but the panel is 16",
    );

    for (map, message) in [
        ("0:0-7\n1:0-6", "map.txt:2:1: this line is 7 wide"),
        (
            "0:0-7 0:7",
            "map.txt:1:7: position 7 of scan line 0 is placed twice",
        ),
        ("0:0 one", "map.txt:1:5: expected LINE:POSITION"),
        ("0:16", "the bus has 2 bands of 16 positions"),
        ("format 2\n0;0", "reads pixel maps of format 1"),
        ("# nothing", "places no LED"),
    ] {
        desk.write("map.txt", map);
        desk.refuses(
            "ledscope plot a.vcd --kind panel -o a.png --pixel-map map.txt",
            message,
        );
    }
}

#[test]
fn plots_give_any_picture_or_all_and_serve_as_expectations() {
    let desk = desk_with(&[&scene, &scene, &other_scene, &scene]);
    desk.ok(
        "ledscope plot a.vcd --kind panel --picture 2 -o two.png && \
        ledscope plot a.vcd --kind panel --animate -o all.png && \
        ledscope plot a.vcd --kind panel -o all.gif && \
        ledscope plot a.vcd --kind difference --expect scene.png -o difference.svg",
    );
    assert!(
        std::fs::read(desk.path("all.gif"))
            .unwrap()
            .starts_with(b"GIF89a")
    );
    assert!(desk.read("difference.svg").contains("shown, picture 2"));
    assert_eq!(check(&desk, "--expect all.png").0, "");
    desk.refuses(
        "ledscope plot a.vcd --kind panel --picture 4 -o no.png",
        "shows 4 pictures",
    );
    desk.refuses(
        "ledscope plot a.vcd --kind panel --expect two.png -o two.png",
        "an input too",
    );
    desk.refuses("ledscope check a.vcd --expect all.gif", "this is no PNG");
    desk.refuses(
        "head -c 99 two.png > cut.png; ledscope check a.vcd --expect cut.png",
        "cannot read the PNG",
    );

    desk.write("a.vcd", Controller::new("binary").scan(&[&other_scene]));
    assert_eq!(check(&desk, "--expect two.png --tolerance 0").0, "");
    desk.write("a.vcd", Controller::new("binary").scan(&[&scene, &scene]));
    assert_eq!(check(&desk, "--expect all.png").0, "picture-mismatch:2");
}

#[test]
fn unknown_bits_prove_no_picture() {
    let desk = Desk::new();
    desk.generate("a.vcd", "frame ff00; show 1us; frame ffx0; show 1us");
    let (found, _) = check(&desk, "--expect examples/left-half.png --sdo none");
    assert!(found.ends_with("picture-mismatch?:1"), "{found}");
}

#[test]
fn a_row_that_is_lit_in_passing_ends_no_picture() {
    let desk = desk_with(&[]);
    let mut controller = Controller::new("binary");
    for step in 0..3 * LINES {
        controller.show_plane(&scene, step % LINES, 2);
        // From row 3 to row 4, the lines pass through 2 and 0.
        controller.set("oe", false);
        controller.ns += 20_000;
        controller.select((step + 1) % LINES);
        controller.set("oe", true);
    }
    desk.write("a.vcd", controller.vcd);
    let said = desk
        .ends(0, "ledscope plot a.vcd --kind panel -o a.gif")
        .err;
    assert!(said.contains("shows 3 pictures"), "{said}");
}

#[test]
fn the_stored_pixel_map_of_format_1_opens() {
    let desk = Desk::new();
    let script =
        "bits 64; row 0; frame ffffffff00000000; show 1us; row 1; frame 00000000ffff0000; show 1us";
    desk.generate("a.vcd", script);
    let lit = |x, y| [if y == 2 || y == 1 && x < 16 { 7 } else { 0 }; 3];
    desk.write("a.png", png(32, 4, &lit));
    let options = "--row row --sdo none --pixel-map examples/pixel-map.txt --expect a.png";
    assert_eq!(check(&desk, options).0, "");
}

#[test]
fn chips_that_take_levels_show_pictures_with_and_without_rows() {
    let desk = Desk::new();
    // Eight RGB LEDs on the 24 outputs of a TLC5947.
    let row = |y: usize| {
        let levels = (0..8).flat_map(|x| scene(2 * x, 2 * y));
        let digits: String = levels.map(|level| format!("{:03x}", level * 585)).collect();
        format!("frame {digits}; show 1ms; ")
    };
    let findings_of = |options: &str| {
        let line = "ledscope check a.vcd --part tlc5947 --colour-order rgb --expect a.png";
        findings(&desk.results(&format!("{line} {options}"))[0])
    };
    desk.write("a.png", png(8, 1, &|x, _| scene(2 * x, 2)));
    desk.generate("a.vcd", &format!("part tlc5947; {}{}", row(1), row(0)));
    assert_eq!(findings_of(""), "picture-mismatch:1");
    assert_eq!(findings_of("--picture 0"), "");

    desk.write("a.png", png(8, 2, &|x, y| scene(2 * x, 2 * y)));
    let scan = format!("row 0; {}row 1; {}", row(0), row(1));
    desk.generate("a.vcd", &format!("part tlc5947; {scan}{scan}"));
    assert_eq!(findings_of("--row row"), "");
}

#[test]
fn a_line_for_each_row() {
    let desk = Desk::new();
    let diagonal = |x, y| [if x == y { 7 } else { 0 }; 3];
    desk.write("a.png", png(16, 4, &diagonal));
    for (driver, inversion) in [("one-high", 0), ("one-low", 0b1111)] {
        let show = |row: u32| {
            let lines = (1 << row) ^ inversion;
            format!("row {lines}; frame {:04x}; show 1us; ", 0x8000 >> row)
        };
        let script: String = (0..8).map(|step| show(step % 4)).collect();
        desk.generate("a.vcd", &script);
        let options = format!("--row row --sdo none --row-driver {driver} --expect a.png");
        assert_eq!(check(&desk, &options).0, "", "{driver}");
    }
}
