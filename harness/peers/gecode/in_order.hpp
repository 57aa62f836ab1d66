// A brancher that gives an array of the space its least values, in order. Gecode's own would copy
// the array a second time at each node, which shows on the cheapest nodes.
#pragma once

#include <gecode/int.hh>

template <class Home, class Array>
class InOrder : public Gecode::Brancher {
  using Space = Gecode::Space;

  struct Try : Gecode::Choice {
    int index, value;
    Try(const InOrder& brancher, int index, int value) : Choice(brancher, 2), index(index), value(value) {}
    void archive(Gecode::Archive& out) const override {
      Choice::archive(out);
      out << index << value;
    }
  };

  Array Home::*array;
  mutable int start = 0;

  auto view(const Space& home, int index) const {
    using Var = std::decay_t<decltype(std::declval<Array>()[0])>;
    using View = std::conditional_t<std::is_same_v<Var, Gecode::BoolVar>, Gecode::Int::BoolView, Gecode::Int::IntView>;
    return View((static_cast<const Home&>(home).*array)[index]);
  }

 public:
  InOrder(Home& home, Array Home::*array) : Brancher(home), array(array) {}
  InOrder(Space& home, InOrder& other) : Brancher(home, other), array(other.array), start(other.start) {}
  Actor* copy(Space& home) override { return new (home) InOrder(home, *this); }

  bool status(const Space& home) const override {
    int size = (static_cast<const Home&>(home).*array).size();
    while (start < size && view(home, start).assigned()) start++;
    return start < size;
  }

  const Gecode::Choice* choice(Space& home) override { return new Try(*this, start, view(home, start).min()); }

  const Gecode::Choice* choice(const Space&, Gecode::Archive& in) override {
    int index, value;
    in >> index >> value;
    return new Try(*this, index, value);
  }

  Gecode::ExecStatus commit(Space& home, const Gecode::Choice& choice, unsigned alternative) override {
    auto& branch = static_cast<const Try&>(choice);
    auto x = view(home, branch.index);
    auto event = alternative == 0 ? x.eq(home, branch.value) : x.nq(home, branch.value);
    return Gecode::me_failed(event) ? Gecode::ES_FAILED : Gecode::ES_OK;
  }
};
