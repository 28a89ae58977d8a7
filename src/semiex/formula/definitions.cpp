#include "semiex/formula/definitions.hpp"

#include <algorithm>
#include <cstdint>
#include <string>
#include <unordered_map>

#include "semiex/formula/lexer.hpp"
#include "semiex/formula/unicode.hpp"

namespace semiex::detail {
namespace {

/// Visits definitions depth first, with a stack of its own, so a chain may be of any length.
class Resolver {
 public:
  Resolver(const std::vector<Definition>& definitions, Names& names, Graph& graph)
      : definitions_(&definitions), names_(&names), graph_(&graph), begun_(definitions.size()) {
    for (std::size_t i = 0; i < definitions.size(); ++i) {
      const Snippet& name = definitions[i].name;
      check_new_name(name, names);
      if (!indices_.emplace(name.utf8(), i).second) {
        name.fail(quoted_briefly(name.utf8()) + " is defined twice; rename or remove one");
      }
    }
  }

  void resolve(std::size_t index) {
    if (!begun_[index]) {
      begin(index);
    }
    while (!stack_.empty()) {
      Lexer& tokens = stack_.back().tokens;
      const Token token = tokens.take();
      if (token.kind == Token::Kind::end) {
        finish();
      } else if (token.kind == Token::Kind::name && !tokens.peek().is('(')) {
        follow(token);
      }
    }
  }

 private:
  struct Frame {
    const Definition* definition;
    Lexer tokens;
  };

  void begin(std::size_t index) {
    begun_[index] = true;
    const Definition& definition = (*definitions_)[index];
    stack_.push_back({&definition, Lexer(definition.formula)});
  }

  void finish() {
    const Definition& definition = *stack_.back().definition;
    stack_.pop_back();
    NodeId value = 0;
    try {
      value = parse(definition.formula, *names_, *graph_);
    } catch (const std::invalid_argument&) {
      // Again with every name known, so that a suggestion can be of one not yet resolved.
      for (const auto& entry : indices_) {
        names_->emplace(entry.first, graph_->pi());
      }
      parse(definition.formula, *names_, *graph_);
      throw;
    }
    names_->emplace(definition.name.utf8(), value);
  }

  void follow(const Token& name) {
    const auto found = indices_.find(name.text);
    if (found == indices_.end() || names_->contains(name.text)) {
      return;
    }
    if (begun_[found->second]) {
      stack_.back().definition->formula.fail(
          "circular definition: " + cycle_through(name.text) + "; write one of them out",
          name.offset);
    }
    begin(found->second);
  }

  [[nodiscard]] std::string cycle_through(const std::string& name) const {
    constexpr std::size_t longest = 100;
    std::string cycle = name;
    for (auto frame = stack_.rbegin(); frame->definition->name.utf8() != name; ++frame) {
      if (cycle.size() > longest) {
        cycle.insert(0, "... -> ");
        break;
      }
      cycle.insert(0, frame->definition->name.utf8() + " -> ");
    }
    return name + " -> " + cycle;
  }

  const std::vector<Definition>* definitions_;
  Names* names_;
  Graph* graph_;
  std::unordered_map<std::string, std::size_t> indices_;
  std::vector<bool> begun_;
  std::vector<Frame> stack_;
};

}  // namespace

void check_new_name(const Snippet& name, const Names& names) {
  const std::string text = name.utf8();
  if (text.empty() || !starts_name(name.text[0]) ||
      !std::ranges::all_of(name.text, continues_name)) {
    name.fail(quoted_briefly(text) +
              " is not a name; use letters, digits and '_', and start with a letter");
  }
  if (text == "t" || text == "pi" || text == "π") {
    name.fail("'" + text + "' already means " + (text == "t" ? "time" : "3.14...") +
              "; choose another name");
  }
  if (names.contains(text)) {
    name.fail(quoted_briefly(text) + " is defined twice; rename or remove one");
  }
}

void define_all(const std::vector<Definition>& definitions, Names& names, Graph& graph) {
  Resolver resolver(definitions, names, graph);
  for (std::size_t i = 0; i < definitions.size(); ++i) {
    resolver.resolve(i);
  }
}

}  // namespace semiex::detail
