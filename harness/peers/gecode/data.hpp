// The instance files. The harness has checked a user's file before the peer sees it.
#pragma once

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

// The built-in files are compiled in; the assembler finds them on its include path.
#define EMBED(symbol, file)                                                                 \
  asm(".pushsection .rodata\n" #symbol ": .incbin \"" file "\"\n.byte 0\n.popsection"); \
  extern "C" __attribute__((visibility("hidden"))) const char symbol[]
EMBED(knapsack_file, "mknap1.txt");
EMBED(party_file, "boats.txt");
EMBED(steel_mill_file, "111Orders.txt");

class Numbers {
 public:
  // Reads `path`, or `built_in` if there is none.
  Numbers(const std::string& path, const char* built_in) {
    if (path.empty()) {
      in.str(built_in);
      return;
    }
    std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error("cannot read " + path);
    // The formats are ASCII, so dropping other bytes undoes UTF-16 and byte-order marks.
    std::string text;
    std::copy_if(std::istreambuf_iterator<char>(file), {}, std::back_inserter(text),
                 [](unsigned char c) { return c != 0 && c != 0x1a && c < 0x80; });
    in.str(text);
  }

  bool at_end() { return (in >> std::ws).eof(); }

  template <class T = int>
  T next() {
    T value;
    if (!(in >> value)) throw std::runtime_error("the instance file is cut short or malformed");
    return value;
  }

 private:
  std::istringstream in;
};

// Multiplies `numbers` by the least power of ten that makes them all whole, and returns that power.
inline int make_whole(std::vector<double>& numbers) {
  auto whole = [](double x) { return std::abs(x - std::round(x)) < 5e-7; };
  int scale = 1;
  for (; scale < 1000000 && !std::all_of(numbers.begin(), numbers.end(), whole); scale *= 10)
    for (double& x : numbers) x *= 10;
  return scale;
}

// The numbers of the host boats in each configuration of the progressive party.
inline bool is_host(int configuration, int boat) {
  auto in = [boat](int first, int last) { return first <= boat && boat <= last; };
  switch (configuration) {
    case 1: return in(1, 12) || boat == 16;
    case 2: return in(1, 13);
    case 3: return boat == 1 || in(3, 13) || boat == 19;
    case 4: return in(3, 13) || in(25, 26);
    case 5: return in(1, 11) || boat == 19 || boat == 21;
    case 6: return in(1, 9) || in(16, 19);
    default: throw std::runtime_error("ppp has configurations 1 to 6");
  }
}
