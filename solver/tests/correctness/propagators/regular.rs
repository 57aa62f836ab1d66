use microcp::propagators::{Automaton, regular};

use crate::driver::{Claim, Strength, check};

#[test]
fn any_automaton_deterministic_or_not() {
    check(|draw| {
        let (symbols, states) = (draw.values(), 1 + draw.below(4));
        let moves = draw.list(0..=20, |draw| {
            (7 * draw.below(states), draw.pick(&symbols), 7 * draw.below(states))
        });
        let accepting = draw.list(0..=4, |draw| 7 * draw.below(states));
        let automaton = draw.show("automaton", Automaton::new(0, moves.clone(), accepting.clone()));
        let accepts = move |word: &[i64]| {
            let read = |states: Vec<usize>, symbol: &i64| {
                let taken =
                    moves.iter().filter(|step| states.contains(&step.0) && step.1 == *symbol);
                taken.map(|step| step.2).collect()
            };
            word.iter().fold(vec![0], read).iter().any(|state| accepting.contains(state))
        };
        Claim::new(vec![symbols; draw.below(6)], Strength::Domain, accepts, move |cp, x| {
            regular(cp, x, &automaton)
        })
    });
}
