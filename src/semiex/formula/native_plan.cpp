#include "semiex/formula/native_plan.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>
#include <utility>

namespace semiex::detail {
namespace {

/// What a register holds for a while.
struct HeldValue {
  Place place;  // Where it is found, if it is not at hand.
  std::uint32_t index;
  const Instruction* made_by = nullptr;  // Null for a constant, a variable and the time.
  std::size_t a = 0;
  std::size_t b = 0;
  std::size_t last_reader = 0;  // Among the tasks.
  std::vector<std::uint32_t> outputs{};
};

struct Dataflow {
  explicit Dataflow(const Program& program) {
    std::vector<std::size_t> held(program.registers);
    std::iota(held.begin(), held.end(), 0);
    for (Register r = 0; r < program.registers; ++r) {
      values.push_back({Place::registers, r});
    }
    for (const Instruction& step : program.body) {
      if (is_leaf(step.op)) {
        values.push_back({step.op == Op::time ? Place::time : Place::state, step.a});
      } else {
        values[held[step.a]].last_reader = values[held[step.b]].last_reader = tasks.size();
        tasks.push_back(values.size());
        values.push_back({Place::registers, step.result, &step, held[step.a], held[step.b]});
      }
      held[step.result] = values.size() - 1;
    }
    for (std::uint32_t i = 0; i < program.outputs.size(); ++i) {
      HeldValue& value = values[held[program.outputs[i]]];
      if (value.made_by == nullptr && value.outputs.empty()) {
        tasks.push_back(held[program.outputs[i]]);
      }
      value.outputs.push_back(i);
    }
  }

  std::vector<HeldValue> values;
  std::vector<std::size_t> tasks;  // The values to compute, or only to copy out.
};

/// Where the piece from `first` ends. The place is chosen by the operations before it, and so is
/// the same in each period of a program that repeats itself.
std::size_t end_of_piece(const Dataflow& flow, std::size_t first) {
  constexpr std::size_t whole = 1024;
  constexpr std::size_t shortest = 128;
  constexpr std::size_t longest = 384;
  constexpr std::size_t context = 32;
  if (flow.tasks.size() <= whole || flow.tasks.size() - first <= longest) {
    return flow.tasks.size();
  }
  std::pair best(~std::uint64_t{0}, first + longest);
  for (std::size_t end = first + shortest; end <= first + longest; ++end) {
    std::uint64_t hash = 0;
    const Instruction* last = nullptr;
    for (std::size_t task = end - context; task < end; ++task) {
      last = flow.values[flow.tasks[task]].made_by;
      hash = (hash + 1 + (last == nullptr ? 0 : static_cast<unsigned>(last->op))) *
             0x9e3779b97f4a7c15U;
    }
    if (last == nullptr || !last->paired) {
      best = std::min(best, {hash, end});
    }
  }
  return best.second;
}

/// Of a piece's loads and stores, in their order.
using Addresses = std::vector<std::int32_t>;

class ShapeWriter {
 public:
  ShapeWriter(const Dataflow& flow, Addresses& addresses) : flow_(&flow), addresses_(&addresses) {}

  NativePlan::Shape write(std::size_t first, std::size_t end) && {
    for (std::size_t task = first; task < end; ++task) {
      const std::size_t id = flow_->tasks[task];
      const HeldValue& value = flow_->values[id];
      if (const Instruction* const step = value.made_by) {
        const std::uint32_t a = at_hand(value.a);
        const std::uint32_t b = step->halves != 0 ? a : at_hand(value.b);
        steps_[id] = static_cast<std::uint32_t>(shape_.size());
        shape_.push_back(
            {ShapeStep::Kind::operation, {}, step->op, step->halves, step->paired, a, b});
        if (value.last_reader >= end) {
          move(ShapeStep::Kind::store, Place::registers, value.index, steps_[id]);
        }
      }
      for (const std::uint32_t output : value.outputs) {
        move(ShapeStep::Kind::store, Place::outputs, output, at_hand(id));
      }
    }
    return std::move(shape_);
  }

 private:
  std::uint32_t at_hand(std::size_t id) {
    const auto [entry, is_new] = steps_.try_emplace(id, static_cast<std::uint32_t>(shape_.size()));
    if (is_new) {
      move(ShapeStep::Kind::load, flow_->values[id].place, flow_->values[id].index, 0);
    }
    return entry->second;
  }

  void move(ShapeStep::Kind kind, Place place, std::uint32_t index, std::uint32_t from) {
    shape_.push_back({.kind = kind, .place = place, .a = from});
    addresses_->push_back(static_cast<std::int32_t>(index));
  }

  const Dataflow* flow_;
  Addresses* addresses_;
  NativePlan::Shape shape_;
  std::unordered_map<std::size_t, std::uint32_t> steps_;  // Of the values at hand.
};

/// Gives the shape the addresses of its first piece, and returns the shifts of each piece.
/// Addresses that move together from piece to piece share one.
std::vector<Addresses> factor_out(NativePlan::Shape& shape, const std::vector<Addresses>& uses,
                                  int doubles_each) {
  std::vector<Addresses> shifts(uses.size());
  std::map<Addresses, std::int32_t> known{{Addresses(uses.size()), -1}};
  std::size_t move = 0;
  for (ShapeStep& step : shape) {
    if (step.kind == ShapeStep::Kind::operation) {
      continue;
    }
    step.address = uses[0][move] * doubles_each;
    Addresses motion;
    for (const Addresses& use : uses) {
      motion.push_back(use[move] * doubles_each - step.address);
    }
    const auto [entry, is_new] =
        known.try_emplace(motion, static_cast<std::int32_t>(known.size()) - 1);
    for (std::size_t k = 0; is_new && k < uses.size(); ++k) {
      shifts[k].push_back(motion[k]);
    }
    step.shift = entry->second;
    ++move;
  }
  return shifts;
}

}  // namespace

NativePlan::NativePlan(const Program& program, int doubles_each) {
  const Dataflow flow(program);
  std::map<Shape, std::size_t> known;
  std::vector<std::vector<Addresses>> uses;
  for (std::size_t first = 0; first < flow.tasks.size();) {
    const std::size_t end = end_of_piece(flow, first);
    Addresses addresses;
    const auto [entry, is_new] =
        known.try_emplace(ShapeWriter(flow, addresses).write(first, end), shapes.size());
    if (is_new) {
      shapes.push_back(entry->first);
      uses.emplace_back();
    }
    uses[entry->second].push_back(std::move(addresses));
    pieces.push_back({entry->second, 0});
    first = end;
  }
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    uses[k] = factor_out(shapes[k], uses[k], doubles_each);
  }
  std::vector<std::size_t> placed(shapes.size());
  for (Piece& piece : pieces) {
    piece.first_shift = shifts.size();
    const Addresses& own = uses[piece.shape][placed[piece.shape]++];
    shifts.insert(shifts.end(), own.begin(), own.end());
  }
}

}  // namespace semiex::detail
