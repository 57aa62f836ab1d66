// The ten benchmarks, written directly against Gecode 6.2 and tuned for its speed.
#pragma once

#include <functional>
#include <gecode/int.hh>
#include <gecode/minimodel.hh>
#include <map>
#include <numeric>

#include "data.hpp"
#include "in_order.hpp"

using namespace Gecode;
using std::vector;

enum class Goal { Root, First, All, Minimize, Maximize };

struct Problem : Space {
  IntVarArray x;      // the variables that are branched on
  BoolVarArray take;  // knapsack's, in place of x
  IntVar objective;
  Goal goal = Goal::First;
  unsigned copy_distance = 1;  // per benchmark, the fastest of 1, 8, 32 and "never"

  // What all copies share.
  static inline int objective_scale = 1;
  static inline int game_count = 0;  // sport's games, which come first in x
  // Turns the values of x into the list that the harness's checker reads.
  static inline std::function<void(vector<int>&)> relist = [](vector<int>&) {};

  Problem() : objective(*this, 0, 0) {}
  Problem(Problem& p) : Space(p), goal(p.goal) {
    x.update(*this, p.x);
    take.update(*this, p.take);
    objective.update(*this, p.objective);
  }
  Space* copy() override { return new Problem(*this); }
  void constrain(const Space& best) override {
    int bound = static_cast<const Problem&>(best).objective.val();
    rel(*this, objective, goal == Goal::Minimize ? IRT_LE : IRT_GR, bound);
  }

  bool optimizes() const { return goal == Goal::Minimize || goal == Goal::Maximize; }

  vector<int> values() const {
    vector<int> all;
    for (auto& v : x) all.push_back(v.val());
    for (auto& v : take) all.push_back(v.val());
    relist(all);
    return all;
  }

  // The highest value that any fixed variable has, or -1.
  int highest_fixed() const {
    int highest = -1;
    for (auto& v : x)
      if (v.assigned()) highest = std::max(highest, v.val());
    return highest;
  }

  template <class Array>
  void label(Array Problem::*array) {
    if (!failed()) new (*this) InOrder(*this, array);
  }

  void order(int n) {
    IntVarArgs v(*this, n + 1, 0, n);
    for (int k = 0; k < n; k++) rel(*this, v[k], IRT_LE, v[k + 1]);
    x = IntVarArray(*this, v);
    goal = Goal::Root;
  }

  void slow(int n) {
    IntVarArgs y(*this, n + 1, 0, 10 * n), v(*this, n + 1, 0, 10 * n);
    for (int i = 2; i <= n; i++) rel(*this, y[i - 1], IRT_LQ, y[i]);
    for (int i = 1; i <= n; i++) linear(*this, IntArgs({1, -1}), IntVarArgs({y[0], y[i]}), IRT_LQ, n - i + 1);
    rel(*this, y[n], IRT_LQ, v[0]);
    for (int i = 1; i < n; i++)
      for (int j = i + 1; j <= n; j++) rel(*this, v[i], IRT_LQ, v[j]);
    rel(*this, y[0], IRT_GQ, n);
    x = IntVarArray(*this, y + v);
    label(&Problem::x);
    copy_distance = 1 << 30;
  }

  void magic(int n, bool redundant) {
    IntVarArgs v(*this, n, 0, n - 1);
    vector<BoolVarArgs> is;  // is[j][i] <=> v[j] = i, one channel per variable
    for (int j = 0; j < n; j++) {
      is.emplace_back(*this, n, 0, 1);
      channel(*this, is[j], v[j]);
    }
    for (int i = 0; i < n; i++) {
      BoolVarArgs column;
      for (int j = 0; j < n; j++) column << is[j][i];
      linear(*this, column, IRT_EQ, v[i]);
    }
    if (redundant) {
      linear(*this, IntArgs::create(n, 0), v, IRT_EQ, n);
      linear(*this, IntArgs::create(n, -1), v, IRT_EQ, 0);
    }
    x = IntVarArray(*this, v);
    if (redundant) branch(*this, x, INT_VAR_NONE(), INT_VAL_MAX()); else label(&Problem::x);
    goal = redundant ? Goal::First : Goal::All;
  }

