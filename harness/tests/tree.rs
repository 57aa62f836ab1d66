//! `solve --tree`: the picture adds up to the search, and stays small.

mod common;

use common::Lab;
use serde_json::Value;

fn draw(arguments: &str) -> (String, Value) {
    let lab = Lab::new();
    let figures = lab.bench(&format!("solve {arguments} --json --tree t.html")).expect(0).stdout;
    (lab.read("t.html"), serde_json::from_str(&figures).unwrap())
}

/// The drawing, without the page's header and its key.
fn picture(page: &str) -> &str {
    page.split_once("<main").unwrap().1
}

fn number_before(text: &str, words: &str) -> u64 {
    let before = text.split_once(words).unwrap().0;
    before.rsplit([' ', '>', '\n']).next().unwrap().replace(',', "").parse().unwrap()
}

#[test]
fn a_small_tree_has_every_solution_and_folds_what_failed() {
    let (page, figures) = draw("golomb 7");
    let solutions = picture(&page).matches(r#"class="solved""#).count();
    assert_eq!(solutions, figures["solutions"]);
    assert!(picture(&page).contains(">25</text>") && picture(&page).contains(">mark[1] = 1<"));
    assert!(picture(&page).contains("failed folded") && !page.contains("<script"));

    let plain = Lab::new().bench("solve golomb 7 --json").expect(0).stdout;
    let plain: Value = serde_json::from_str(&plain).unwrap();
    for key in ["choices", "failures", "propagations"] {
        assert_eq!(figures[key], plain[key]);
    }
}

#[test]
fn a_wide_or_deep_tree_is_counted_whole_and_drawn_small() {
    // Each has a node for both branches of every choice, or for the first alone.
    for (problem, branches) in [("regular 20", 2), ("magic-s 24", 2), ("slow 600", 1)] {
        let (page, figures) = draw(problem);
        let figure = |key: &str| figures[key].as_u64().unwrap();
        assert_eq!(number_before(&page, " node"), 1 + branches * figure("choices"), "{problem}");
        assert_eq!(number_before(&page, " failed"), figure("failures"), "{problem}");
        assert_eq!(number_before(&page, " solution"), figure("solutions"), "{problem}");
        assert!(page.matches("<g ").count() <= 520 && page.len() < 400_000, "{problem}");
    }
}

#[test]
fn restarts_stand_side_by_side_and_a_failed_root_alone() {
    let (page, _) = draw("golomb 8 --search dom-wdeg");
    assert!(page.contains(">pass 1<") && page.contains(">pass 2<"));
    let (page, _) = draw("magic-s 1");
    assert!(page.contains("1 node to depth 0: 1 failed"));
}

#[test]
fn what_cannot_be_drawn_is_refused_before_the_search() {
    let lab = Lab::new();
    lab.write("notes.txt", "mine");
    for (arguments, words) in [
        ("t.html --threads 2", "one thread only"),
        ("t.html --engine learning", "the learning engine"),
        ("notes.txt", "does not end in .html"),
        ("absent/t.html", "cannot write"),
    ] {
        lab.bench(&format!("solve golomb 40 --tree {arguments}")).expect_error(words);
    }
    assert!(lab.read("notes.txt") == "mine" && !lab.path("t.html").exists());
}
