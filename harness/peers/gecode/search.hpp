// Two ways to explore a problem: Gecode's own engines, which are timed, and a plain recursion that
// branches and counts exactly as the paper's solver does.
#pragma once

#include <gecode/search.hh>
#include <memory>
#include <optional>

#include "models.hpp"

struct Outcome {
  vector<vector<int>> solutions;
  std::optional<int> objective;
  unsigned long choices = 0, failures = 0, propagations = 0;

  void add(const Problem& solution) {
    solutions.push_back(solution.values());
    if (solution.optimizes()) objective = solution.objective.val();
  }
};

template <class Engine>
Outcome explore_with(Problem* root) {
  Outcome outcome;
  Search::Options options;
  options.clone = false;
  options.c_d = root->copy_distance;
  bool first_only = root->goal == Goal::First;
  // Never destroyed: the process is about to end, and freeing would only add to its time.
  auto* engine = new Engine(root, options);
  while (std::unique_ptr<Problem> solution{engine->next()}) {
    outcome.add(*solution);
    if (first_only) {
      solution.release();
      break;
    }
  }
  Search::Statistics statistics = engine->statistics();
  // Each node that is no leaf enters its left branch. A failure at the root is no decision's.
  unsigned long leaves = statistics.fail + outcome.solutions.size();
  outcome.choices = statistics.node > leaves ? statistics.node - leaves : 0;
  outcome.failures = outcome.choices > 0 ? statistics.fail : 0;
  outcome.propagations = statistics.propagate;
  return outcome;
}

inline Outcome explore(Problem* root) {
  if (root->optimizes()) return explore_with<BAB<Problem>>(root);
  if (root->goal != Goal::Root) return explore_with<DFS<Problem>>(root);
  Outcome outcome;
  StatusStatistics statistics;
  if (root->status(statistics) == SS_SOLVED) outcome.add(*root);
  outcome.propagations = statistics.propagate;
  return outcome;
}

// The searches whose counts Gecode's engines do not reproduce. docs/method.md has the rules.
class PaperSearch {
 public:
  Outcome outcome;

  void run(const std::string& benchmark, Problem& root) {
    if (!propagate(root)) return;
    if (benchmark == "knapsack") label_items(root);
    else if (benchmark == "slab") fill_slabs(root, vector<bool>(root.x.size()));
    else if (benchmark == "perfect") place_squares(root, 0);
    else if (benchmark == "sport") schedule(root);
    else try_all_in_order(root);
  }

 private:
  bool done = false;

  bool propagate(Problem& p) {
    StatusStatistics statistics;
    bool alive = p.status(statistics) != SS_FAILED;
    outcome.propagations += statistics.propagate;
    return alive;
  }

  // The bound is posted on its own before each decision, and its failure is not counted.
  bool bound(Problem& p) {
    if (done) return false;
    if (!outcome.objective) return true;
    rel(p, p.objective, p.goal == Goal::Minimize ? IRT_LE : IRT_GR, *outcome.objective);
    return propagate(p);
  }

  bool decide(Problem& p, int i, IntRelType relation, int value) {
    if (p.take.size() > 0) rel(p, p.take[i], relation, value); else rel(p, p.x[i], relation, value);
    if (propagate(p)) return true;
    outcome.failures++;
    return false;
  }

  // Explores `variable i = value` with `below`, and returns whether `p` survives the opposite.
  template <class Below>
  bool attempt(Problem& p, int i, int value, Below below) {
    if (!bound(p)) return false;
    outcome.choices++;
    std::unique_ptr<Problem> left{static_cast<Problem*>(p.clone())};
    if (decide(*left, i, IRT_EQ, value)) below(*left);
    return bound(p) && decide(p, i, IRT_NQ, value);
  }

  void found(Problem& p) {
    outcome.add(p);
    done = p.goal == Goal::First;
  }

  void label_items(Problem& p) {
    for (int i = 0; i < p.take.size(); i++)
      if (!p.take[i].assigned() && !attempt(p, i, 0, [&](Problem& q) { label_items(q); })) return;
    found(p);
  }

  void try_all_in_order(Problem& p) {
    int i = 0;
    while (i < p.x.size() && p.x[i].assigned()) i++;
    if (i == p.x.size()) return found(p);
    for (int value = p.x[i].min(), last = p.x[i].max(); value <= last; value++)
      if (p.x[i].in(value) && !attempt(p, i, value, [&](Problem& q) { try_all_in_order(q); })) return;
  }

  // The games, then the teams. Unlike Gecode's brancher, it stays with a variable until that is fixed.
  void schedule(Problem& p) {
    for (auto [first, end] : {std::pair{0, p.game_count}, std::pair{p.game_count, p.x.size()}})
      while (true) {
        int next = -1;
        for (int i = first; i < end; i++)
          if (!p.x[i].assigned() && (next < 0 || p.x[i].size() < p.x[next].size())) next = i;
        if (next < 0) break;
        while (!p.x[next].assigned())
          if (!attempt(p, next, p.x[next].min(), [&](Problem& q) { schedule(q); })) return;
      }
    found(p);
  }

  void fill_slabs(Problem& p, vector<bool> visited) {
    int next = -1;
    for (int o = 0; o < p.x.size(); o++)
      if (!visited[o] && (next < 0 || p.x[o].size() < p.x[next].size())) next = o;
    if (next < 0) return found(p);
    visited[next] = true;
    for (int s = 0, last = p.highest_fixed() + 1; s <= last; s++)
      if (p.x[next].in(s) && !attempt(p, next, s, [&](Problem& q) { fill_slabs(q, visited); })) return;
  }

  // Step by step: on each axis, at each position, try each square. A square that is fixed or cannot
  // stand there still counts as a choice with one failing branch, but needs no copy.
  void place_squares(Problem& p, int step) {
    const int squares = p.x.size() / 2, per_axis = 112 * squares;
    for (; step < 2 * per_axis; step++) {
      int i = step / per_axis * squares + step % squares, position = step % per_axis / squares + 1;
      if (p.x[i].assigned() || !p.x[i].in(position)) outcome.choices++, outcome.failures++;
      else if (!attempt(p, i, position, [&](Problem& q) { place_squares(q, step + 1); })) return;
    }
    found(p);
  }
};
