// The Gecode peer. It takes the arguments of `microcp-bench solve` and prints the same JSON.
#include <sys/resource.h>

#include <charconv>
#include <chrono>
#include <cstdio>
#include <set>

#include "search.hpp"

using std::string;

static const char* usage =
    "usage: microcp-gecode NAME SIZE [--variant V] [--data FILE] [--instance N] [--instrument] [--json]";

struct Request {
  string benchmark, variant, data;
  int size = 0, instance = 0;
  bool instrument = false;  // count as the paper does, at some cost in time
};

static int positive(const string& word) {
  int value = 0;
  auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || *end || value < 1) throw std::runtime_error("`" + word + "` is not a positive number");
  return value;
}

static Request parse(const vector<string>& words) {
  Request request;
  for (size_t i = 0; i < words.size(); i++) {
    const string& word = words[i];
    auto value = [&]() -> const string& {
      if (++i == words.size()) throw std::runtime_error(word + " needs a value");
      return words[i];
    };
    if (word == "--json") continue;
    if (word == "--instrument") request.instrument = true;
    else if (word == "--variant") request.variant = value();
    else if (word == "--data") request.data = value();
    else if (word == "--instance") request.instance = positive(value());
    else if (word == "--threads" && value() == "1") continue;
    else if (word == "--search" && value() == "default") continue;
    else if (word[0] == '-' || i > 1) throw std::runtime_error("cannot follow `" + word + "`; " + usage);
    else if (i == 0) request.benchmark = word;
    else request.size = positive(word);
  }
  if (request.size == 0 && !(request.benchmark == "knapsack" && request.instance)) throw std::runtime_error(usage);
  return request;
}

// Gecode has one model of each benchmark. This is the variant that it stands against.
static string variant_of(const Request& request) {
  const string& name = request.benchmark;
  string variant = name == "order" ? "plain" : name == "knapsack" ? "linear" : name.find("magic") == 0 ? "views" : "";
  if (!request.variant.empty() && request.variant != variant)
    throw std::runtime_error("the Gecode peer has no variant `" + request.variant + "` of " + name);
  return variant;
}

static Problem* build(const Request& request) {
  const auto& [name, variant, data, size, instance, instrument] = request;
  auto* p = new Problem;
  if (name == "order") p->order(size);
  else if (name == "slow") p->slow(size);
  else if (name == "magic-s") p->magic(size, false);
  else if (name == "magic-r") p->magic(size, true);
  else if (name == "golomb") p->golomb(size);
  else if (name == "knapsack") p->knapsack(Numbers(data, knapsack_file), instance ? instance : size + 2);
  else if (name == "ppp") p->ppp(Numbers(data, party_file), instance ? instance : 1, size);
  else if (name == "slab") p->slab(Numbers(data, steel_mill_file));
  else if (name == "perfect") p->perfect();
  else if (name == "sport") p->sport(size);
  else throw std::runtime_error("unknown benchmark `" + name + "`");
  return p;
}

struct Clock {
  double wall, user, system;  // milliseconds
  long peak_rss_kb;

  static Clock now() {
    rusage used;
    getrusage(RUSAGE_SELF, &used);
    auto ms = [](timeval t) { return t.tv_sec * 1e3 + t.tv_usec / 1e3; };
    std::chrono::duration<double, std::milli> wall = std::chrono::steady_clock::now().time_since_epoch();
    return {wall.count(), ms(used.ru_utime), ms(used.ru_stime), used.ru_maxrss};
  }
};

static void print_phase(const char* name, Clock from, Clock to) {
  std::printf(R"("%s_wall_ms":%.3f,"%s_user_ms":%.3f,"%s_system_ms":%.3f,)", name, to.wall - from.wall, name,
              to.user - from.user, name, to.system - from.system);
}

static void print_assignments(const vector<vector<int>>& solutions) {
  string text;
  for (auto& solution : solutions) {
    text += text.empty() ? "[" : ",[";
    for (int value : solution) text.append(std::to_string(value)) += ',';
    if (!solution.empty()) text.pop_back();
    text += ']';
  }
  std::printf(R"("assignments":[%s])", text.c_str());
}

static void solve(const Request& request) {
  const string &name = request.benchmark, variant = variant_of(request);
  bool own_counts = std::set<string>{"golomb", "knapsack", "ppp", "slab", "perfect", "sport"}.count(name);
  Clock start = Clock::now();
  Problem* root = build(request);
  bool optimizes = root->optimizes();
  double scale = root->objective_scale;
  Clock built = Clock::now();
  Outcome outcome;
  if (own_counts && request.instrument) {
    PaperSearch search;
    search.run(name, *root);
    outcome = std::move(search.outcome);
    own_counts = false;
  } else {
    outcome = explore(root);
  }
  Clock end = Clock::now();

  const char* status = outcome.solutions.empty() ? "unsatisfiable" : optimizes ? "optimal" : "solved";
  std::printf(R"({"benchmark":"%s","size":%d,"variant":"%s","status":"%s","solutions":%zu,)", name.c_str(),
              request.size, variant.c_str(), status, outcome.solutions.size());
  if (outcome.objective) std::printf(R"("objective":%.15g,)", *outcome.objective / scale);
  else std::printf(R"("objective":null,)");
  std::printf(R"("choices":%lu,"failures":%lu,"counting":"%s","propagations":%lu,)", outcome.choices,
              outcome.failures, own_counts ? "native" : "paper", outcome.propagations);
  std::printf(R"("wall_ms":%.3f,"cpu_ms":%.3f,"peak_rss_kb":%ld,)", end.wall - start.wall, end.user + end.system,
              end.peak_rss_kb);
  print_phase("build", start, built);
  print_phase("solve", built, end);
  print_assignments(outcome.solutions);
  std::puts("}");
}

int main(int argc, char** argv) try {
  solve(parse({argv + 1, argv + argc}));
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 2;
}
