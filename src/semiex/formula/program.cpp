#include "semiex/formula/program.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace semiex::detail {
namespace {

/// Gives a register back after its value's last use, so that memory follows the formula's width and
/// not its length.
class RegisterFile {
 public:
  RegisterFile(const Graph& graph, const std::vector<NodeId>& nodes,
               const std::vector<NodeId>& outputs) {
    for (const NodeId id : nodes) {
      if (const Node& node = graph[id]; !is_leaf(node.op)) {
        for (const NodeId operand : {node.a, node.b}) {
          ++slots_[operand].readers;
          slots_[operand].pinned |= graph[operand].is_constant() && !node.is_constant();
        }
      }
    }
    for (const NodeId id : outputs) {
      slots_[id].pinned = true;
    }
  }

  Register write(NodeId id) {
    if (spare_.empty()) {
      spare_.push_back(count_++);
    }
    slots_[id].where = spare_.back();
    spare_.pop_back();
    return slots_[id].where;
  }

  Register read(NodeId id) {
    Slot& slot = slots_[id];
    if (--slot.readers == 0 && !slot.pinned) {
      spare_.push_back(slot.where);
    }
    return slot.where;
  }

  [[nodiscard]] Register count() const { return count_; }

 private:
  struct Slot {
    Register where = 0;
    int readers = 0;
    bool pinned = false;
  };
  std::unordered_map<NodeId, Slot> slots_;
  std::vector<Register> spare_;
  Register count_ = 0;
};

/// The formulas' ancestors, each after its operands.
std::vector<NodeId> schedule(const Graph& graph, const std::vector<NodeId>& formulas,
                             NodeId on_demand) {
  std::vector<NodeId> waiting = graph.ancestors(formulas);
  std::ranges::rotate(waiting, std::ranges::upper_bound(waiting, on_demand));
  std::ranges::reverse(waiting);
  std::unordered_set<NodeId> done;
  std::vector<NodeId> order;
  while (!waiting.empty()) {
    const NodeId id = waiting.back();
    const Node& node = graph[id];
    if (!is_leaf(node.op) && !(done.contains(node.a) && done.contains(node.b))) {
      waiting.push_back(done.contains(node.a) ? node.b : node.a);
      continue;
    }
    waiting.pop_back();
    if (done.insert(id).second) {
      order.push_back(id);
    }
  }
  return order;
}

}  // namespace

Program::Program(const Graph& graph, const std::vector<NodeId>& formulas, NodeId on_demand) {
  const std::vector<NodeId> nodes = schedule(graph, formulas, on_demand);
  RegisterFile file(graph, nodes, formulas);
  for (const bool constants : {true, false}) {
    for (const NodeId id : nodes) {
      const Node& node = graph[id];
      if (node.is_constant() != constants) {
        continue;
      }
      Instruction instruction{node.op, 0, node.a, node.b};
      if (node.op == Op::number) {
        instruction.a = static_cast<Register>(numbers.size());
        numbers.push_back(graph.text(id));
      } else if (!is_leaf(node.op)) {
        instruction.a = file.read(node.a);
        instruction.b = file.read(node.b);
      }
      instruction.result = file.write(id);
      (constants ? setup : body).push_back(instruction);
    }
  }
  for (const NodeId id : formulas) {
    outputs.push_back(file.read(id));
  }
  registers = file.count();
}

}  // namespace semiex::detail
