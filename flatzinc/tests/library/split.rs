//! Takes apart the FlatZinc of a model that holds unrelated problems.

use std::collections::HashMap;

/// The FlatZinc that bears on each of the arrays `shown_0`, `shown_1` and so on, and all the rest.
pub fn by_output(flatzinc: &str, count: usize) -> (Vec<String>, String) {
    let is_item =
        |line: &&str| !["%", "predicate ", "solve "].iter().any(|start| line.starts_with(start));
    let lines = Vec::from_iter(flatzinc.lines().filter(is_item));
    let words = |line| str::split(line, |c: char| !c.is_alphanumeric() && c != '_');

    // Lines are joined by the variables that they name. Arrays of constants are shared by all.
    let (mut declared, mut constants) = (HashMap::new(), HashMap::new());
    let mut leaders = Vec::from_iter(0..lines.len());
    for (index, line) in lines.iter().enumerate() {
        for other in words(line).filter_map(|word| declared.get(word)) {
            let leader = find(&mut leaders, *other);
            leaders[leader] = index;
        }
        if let Some((kind, rest)) =
            line.split_once(": ").filter(|_| !line.starts_with("constraint"))
        {
            let name = words(rest).next().unwrap();
            let is_shared = !kind.contains("var ") && !name.starts_with("shown_");
            if is_shared { &mut constants } else { &mut declared }.insert(name, index);
        }
    }

    let mut part_of = HashMap::new();
    for number in 0..count {
        let line = declared.get(&*format!("shown_{number}"));
        part_of.extend(line.map(|&line| (find(&mut leaders, line), number)));
    }
    let mut parts = vec![Vec::new(); count + 1];
    for (index, line) in lines.iter().enumerate() {
        let part = &mut parts[*part_of.get(&find(&mut leaders, index)).unwrap_or(&count)];
        part.extend(words(line).filter_map(|word| constants.get(word)).chain([&index]).copied());
    }
    let text = |mut part: Vec<usize>| {
        part.sort_unstable();
        part.dedup();
        String::from_iter(part.into_iter().flat_map(|index| [lines[index], "\n"]))
            + "solve satisfy;"
    };
    let rest = text(parts.pop().unwrap());
    (parts.into_iter().map(text).collect(), rest)
}

fn find(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}