  void golomb(int n) {
    IntVarArgs m(*this, n, 0, n * n), d;
    rel(*this, m[0], IRT_EQ, 0);
    for (int j = 1; j < n; j++) {
      rel(*this, m[j], IRT_GQ, j * (j + 1) / 2);
      rel(*this, m[j - 1], IRT_LQ, m[j]);
    }
    for (int i = 0; i < n; i++)
      for (int j = i + 1; j < n; j++) {
        IntVar gap(*this, (j - i) * (j - i + 1) / 2, n * n);
        linear(*this, IntArgs({1, -1, -1}), IntVarArgs({m[j], m[i], gap}), IRT_EQ, 0, IPL_BND);
        d << gap;
      }
    if (n > 1) rel(*this, m[1], IRT_LQ, d[d.size() - 1]);
    distinct(*this, d, IPL_DOM);
    x = IntVarArray(*this, m);
    label(&Problem::x);
    objective = m[n - 1];
    goal = Goal::Minimize;
  }

  // Gecode has no knapsack propagator: each row is a linear inequality.
  void knapsack(Numbers in, int problem) {
    if (problem < 1 || problem > in.next()) throw std::runtime_error("the file has no such problem");
    int n = 0, m = 0;
    vector<double> numbers;
    for (int k = 0; k < problem; k++) {
      n = in.next(), m = in.next(), in.next<double>();
      numbers.resize(n + n * m + m);
      for (auto& v : numbers) v = in.next<double>();
    }
    auto row = [&](int r) { return vector<double>(&numbers[r * n], &numbers[r * n] + n); };
    auto whole = [](double v) {
      if (v > Int::Limits::max) throw std::runtime_error("a number is too large for Gecode");
      return int(std::lround(v));
    };
    auto coefficients = [&](const vector<double>& v) {
      IntArgs a;
      for (int j = 0; j < n; j++) a << whole(v[j]);
      return a;
    };
    take = BoolVarArray(*this, n, 0, 1);
    for (int r = 0; r < m; r++) {
      auto weights = row(r + 1);
      weights.push_back(numbers[n + n * m + r]);
      make_whole(weights);
      linear(*this, coefficients(weights), take, IRT_LQ, whole(weights[n]));
    }
    auto profits = row(0);
    objective_scale = make_whole(profits);
    objective = IntVar(*this, 0, whole(std::accumulate(profits.begin(), profits.end(), 0.0)));
    linear(*this, coefficients(profits), take, IRT_EQ, objective);
    label(&Problem::take);
    goal = Goal::Maximize;
  }

  void ppp(Numbers in, int configuration, int periods) {
    IntArgs room, crew;
    while (!in.at_end()) {
      int boat = in.next(), capacity = in.next(), size = in.next();
      if (is_host(configuration, boat)) room << capacity - size; else crew << size;
    }
    int hosts = room.size(), guests = crew.size();
    IntVarArgs all(*this, guests * periods, 0, hosts - 1);
    Matrix<IntVarArgs> boat(all, guests, periods);
    for (int g = 0; g < guests; g++) distinct(*this, boat.col(g), IPL_DOM);
    for (int g = 0; g < guests; g++)
      for (int h = g + 1; h < guests; h++) {
        BoolVarArgs meet(*this, periods, 0, 1);
        for (int p = 0; p < periods; p++) rel(*this, boat(g, p), IRT_EQ, boat(h, p), meet[p]);
        linear(*this, meet, IRT_LQ, 1);
      }
    for (int p = 0; p < periods; p++) {
      IntVarArgs load;
      for (int h = 0; h < hosts; h++) load << IntVar(*this, 0, room[h]);
      binpacking(*this, load, boat.row(p), crew);
    }
    x = IntVarArray(*this, all);
    label(&Problem::x);
    copy_distance = 32;
    relist = [=](vector<int>& by_guest) {
      const vector<int> by_period = by_guest;
      for (int i = 0; i < guests * periods; i++) by_guest[i] = by_period[i % periods * guests + i / periods];
    };
  }

