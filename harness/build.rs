//! Records how the command is built, for the metadata of its results, sets up its linking, and
//! compiles the allocator that it can preload.

use std::env;
use std::path::Path;
use std::process::Command;

/// What the command is compiled from. A change elsewhere does not make a build dirty.
const SOURCES: [&str; 10] = [
    "src",
    "build.rs",
    "Cargo.toml",
    "../instances",
    "../solver/src",
    "../solver/Cargo.toml",
    "../learning/src",
    "../learning/Cargo.toml",
    "../Cargo.toml",
    "../Cargo.lock",
];

fn main() {
    let variable = |name| env::var(name).unwrap_or_default();
    let (commit, dirty) = packaged().or_else(checked_out).unzip();
    let flags = format!(
        "profile={} harness-opt-level={} {}",
        variable("PROFILE"),
        variable("OPT_LEVEL"),
        variable("CARGO_ENCODED_RUSTFLAGS").replace('\x1f', " ")
    );
    let overrides = env::vars()
        .filter(|(name, _)| name.starts_with("CARGO_PROFILE_"))
        .map(|(name, value)| format!(" {name}={value}"));
    let flags = flags.trim().to_owned() + &overrides.collect::<String>();
    for (name, value) in [
        ("COMMIT", commit),
        ("DIRTY", dirty.map(|dirty| dirty.to_string())),
        ("COMPILER", output(&variable("RUSTC"), &["--version"])),
        ("TARGET", Some(variable("TARGET"))),
        ("FLAGS", Some(flags)),
    ] {
        println!("cargo::rustc-env=BUILD_{name}={}", value.unwrap_or_default());
    }
    watch("build.rs");
    if variable("CARGO_CFG_TARGET_OS") == "linux" {
        defer_constructors();
        compile_segregated();
    }
}

/// The compiler, set up for the same target and linker as the crate.
fn rustc() -> Command {
    let variable = |name| env::var(name).unwrap_or_default();
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.args(["--out-dir", &variable("OUT_DIR"), "--target", &variable("TARGET")]);
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc
}

/// The command carries `libsegregated.so` inside it, since Cargo installs no library. On a target
/// that has no shared libraries the file is empty.
fn compile_segregated() {
    const FOLDER: &str = "src/allocator/segregated";
    const OPTIONS: &str = "--edition=2024 --crate-name=segregated --crate-type=cdylib --cfg=preloadable \
                           -Copt-level=3 -Clto -Cpanic=abort -Cstrip=symbols";
    let library = Path::new(&env::var("OUT_DIR").unwrap_or_default()).join("libsegregated.so");
    std::fs::write(library, "").expect("OUT_DIR is writable");
    let built = rustc().arg(format!("{FOLDER}/library.rs")).args(OPTIONS.split(' ')).output();
    let built = built.expect("the compiler runs");
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    println!("cargo::rustc-check-cfg=cfg(preloadable)");
    watch(FOLDER);
}

/// Keeps the allocators that a run does not choose from starting up. With a linker that refuses
/// the script they all start, which only costs time and memory.
fn defer_constructors() {
    const SCRIPT: &str = "src/allocator/constructors.ld";
    let variable = |name| env::var(name).unwrap_or_default();
    let script = format!("-T{}/{SCRIPT}", variable("CARGO_MANIFEST_DIR"));
    let (out, flags) = (variable("OUT_DIR"), variable("CARGO_ENCODED_RUSTFLAGS"));
    let probe = format!("{out}/probe.rs");
    std::fs::write(&probe, "fn main() {}").expect("OUT_DIR is writable");
    let mut rustc = rustc();
    rustc.arg(probe).args(flags.split_terminator('\x1f')).arg(format!("-Clink-arg={script}"));

    println!("cargo::rustc-check-cfg=cfg(deferred_constructors)");
    if rustc.output().is_ok_and(|linked| linked.status.success()) {
        println!("cargo::rustc-cfg=deferred_constructors");
        println!("cargo::rustc-link-arg={script}");
    }
    watch(SCRIPT);
}

/// The commit and dirty flag that `cargo package` stored.
fn packaged() -> Option<(String, bool)> {
    let info = std::fs::read_to_string(".cargo_vcs_info.json").ok()?;
    let commit = info.split_once("\"sha1\"")?.1.split('"').nth(1)?;
    Some((commit.to_owned(), info.contains("\"dirty\": true")))
}

fn checked_out() -> Option<(String, bool)> {
    // An enclosing repository that does not track this crate says nothing about it.
    output("git", &["ls-files", "--error-unmatch", "Cargo.toml"])?;
    SOURCES.into_iter().for_each(watch);
    for file in ["HEAD", "logs/HEAD"] {
        watch(&output("git", &["rev-parse", "--git-path", file])?);
    }
    let status = ["--no-optional-locks", "status", "--porcelain", "--"];
    let changes = output("git", &[&status[..], &SOURCES].concat())?;
    Some((output("git", &["rev-parse", "HEAD"])?, !changes.is_empty()))
}

fn watch(path: &str) {
    // Cargo would rebuild every time for a path that is missing.
    if Path::new(path).exists() {
        println!("cargo::rerun-if-changed={path}");
    }
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    output.status.success().then(|| text.trim().to_owned())
}
