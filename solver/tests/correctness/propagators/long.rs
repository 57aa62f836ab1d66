//! The propagators that long constraints have of their own. Each case plants a solution in the pools.

use std::collections::{BTreeSet, HashSet};

use microcp::fd::IntVar;
use microcp::kernel::Engine;
use microcp::propagators::{self as post, Automaton, Relation, Tuples};

use super::cumulative::{fits_the_timetable, holds, parts, sizes_fit_the_timetable};
use super::ends;
use crate::driver::{Claim, Draw, Strength::Checking, check_by_walking};

fn around(draw: &mut Draw, values: &[i64], reach: i64) -> Vec<Vec<i64>> {
    values.iter().map(|&value| draw.around(value, reach)).collect()
}

fn numbers(draw: &mut Draw, n: i64, least: i64, most: i64) -> Vec<i64> {
    draw.list(n..=n, |draw| draw.int(least..=most))
}

/// `0..n`, with each number near its own place.
fn shuffled(draw: &mut Draw, n: i64) -> Vec<i64> {
    let mut values = Vec::from_iter(0..n);
    (3..values.len()).for_each(|i| values.swap(i, i - draw.below(3)));
    values
}

/// Posting again does the reasoning that a run may have skipped.
fn rationed(claim: Claim) -> Claim {
    claim.stronger_at_posting(|_| true)
}

fn fixed(d: &[Vec<i64>]) -> impl Iterator<Item = i64> {
    d.iter().filter(|domain| domain.len() == 1).map(|domain| domain[0])
}

fn are_distinct(v: &[i64]) -> bool {
    HashSet::<&i64>::from_iter(v).len() == v.len()
}

fn lack_fixed_values(d: &[Vec<i64>]) -> bool {
    let taken = HashSet::<i64>::from_iter(fixed(d));
    d.iter().all(|domain| domain.len() == 1 || domain.iter().all(|value| !taken.contains(value)))
}