  void slab(Numbers in) {
    vector<int> capacity(in.next() + 1, 0);
    for (size_t i = 1; i < capacity.size(); i++) capacity[i] = in.next();
    std::sort(capacity.begin(), capacity.end());
    in.next();  // the number of colours
    int n = in.next();
    IntArgs weight(n), loss;
    std::map<int, vector<int>> of_colour;
    for (int o = 0; o < n; o++) {
      weight[o] = in.next();
      of_colour[in.next()].push_back(o);
    }
    int largest = capacity.back();
    for (int l = 0; l <= largest; l++) loss << *std::lower_bound(capacity.begin(), capacity.end(), l) - l;
    x = IntVarArray(*this, n, 0, n - 1);
    IntVarArgs load(*this, n, 0, largest), waste(*this, n, 0, largest);
    binpacking(*this, load, x, weight);
    vector<BoolVarArgs> on;
    for (int o = 0; o < n; o++) { on.emplace_back(*this, n, 0, 1); channel(*this, on[o], x[o]); }
    IntSharedArray table(loss);
    for (int s = 0; s < n; s++) {
      element(*this, table, load[s], waste[s]);
      BoolVarArgs present;
      for (auto& [colour, orders] : of_colour) {
        BoolVarArgs any;
        for (int o : orders) any << on[o][s];
        BoolVar b = any.size() == 1 ? any[0] : BoolVar(*this, 0, 1);
        if (any.size() > 1) rel(*this, BOT_OR, any, b);
        present << b;
      }
      linear(*this, present, IRT_LQ, 2);
    }
    objective = IntVar(*this, 0, n * largest);
    linear(*this, waste, IRT_EQ, objective);
    // Refusing the first unused slab refuses every unused slab.
    auto commit = [](Space& home, unsigned alternative, IntVar v, int, int s) {
      if (alternative == 0) return rel(home, v, IRT_EQ, s);
      if (s > static_cast<Problem&>(home).highest_fixed()) home.fail(); else rel(home, v, IRT_NQ, s);
    };
    branch(*this, x, INT_VAR_SIZE_MIN(), INT_VAL([](const Space&, IntVar v, int) { return v.min(); }, commit));
    copy_distance = 8;
    relist = [](vector<int>& slabs) {
      for (int& slab : slabs) slab++;
    };
    goal = Goal::Minimize;
  }

  void perfect() {
    const int s = 112;
    IntArgs side({50, 42, 37, 35, 33, 29, 27, 25, 24, 19, 18, 17, 16, 15, 11, 9, 8, 7, 6, 4, 2});
    int n = side.size();
    IntVarArgs px, py;
    for (int i = 0; i < n; i++) {
      px << IntVar(*this, 1, s - side[i] + 1);
      py << IntVar(*this, 1, s - side[i] + 1);
    }
    auto before = [&](IntVarArgs& v, int i, int j) { return v[i] + side[i] <= v[j]; };
    for (int i = 0; i < n; i++)
      for (int j = i + 1; j < n; j++)
        rel(*this, before(px, i, j) || before(px, j, i) || before(py, i, j) || before(py, j, i));
    for (int k = 1; k <= s; k++)
      for (auto* v : {&px, &py}) {
        BoolVarArgs cut;
        for (int i = 0; i < n; i++) cut << expr(*this, (*v)[i] <= k && (*v)[i] >= k - side[i] + 1);
        linear(*this, side, cut, IRT_EQ, s);
      }
    x = IntVarArray(*this, px + py);
    branch(*this, px, INT_VAR_MIN_MIN(), INT_VAL_MIN());
    branch(*this, py, INT_VAR_MIN_MIN(), INT_VAL_MIN());
    goal = Goal::All;
  }

  void sport(int n) {
    int periods = n / 2;
    IntVarArgs teams(*this, periods * n * 2, 1, n), games(*this, periods * (n - 1), 0, n * n);
    auto team = [&](int p, int w, int h) { return teams[(p * n + w) * 2 + h]; };
    TupleSet pairs(3);
    for (int i = 1; i <= n; i++)
      for (int j = i + 1; j <= n; j++) pairs.add({i, j, (i - 1) * n + j - 1});
    pairs.finalize();
    for (int p = 0; p < periods; p++) {
      for (int w = 0; w < n - 1; w++)
        extensional(*this, IntVarArgs({team(p, w, 0), team(p, w, 1), games[p * (n - 1) + w]}), pairs);
      count(*this, teams.slice(p * n * 2, 1, n * 2), IntSet(2, 2), IntArgs::create(n, 1), IPL_DOM);
      rel(*this, team(p, n - 1, 0), IRT_LE, team(p, n - 1, 1));
    }
    distinct(*this, games, IPL_DOM);
    for (int w = 0; w < n; w++) {
      IntVarArgs week;
      for (int p = 0; p < periods; p++) week << team(p, w, 0) << team(p, w, 1);
      distinct(*this, week, IPL_DOM);
    }
    x = IntVarArray(*this, games + teams);
    game_count = games.size();
    relist = [](vector<int>& values) { values.erase(values.begin(), values.begin() + game_count); };
    branch(*this, games, INT_VAR_SIZE_MIN(), INT_VAL_MIN());
    branch(*this, teams, INT_VAR_SIZE_MIN(), INT_VAL_MIN());
  }
};
