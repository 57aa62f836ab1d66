//! The claim that an allocator which groups objects by size spares cache misses.

use microcp_bench::report::Study;
use microcp_bench::report::cells::{CACHE_MISSES, Cell, PEAK_MIB, WALL_MS, cache_misses};
use microcp_bench::report::format::{number, plural, ratio};

use super::{Claim, Judgement, Verdict};

pub const CLAIM: Claim = Claim {
    statement: "An allocator that groups objects by size beats malloc through fewer cache misses (the paper's reason for its loss on large Golomb rulers).",
    rule: "malloc takes over 1% more time and over 1% more cache misses, on each problem where the microkernel's heap is three times the last-level cache or more",
    needs: "a problem with a large heap under the system allocator and under one that groups by size, as in the allocators suite",
    judge,
};

/// Those that group by size, the closest to Comet's first.
const GROUPING: [&str; 5] = ["segregated", "mimalloc", "jemalloc", "libjemalloc", "libtcmalloc"];
const CACHES: f64 = 3.0;
/// For results that do not record their machine's.
const USUAL_CACHE_MIB: f64 = 32.0;
const MARGIN: f64 = 1.01;

/// One solver and problem, under `malloc` and under an allocator that groups by size.
struct Trial<'a> {
    malloc: &'a Cell<'a>,
    grouping: &'a Cell<'a>,
    heap_mib: f64,
}

impl<'a> Trial<'a> {
    fn new(cells: &[&'a Cell<'a>]) -> Option<Self> {
        let named = |name: &&str| cells.iter().copied().find(|cell| cell.allocator() == *name);
        let (malloc, grouping) = (named(&"system")?, GROUPING.iter().find_map(named)?);
        malloc.over(grouping, WALL_MS)?;
        // A heap is live as far as it is both asked for and resident.
        let asked = malloc.median(|row| Some(row.heap_peak_bytes? as f64 / f64::from(1 << 20)));
        let sizes = [asked, malloc.median(PEAK_MIB), grouping.median(PEAK_MIB)];
        Some(Self { malloc, grouping, heap_mib: sizes.into_iter().flatten().reduce(f64::min)? })
    }

    fn name(&self) -> String {
        format!("{} on {} ({} MiB)", self.malloc.solver, self.malloc.name(), number(self.heap_mib))
    }

    fn judge(&self) -> Judgement {
        let time = self.malloc.over(self.grouping, WALL_MS)?;
        let faster = Verdict::of(time.exceeds_in_time(MARGIN));
        let (name, allocator) = (self.name(), self.grouping.allocator());
        let search = self.malloc.over(self.grouping, |row| row.solve_wall_ms);
        let search = search.map(|search| format!(" ({} in the search alone)", ratio(&search)));
        let evidence = format!(
            "For {name}, malloc takes {} the time of {allocator}{}",
            ratio(&time),
            search.unwrap_or_default()
        );
        let (metric, noun) = cache_misses(&[self.malloc, self.grouping]);
        let Some(misses) = self.malloc.over(self.grouping, metric) else {
            return Some((
                faster.min(Verdict::NotMeasured),
                evidence + "; no misses were counted.",
            ));
        };
        // A simulation can bear out a gain in time, but is no ground to decide without one.
        let is_measured = self.malloc.median(CACHE_MISSES).is_some();
        let verdict = match faster {
            Verdict::NotMeasured if !is_measured => faster,
            _ => faster.min(Verdict::of(misses.exceeds(MARGIN))),
        };
        Some((verdict, format!("{evidence}, with {} the {noun}.", ratio(&misses))))
    }
}

fn judge(study: &Study) -> Judgement {
    let caches = study.metadata().filter_map(|metadata| metadata.machine.cache_kb);
    let cache_mib = caches.max().map(|kib| kib as f64 / 1024.0);
    let least_mib = CACHES * cache_mib.unwrap_or(USUAL_CACHE_MIB);
    // A peer carves its objects out of large chunks, so its allocator does not place them.
    let mut trials = study.allocator_trials();
    trials.retain(|cells| cells[0].solver == study.subject());
    let trials: Vec<Trial> = trials.iter().filter_map(|cells| Trial::new(cells)).collect();
    let largest = trials.iter().max_by(|a, b| a.heap_mib.total_cmp(&b.heap_mib))?;
    if largest.heap_mib < least_mib {
        let evidence = format!(
            "The largest heap that ran under both allocators is that of {}, and the last-level cache {} {} MiB. \
             Where objects lie cannot matter to a cache that holds most of them. The allocators suite has heaps of some hundred MiB.",
            largest.name(),
            if cache_mib.is_some() { "holds" } else { "is taken to hold" },
            number(least_mib / CACHES),
        );
        return Some((Verdict::NotTested, evidence));
    }

    let large = trials.iter().filter(|trial| trial.heap_mib >= least_mib);
    let (verdicts, sentences): (Vec<_>, Vec<_>) = large.filter_map(Trial::judge).unzip();
    let count = |verdict| verdicts.iter().filter(|&&found| found == verdict).count();
    let evidence = format!(
        "Of {} with a large heap, it holds on {}, fails on {} and is open on {}. {}",
        plural(verdicts.len(), "problem"),
        count(Verdict::Holds),
        count(Verdict::DoesNotHold),
        count(Verdict::NotMeasured),
        sentences.join(" ")
    );
    Some((verdicts.into_iter().min()?, evidence))
}