#[test]
fn sums() {
    check_by_walking(|draw| {
        let n = draw.int(131..=300);
        let (values, weights) = (numbers(draw, n, -5, 5), numbers(draw, n, -40, 40));
        let dot = move |a: &[i64], b: &[i64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<i64>();
        let (total, is_equation) = (dot(&values, &weights), draw.one_in(2));
        let relation = if is_equation { Relation::Equal } else { Relation::LessEqual };
        let pools = values.iter().map(|&v| vec![v, v + draw.pick(&[-3, 2]), v + draw.int(-9..=9)]);
        let (stated, posted) = (weights.clone(), weights.clone());
        Claim::new(
            Vec::from_iter(pools),
            Checking,
            move |v| dot(v, &stated) == total || !is_equation && dot(v, &stated) < total,
            move |cp, x| {
                let terms = Vec::from_iter(posted.iter().copied().zip(x.iter().copied()));
                post::linear(cp, &terms, relation, total)
            },
        )
        .ensuring(move |d| {
            let signs: &[i128] = if is_equation { &[1, -1] } else { &[1] };
            signs.iter().all(|sign| {
                let terms = d.iter().zip(&weights).map(|(domain, &a)| {
                    let [p, q] = <[_; 2]>::from(ends(domain)).map(|v| sign * i128::from(a) * v);
                    (p.min(q), (p - q).abs())
                });
                let least: i128 = terms.clone().map(|term| term.0).sum();
                terms.clone().all(|(_, width)| least + width <= sign * i128::from(total))
            })
        })
    });
}

#[test]
fn maximum() {
    check_by_walking(|draw| {
        let values = draw.list(129..=400, |draw| draw.int(0..=300));
        let mut pools = around(draw, &values, 20);
        pools.insert(0, draw.around(*values.iter().max().unwrap(), 30));
        let holds = |v: &[i64]| v[1..].iter().max() == Some(&v[0]);
        Claim::new(pools, Checking, holds, |cp, x| post::maximum(cp, &x[1..], x[0])).ensuring(|d| {
            let (bounds, (min, max)) = (d[1..].iter().map(|domain| ends(domain)), ends(&d[0]));
            let rivals = Vec::from_iter(bounds.clone().filter(|bounds| bounds.1 >= min));
            bounds.clone().all(|(low, high)| low <= min && high <= max)
                && bounds.clone().any(|(_, high)| high == max)
                && (rivals.len() > 1 || rivals[0].0 == min)
        })
    });
}

#[test]
fn arg_max() {
    let winner =
        |v: &[i64]| v.iter().position(|value| Some(value) == v.iter().max()).unwrap() as i64;
    check_by_walking(|draw| {
        let values = draw.list(129..=200, |draw| draw.int(0..=30));
        let mut pools = around(draw, &values, 8);
        pools.insert(0, draw.around(winner(&values), 200));
        let post = |cp: &mut Engine, x: &[IntVar]| post::arg_max(cp, &x[1..], x[0]);
        Claim::new(pools, Checking, move |v| winner(&v[1..]) == v[0], post).ensuring(|d| {
            // As pairs, so that the earlier of two equal values is the greater.
            let end = |at: usize, pick: fn((i128, i128)) -> i128| (pick(ends(&d[1 + at])), !at);
            let floor = (0..d.len() - 1).map(|at| end(at, |ends| ends.0)).max().unwrap();
            let offers = d[0].iter().map(|&at| end(at as usize, |ends| ends.1));
            let ceiling = offers.clone().max().unwrap();
            offers.clone().all(|offer| offer >= floor)
                && (0..d.len() - 1).all(|at| end(at, |ends| ends.1) <= ceiling)
                && (d[0].len() > 1 || !floor.1 == d[0][0] as usize)
        })
    });
}

#[test]
fn element_of_variables() {
    check_by_walking(|draw| {
        let n = draw.int(1100..=1500);
        let (values, chosen) = (numbers(draw, n, 0, 200), draw.int(0..=n - 1));
        let ends_of = vec![draw.around(chosen, 4 * n), draw.around(values[chosen as usize], 900)];
        let pools = [ends_of, around(draw, &values, 4)].concat();
        let holds = |v: &[i64]| usize::try_from(v[0]).is_ok_and(|at| v[2..].get(at) == Some(&v[1]));
        let post = |cp: &mut Engine, x: &[IntVar]| post::element(cp, &x[2..], x[0], x[1]);
        rationed(Claim::new(pools, Checking, holds, post)).ensuring(|d| {
            let (entries, (min, max)) =
                (d[0].iter().map(|&at| ends(&d[2 + at as usize])), ends(&d[1]));
            entries.clone().all(|(low, high)| low <= max && min <= high)
                && entries.clone().any(|(low, _)| low <= min)
                && entries.clone().any(|(_, high)| max <= high)
        })
    });
}

#[test]
fn table_with_many_values() {
    check_by_walking(|draw| {
        let (stride, first) = (draw.pick(&[1, 3, 1000]), draw.int(0..=8999));
        let row = move |i: i64| [i % 50, i * 7 % 4999, stride * i];
        let rows = Tuples::new(3, (0..9000).map(row)).unwrap();
        assert!(rows.contains(&row(first)) && !rows.contains(&[1, 0, 0]));
        let column =
            |k: usize| Vec::from_iter([first].into_iter().chain(0..9000).map(|i| row(i)[k]));
        let holds = move |v: &[i64]| row(v[2] / stride) == v;
        Claim::new([0, 1, 2].map(column), Checking, holds, move |cp, x| post::table(cp, x, &rows))
            .ensuring(move |d| {
                let fits = |row: &[i64; 3]| (0..3).all(|k| d[k].binary_search(&row[k]).is_ok());
                let live = Vec::from_iter((0..9000).map(row).filter(fits));
                (0..3).all(|k| BTreeSet::from_iter(live.iter().map(|row| row[k])).iter().eq(&d[k]))
            })
    });
}

#[test]
fn all_different() {
    check_by_walking(|draw| {
        let (n, kind) = (draw.pick(&[140, 400, 1100]), draw.below(3));
        let values = shuffled(draw, n);
        let post = [post::all_different, post::all_different_bounds, post::all_different_values];
        rationed(Claim::new(around(draw, &values, 6), Checking, are_distinct, post[kind]))
            .ensuring(lack_fixed_values)
    });
}

#[test]
fn a_hall_set_among_thousands_is_found_at_the_root() {
    let cp = &mut Engine::new();
    let x = Vec::from_iter(
        (0..3000).map(|i| IntVar::new(cp, 0..=[199, 2999][usize::from(i >= 200)]).unwrap()),
    );
    cp.enforce(|cp| post::all_different(cp, &x)).unwrap();
    assert_eq!([x[199], x[200]].map(|x| x.bounds(cp)), [(0, 199), (200, 2999)]);
}

#[test]
fn cardinality() {
    check_by_walking(|draw| {
        let (n, k, step) =
            (draw.pick(&[130, 700]), draw.pick(&[3, 70, 300]), draw.pick(&[1, 1, 9]));
        let values = Vec::from_iter(numbers(draw, n, 0, k).iter().map(|value| step * value));
        let count =
            move |v: &[i64], j: i64| v.iter().filter(|&&value| value == step * j).count() as i64;
        let counts = Vec::from_iter((0..k).map(|j| count(&values, j)));
        let pools = [around(draw, &values, 3 * step), around(draw, &counts, 2)].concat();
        let n = n as usize;
        let holds = move |v: &[i64]| (0..).zip(&v[n..]).all(|(j, &c)| count(&v[..n], j) == c);
        let post = move |cp: &mut Engine, x: &[IntVar]| {
            let counts = Vec::from_iter((0..).zip(&x[n..]).map(|(j, &count)| (step * j, count)));
            post::cardinality(cp, &x[..n], &counts)
        };
        rationed(Claim::new(pools, Checking, holds, post)).ensuring(move |d| {
            (0..).zip(&d[n..]).all(|(j, count)| {
                let must = fixed(&d[..n]).filter(|&value| value == step * j).count() as i128;
                let can =
                    d[..n].iter().filter(|domain| domain.contains(&(step * j))).count() as i128;
                let (min, max) = ends(count);
                must <= min && max <= can && (must == can || must < max && min < can)
            })
        })
    });
}

#[test]
fn nvalue() {
    let distinct = |v: &[i64]| HashSet::<&i64>::from_iter(v).len() as i64;
    check_by_walking(|draw| {
        let (n, most) = (draw.int(129..=400), draw.pick(&[5, 100, 5000]));
        let values = numbers(draw, n, 0, most);
        let pools = [vec![draw.around(distinct(&values), 3)], around(draw, &values, 3)].concat();
        let post = |cp: &mut Engine, x: &[IntVar]| post::nvalue(cp, &x[1..], x[0]);
        rationed(Claim::new(pools, Checking, move |v| distinct(&v[1..]) == v[0], post))
    });
}

/// Whether the nodes that do not lead to themselves form one cycle.
fn is_subcircuit(v: &[i64]) -> bool {
    let moved = Vec::from_iter((0..v.len()).filter(|&node| v[node] != node as i64));
    let is_permutation = are_distinct(v) && v.iter().all(|next| (0..v.len() as i64).contains(next));
    let tour = |&first: &usize| {
        std::iter::successors(Some(first), |&node| {
            Some(v[node] as usize).filter(|&next| next != first)
        })
        .count()
    };
    is_permutation && moved.first().map_or(0, tour) == moved.len()
}

#[test]
fn circuits() {
    check_by_walking(|draw| {
        let (n, is_whole) = (draw.pick(&[130, 900]), draw.one_in(2));
        let mut order = shuffled(draw, n);
        order.retain(|&node| is_whole || node < 2 || !draw.one_in(3));
        let mut next = Vec::from_iter(0..n);
        (0..order.len()).for_each(|i| next[order[i] as usize] = order[(i + 1) % order.len()]);
        let is_loop = |v: &[i64]| (0..).zip(v).any(|(node, &next)| node == next);
        let holds = move |v: &[i64]| is_subcircuit(v) && !(is_whole && is_loop(v));
        let post = if is_whole { post::circuit } else { post::subcircuit };
        rationed(Claim::new(around(draw, &next, 6), Checking, holds, post))
            .ensuring(lack_fixed_values)
    });
}

#[test]
fn regular() {
    check_by_walking(|draw| {
        let (states, n) = (draw.pick(&[70, 150]), draw.int(240..=300));
        let next = move |q: usize, a: i64| (q * 7 + (a * a * 13) as usize) % states;
        let word = numbers(draw, n, 0, 3);
        let end = move |word: &[i64]| word.iter().fold(0, |q, &a| next(q, a));
        let last = end(&word);
        let moves = (0..states).flat_map(|q| (0..4).map(move |a| (q, a, next(q, a))));
        let automaton = Automaton::new(0, moves, [last]);
        let holds = move |v: &[i64]| v.iter().all(|a| (0..4).contains(a)) && end(v) == last;
        let post = move |cp: &mut Engine, x: &[IntVar]| post::regular(cp, x, &automaton);
        Claim::new(around(draw, &word, 2), Checking, holds, post).ensuring(move |d| {
            let mut reached = vec![BTreeSet::from([0])];
            for (i, domain) in d.iter().enumerate() {
                let targets =
                    reached[i].iter().flat_map(|&q| domain.iter().map(move |&a| next(q, a)));
                reached.push(targets.collect());
            }
            let mut wanted = BTreeSet::from([last]);
            d.iter().zip(&reached).rev().all(|(domain, sources)| {
                let leads = |q: usize, a: i64| wanted.contains(&next(q, a));
                let is_supported = domain.iter().all(|&a| sources.iter().any(|&q| leads(q, a)));
                wanted = sources
                    .iter()
                    .copied()
                    .filter(|&q| domain.iter().any(|&a| leads(q, a)))
                    .collect();
                is_supported
            })
        })
    });
}

#[test]
fn value_precede() {
    let holds = |v: &[i64]| {
        v.iter()
            .try_fold(0, |seen, &v| (v <= seen || v >= 60).then(|| seen + i64::from(v == seen)))
            .is_some()
    };
    check_by_walking(|draw| {
        let mut seen = 0;
        let values = draw.list(300..=400, |draw| {
            let value = if draw.one_in(8) { seen } else { draw.int(-1..=seen - 1) };
            seen = 59.min(seen + i64::from(value == seen));
            value
        });
        let post =
            |cp: &mut Engine, x: &[IntVar]| post::value_precede(cp, &Vec::from_iter(0..60), x);
        rationed(Claim::new(around(draw, &values, 3), Checking, holds, post))
    });
}

#[test]
fn knapsack() {
    check_by_walking(|draw| {
        let n = draw.int(129..=300);
        let (weights, taken) = (numbers(draw, n, 1, 40), numbers(draw, n, 0, 1));
        let stated = weights.clone();
        let weight = move |v: &[i64]| v.iter().zip(&stated).map(|(a, b)| a * b).sum::<i64>();
        let total = vec![draw.around(weight(&taken), 5)];
        let pools = [total, taken.iter().map(|&bit| vec![bit, 1 - bit]).collect()].concat();
        rationed(Claim::new(
            pools,
            Checking,
            move |v| weight(&v[1..]) == v[0],
            move |cp, x| {
                let items = weights.iter().zip(&x[1..]).map(|(&weight, x)| (weight, x.at_least(1)));
                post::knapsack(cp, &Vec::from_iter(items), x[0])
            },
        ))
    });
}

/// Starts at which the tasks fit, one after another and each as early as it can.
fn schedule(durations: &[i64], demands: &[i64], capacity: i64) -> Vec<i64> {
    let mut load = vec![0; durations.iter().sum::<i64>() as usize + 1];
    let place = |(&duration, &demand): (&i64, &i64)| {
        let times = |start: usize| start..start + duration as usize;
        let start =
            (0..).find(|&start| times(start).all(|t| load[t] + demand <= capacity)).unwrap();
        times(start).for_each(|time| load[time] += demand);
        start as i64
    };
    durations.iter().zip(demands).map(place).collect()
}

#[test]
fn cumulative() {
    check_by_walking(|draw| {
        let (n, give, reach) =
            (draw.int(150..=170), draw.pick(&[0, 0, 1]), draw.pick(&[3, 15, 60]));
        let (durations, demands) = (numbers(draw, n, 1, 6), numbers(draw, n, 1, 4));
        let capacity = draw.pick(&[5, 9]);
        let starts = schedule(&durations, &demands, capacity);
        let sizes = around(draw, &[durations, demands, vec![capacity]].concat(), 2 * give);
        let post = |cp: &mut Engine, x: &[IntVar]| {
            let (starts, durations, demands, &capacity) = parts(x);
            post::cumulative(cp, starts, durations, demands, capacity)
        };
        rationed(Claim::new([around(draw, &starts, reach), sizes].concat(), Checking, holds, post))
            .ensuring(fits_the_timetable)
            .ensuring(sizes_fit_the_timetable)
    });
}

/// Posts `n` tasks of two by one in `0..n`, on a capacity of two, and one more that may end at `last_end`.
fn full_resource(
    cp: &mut Engine,
    n: i64,
    last_end: i64,
) -> Result<(i64, i64), microcp::kernel::Fail> {
    let mut starts = Vec::from_iter((0..n).map(|_| IntVar::new(cp, 0..=n - 2).unwrap()));
    starts.push(IntVar::new(cp, 0..=last_end - 2)?);
    let [ones, twos] = [1, 2].map(|size| vec![IntVar::constant(size); starts.len()]);
    cp.enforce(|cp| post::cumulative(cp, &starts, &twos, &ones, twos[0]))?;
    Ok(starts[n as usize].bounds(cp))
}

#[test]
fn energy_is_as_strong_at_every_size() {
    for n in [6, 100, 130, 300, 3000, 30_000] {
        assert_eq!(full_resource(&mut Engine::new(), n, 2 * n), Ok((n, 2 * n - 2)), "{n}");
        assert!(full_resource(&mut Engine::new(), n, n + 1).is_err(), "{n}");
    }
}

#[test]
fn disjunctive() {
    check_by_walking(|draw| {
        let (n, give) = (draw.int(129..=170), draw.pick(&[0, 1]));
        let durations = numbers(draw, n, 2, 6);
        let starts = schedule(&durations, &vec![1; n as usize], 1);
        let pools = [around(draw, &starts, 12), around(draw, &durations, give)].concat();
        let n = n as usize;
        let holds = move |v: &[i64]| holds(&[v, &vec![1; n + 1]].concat());
        let post = move |cp: &mut Engine, x: &[IntVar]| post::disjunctive(cp, &x[..n], &x[n..]);
        rationed(Claim::new(pools, Checking, holds, post))
            .ensuring(move |d| fits_the_timetable(&[d, &vec![vec![1]; n + 1]].concat()))
    });
}

#[test]
fn diffn() {
    check_by_walking(|draw| {
        let (n, rows, give) = (draw.int(129..=170), draw.pick(&[1, 3, 12]), draw.pick(&[0, 1]));
        let [x, y] = [|i, rows| i / rows, |i, rows| i % rows]
            .map(|cell: fn(i64, i64) -> i64| Vec::from_iter((0..n).map(|i| 4 * cell(i, rows))));
        let sizes = numbers(draw, 2 * n, 1, 4);
        let pools = [around(draw, &[x, y].concat(), 6), around(draw, &sizes, give)].concat();
        let n = n as usize;
        let pairs = move || (0..n).flat_map(|j| (0..j).map(move |i| (i, j)));
        // A rectangle's start on one axis, and the start of the other rectangle.
        let ways = move |(i, j): (usize, usize)| [(i, j), (j, i), (n + i, n + j), (n + j, n + i)];
        let holds = move |v: &[i64]| {
            pairs().all(|pair| ways(pair).iter().any(|&(a, b)| v[a] + v[2 * n + a] <= v[b]))
        };
        let post = move |cp: &mut Engine, x: &[IntVar]| {
            post::diffn(cp, &x[..n], &x[n..2 * n], &x[2 * n..3 * n], &x[3 * n..])
        };
        rationed(Claim::new(pools, Checking, holds, post)).ensuring(move |d| {
            let size = |a: usize| ends(&d[2 * n + a]).0;
            let is_open = |&(a, b): &(usize, usize)| ends(&d[a]).0 + size(a) <= ends(&d[b]).1;
            pairs().all(|pair| match Vec::from_iter(ways(pair).into_iter().filter(is_open))[..] {
                [] => false,
                [(a, b)] => {
                    let (first, second) = (ends(&d[a]), ends(&d[b]));
                    first.0 + size(a) <= second.0 && first.1 + size(a) <= second.1
                }
                _ => true,
            })
        })
    });
}

#[test]
fn cardinality_of_wide_variables_is_exact_past_its_triggers() {
    let cp = &mut Engine::new();
    let x = Vec::from_iter((0..700).map(|_| IntVar::new(cp, 0..=1_000_000).unwrap()));
    let counts = Vec::from_iter((0..500).map(|j| (1000 * j, IntVar::new(cp, 0..=700).unwrap())));
    cp.enforce(|cp| post::cardinality(cp, &x, &counts)).unwrap();
    cp.push();
    (0..).zip(&x).for_each(|(i, x)| cp.enforce(|cp| x.fix(cp, 500 * (i % 350))).unwrap());
    assert!(
        counts
            .iter()
            .all(|(value, count)| count.value(cp) == Some(2 * i64::from(*value < 175_000)))
    );
}
