//! `export-study` writes a study that names nobody, and that runs again elsewhere.

mod common;

use common::{BENCH, CNF, Lab, Output};

fn export(lab: &Lab, options: &str) -> Output {
    let arguments = format!("export-study out {options}");
    Output::of(lab.command(BENCH).args(arguments.split(' ')).env("USER", "lovelace"))
}

/// The suite is in `a/b`, and reaches files below it, above it, and by absolute paths.
fn study(far: &Lab) -> Lab {
    let lab = Lab::new();
    let script = r#"echo "c love""lace@$(uname -n) in $PWD reads $1"; echo "c $0" >&2
        yes 'c chatter' | head -n 9000; echo 'c restarts: 3'; echo 's SATISFIABLE'; echo 'v 1 -2 0'"#;
    lab.write("a/solver.sh", script);
    lab.write("a/b/here/p.cnf", CNF);
    lab.write("a/up/q.cnf", CNF);
    ["set/r.cnf", "set/s.cnf"].iter().for_each(|name| far.write(name, CNF));
    lab.write("a/b/list.csv", format!("file,year\n{},2020\n", far.path("set/s.cnf").display()));
    let suite = format!(
        "# By lovelace, in {home}\ndescription = 'For lovelace'\n[[solver]]\nname = 'mine'
        command = ['/bin/sh', '../solver.sh', '{{file}}']\noutput = 'competition'
        [[experiment]]\nfiles = ['here', '../up/*.cnf', {far:?}, 'list.csv']",
        home = lab.path("a/b").display(),
        far = far.path("set/r*.cnf"),
    );
    lab.write("a/b/s.toml", suite);
    lab.bench("run a/b/s.toml --out out").expect(0);
    lab
}

#[test]
fn an_export_names_nobody_and_runs_again_when_the_original_is_gone() {
    let (far, reviewer) = (Lab::new(), Lab::new());
    let lab = study(&far);
    assert_eq!(export(&lab, "--out artifact").expect(0).stderr, "");
    let all = lab.shell("cd artifact; find .; find . -type f -exec gzip -dcf {} +");
    let folders = [&lab, &far].map(|own| own.path("").file_name().unwrap().display().to_string());
    for secret in folders
        .iter()
        .map(|name| name.rsplit(' ').next().unwrap())
        .chain(["lovelace", "/bin/", "/tmp"])
    {
        assert!(
            !all.contains(secret),
            "{secret}: {:?}",
            all.lines().find(|line| line.contains(secret))
        );
    }
    assert!(lab.read("artifact/stdout/1.txt").starts_with("c user@"));
    assert_eq!(
        lab.shell("grep -c host1 artifact/runs.csv; grep -c host1 artifact/stdout/1.txt"),
        "4\n1\n"
    );
    let ranking =
        |lab: &Lab, name| lab.bench(&format!("report {name} --print ranking")).expect(0).stdout;
    assert_eq!(ranking(&lab, "artifact"), ranking(&lab, "out"));

    let answers = lab.columns("benchmark family status checked input_hash");
    std::fs::rename(lab.path("artifact"), reviewer.path("artifact")).unwrap();
    drop((lab, far));
    reviewer.bench("run artifact --out out").expect(0);
    assert_eq!(reviewer.columns("benchmark family status checked input_hash")[..3], answers[..3]);
    assert_eq!(reviewer.columns("benchmark status checked")[3], "./elsewhere/1/set/s|solved|1");
}

#[test]
fn an_export_overwrites_nothing_but_a_study_that_it_may_replace() {
    let lab = Lab::with_files("'competition'", "", &["echo c by lovelace; exit 10"]);
    lab.bench("run s.toml --out out").expect(0);
    let rows = lab.read("out/runs.csv");
    lab.shell("ln -s out link; mkdir mine; touch mine/notes");
    for out in ["out", "link", "out/inner", ".", "new/../out"] {
        export(&lab, &format!("--out {out} --replace")).expect_error("overlaps");
    }
    export(&lab, "--out mine --replace").expect_error("not a results folder");
    assert!(export(&lab, "--out copy").expect(0).stderr.contains("0.sh still holds `lovelace`"));
    export(&lab, "--out copy").expect_error("add --replace");
    lab.write("p.cnf", "");
    export(&lab, "--out copy --replace").expect_error("p.cnf has changed");
    assert!(lab.path("copy/files/p.cnf").exists());

    export(&lab, "--out copy --replace --no-files --no-logs").expect(0);
    assert_eq!(
        lab.shell("ls copy; ls -A | grep -c export || true"),
        "meta.json\nruns.csv\nsuite.toml\n0\n"
    );
    lab.bench("run copy --out again").expect(0);
    assert_eq!(lab.read("out/runs.csv"), rows);
}

#[test]
fn make_publish_deletes_no_study() {
    let lab = Lab::with_files("'competition'", "", &["exit 10"]);
    lab.write("Makefile", include_str!("../../Makefile"));
    lab.shell("mkdir -p reports/a results/local; touch reports/a/index.html");
    lab.bench("run s.toml --out results/local/a").expect(0);
    let publish = |variables: &[&str]| {
        let mut make = lab.command("make");
        Output::of(make.args(["-o", "build", "publish", &format!("BENCH={BENCH}")]).args(variables))
    };
    publish(&["STUDY=a"]).expect(0);
    let listing = lab.shell("find results reports | sort");
    assert!(listing.contains("results/a/runs.csv") && listing.contains("reports/a/report.md"));
    for variables in [
        &["RESULTS=results", "STUDY=a"][..],
        &["RESULTS=./results/", "STUDY=a"],
        &["RESULTS=results/local/a", "STUDY="],
        &["RESULTS=results/local/a", "STUDY=."],
        &["RESULTS=results/local", "STUDY=../a"],
        &["STUDY=absent"],
    ] {
        publish(variables).expect(2);
        assert_eq!(lab.shell("find results reports | sort"), listing, "{variables:?}");
    }
}
