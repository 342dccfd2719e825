//! A folder to work in, with `ledscope` on the path.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub struct Desk(tempfile::TempDir);

#[derive(Debug)]
pub struct Said {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    /// It has copies of the repository's sample folders.
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        let samples = ["traces", "examples", "rtl", "testbenches", "scripts"]
            .map(|folder| repository().join(folder));
        assert!(
            Command::new("cp")
                .arg("-r")
                .args(samples)
                .arg(desk.0.path())
                .status()
                .unwrap()
                .success()
        );
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let (binary, scratch) = (
            Path::new(env!("CARGO_BIN_EXE_ledscope")),
            Path::new(env!("CARGO_TARGET_TMPDIR")),
        );
        let path = format!(
            "{}:{}:{}",
            binary.parent().unwrap().display(),
            scratch.join("../venv/bin").display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = Command::new("bash");
        command
            .args(["-c", line])
            .current_dir(self.0.path())
            .env("PATH", path)
            .env("XDG_CACHE_HOME", scratch);
        [
            "CLICOLOR_FORCE",
            "GITHUB_STEP_SUMMARY",
            "MAKEFLAGS",
            "MAKELEVEL",
        ]
        .iter()
        .for_each(|name| _ = command.env_remove(name));
        command
    }

    /// Runs a line of shell.
    pub fn sh(&self, line: &str) -> Said {
        let output = assert_cmd::Command::from(self.command(line))
            .write_stdin("")
            .output()
            .unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let said = Said {
            status: output.status.code().unwrap_or(-1),
            out: text(&output.stdout),
            err: text(&output.stderr),
        };
        assert!(
            !said.err.contains("panicked") && said.status != 127,
            "{line}: {said:#?}"
        );
        said
    }

    /// Runs a line that must end with `status`.
    #[track_caller]
    pub fn ends(&self, status: i32, line: &str) -> Said {
        let said = self.sh(line);
        assert_eq!(said.status, status, "{line}\n{}\n{}", said.out, said.err);
        said
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        self.ends(0, line).out
    }

    /// Runs a line that must be refused with a message that has `words` in it.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &str) {
        let message = self.ends(2, line).err;
        assert!(message.contains(words), "{line}: {message}");
    }

    /// Writes `name` from a script whose lines are apart by `;`.
    #[track_caller]
    pub fn generate(&self, name: &str, script: &str) {
        self.write("script.txt", script.replace(';', "\n"));
        self.ok(&format!(
            "mkdir -p $(dirname {name}) && ledscope generate --no-config script.txt -o {name}"
        ));
    }

    /// The frames that `decode` gives.
    #[track_caller]
    pub fn frames(&self, arguments: &str) -> Vec<String> {
        let events = self.ok(&format!("ledscope decode --format jsonl {arguments}"));
        let events = events
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap());
        events
            .filter(|event| event["kind"] == "frame")
            .map(|event| event["data"][0].as_str().unwrap().to_owned())
            .collect()
    }

    /// The `traces` of a command's JSON.
    #[track_caller]
    pub fn results(&self, line: &str) -> Vec<Value> {
        let said = self.sh(&format!("{line} --format json"));
        let json: Value = serde_json::from_str(&said.out)
            .unwrap_or_else(|error| panic!("{line}: {error}: {said:#?}"));
        json["traces"].as_array().unwrap().clone()
    }
}

/// Such as `sdi-setup:2 le-race?:1`, where `?` is inconclusive.
pub fn findings(result: &Value) -> String {
    let each = |found: &Value| {
        format!(
            "{}{}:{}",
            found["rule"].as_str().unwrap(),
            if found["severity"] == "inconclusive" {
                "?"
            } else {
                ""
            },
            found["count"]
        )
    };
    result["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(each)
        .collect::<Vec<_>>()
        .join(" ")
}
