//! Steel mill slabs: pack orders into slabs of at most two colours, and waste the least steel.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, ensure};
use microcp::model::{Model, any, element, packing, sum};
use microcp::search::{for_all, try_all_where};

use super::{Statement, Verdict, check_shape};
use crate::paper::instances::steel_mill::SteelMill;

pub fn state(SteelMill { capacities, orders, .. }: &SteelMill) -> Statement {
    let (n, largest) = (orders.len(), capacities[capacities.len() - 1]);
    let loss: Vec<_> = (0..=largest)
        .map(|load| capacities[capacities.partition_point(|&c| c < load)] - load)
        .collect();
    let weights: Vec<_> = orders.iter().map(|order| order.weight).collect();

    let mut model = Model::new();
    let slab = model.int_vars(n, 1..=n as i64);
    model.name_all(&slab, "slab");
    let loads = model.int_vars(n, 0..=largest);
    model.add(packing(slab.iter().map(|slab| slab - 1), &weights, &loads));
    let mut by_colour = BTreeMap::<_, Vec<_>>::new();
    orders
        .iter()
        .zip(&slab)
        .for_each(|(order, &slab)| by_colour.entry(order.colour).or_default().push(slab));
    for s in 1..=n as i64 {
        model.add(
            sum(by_colour.values().map(|slabs| any(slabs.iter().map(|slab| slab.eq(s))))).le(2),
        );
    }
    model.minimize(sum(loads.iter().map(|load| element(&loss, load))));

    let decisions = slab.clone();
    let search = move || {
        let all = slab.clone();
        for_all(slab.clone()).order_by(|solver, &x| solver.size(x)).run(move |solver, &x| {
            // The slabs not yet in use are all alike, so one of them is enough.
            let last_used = all.iter().filter_map(|&other| solver.value(other)).max().unwrap_or(0);
            try_all_where(x, move |_, s| s <= last_used + 1)
        })
    };
    Statement::new(model, decisions, search)
}

pub fn check(SteelMill { capacities, orders, .. }: &SteelMill, slab: &[i64]) -> Verdict {
    check_shape(slab, orders.len(), 1..=orders.len() as i64)?;
    let mut loss = 0;
    for s in slab.iter().collect::<BTreeSet<_>>() {
        let held =
            || orders.iter().zip(slab).filter(|(_, slab)| *slab == s).map(|(order, _)| order);
        ensure!(
            held().map(|order| order.colour).collect::<BTreeSet<_>>().len() <= 2,
            "slab {s} has over two colours"
        );
        let load: i64 = held().map(|order| order.weight).sum();
        loss += capacities
            .iter()
            .find(|&&capacity| capacity >= load)
            .with_context(|| format!("slab {s} is too heavy"))?
            - load;
    }
    Ok(Some(loss))
}
