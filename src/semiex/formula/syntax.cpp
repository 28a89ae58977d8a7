// Recursive descent, in which ^ is right-associative and binds tighter than a sign:
//   sum     = product {("+" | "-") product}
//   product = signed {("*" | "/") signed}
//   signed  = ("+" | "-") signed | power
//   power   = atom [superscript | "^" signed]
//   atom    = number | name | name "(" sum ["," sum] ")" | "(" sum ")"

#include "semiex/formula/parser.hpp"

#include <fmt/format.h>

#include <vector>

#include "semiex/formula/lexer.hpp"
#include "semiex/formula/unicode.hpp"

namespace semiex::detail {
namespace {

struct Function {
  Op op;
  bool of_reciprocal = false;  // asec x = acos(1/x)
  bool reciprocal = false;     // sec x = 1/cos x
};

const std::map<std::string, Function>& functions() {
  static const auto all = [] {
    std::map<std::string, Function> table{
        {"sqrt", {Op::sqrt}}, {"cbrt", {Op::cbrt}},   {"exp", {Op::exp}},
        {"log", {Op::log}},   {"ln", {Op::log}},      {"abs", {Op::abs}},
        {"pow", {Op::power}}, {"atan2", {Op::atan2}}, {"arctan2", {Op::atan2}}};
    const auto add = [&](const std::string& name, const std::string& reciprocal, Op op,
                         Op inverse) {
      table[name] = {op};
      table[reciprocal] = {.op = op, .reciprocal = true};
      for (const std::string prefix : {"a", "arc"}) {
        table[prefix + name] = {inverse};
        table[prefix + reciprocal] = {.op = inverse, .of_reciprocal = true};
      }
    };
    add("sin", "csc", Op::sin, Op::asin);
    add("cos", "sec", Op::cos, Op::acos);
    add("tan", "cot", Op::tan, Op::atan);
    add("sinh", "csch", Op::sinh, Op::asinh);
    add("cosh", "sech", Op::cosh, Op::acosh);
    add("tanh", "coth", Op::tanh, Op::atanh);
    return table;
  }();
  return all;
}

template <class Value>
std::vector<std::string> keys_of(const std::map<std::string, Value>& table) {
  std::vector<std::string> keys;
  keys.reserve(table.size());
  for (const auto& entry : table) {
    keys.push_back(entry.first);
  }
  return keys;
}

// NOLINTBEGIN(misc-no-recursion): the depth is bounded in signed_factor().
class Parser {
 public:
  Parser(const Snippet& formula, const Names& names, Graph& graph)
      : formula_(&formula), names_(&names), graph_(&graph), tokens_(formula) {}

  NodeId whole() {
    const NodeId result = sum();
    if (tokens_.peek().kind != Token::Kind::end) {
      fail_after_operand();
    }
    return result;
  }

 private:
  NodeId sum() {
    NodeId result = product();
    while (tokens_.peek().is('+') || tokens_.peek().is('-')) {
      const Op op = tokens_.take().is('+') ? Op::add : Op::subtract;
      result = graph_->binary(op, result, product());
    }
    return result;
  }

  NodeId product() {
    NodeId result = signed_factor();
    while (tokens_.peek().is('*') || tokens_.peek().is('/')) {
      const Op op = tokens_.take().is('*') ? Op::multiply : Op::divide;
      result = graph_->binary(op, result, signed_factor());
    }
    return result;
  }

  NodeId signed_factor() {
    if (depth_++ > deepest_nesting) {
      fail(tokens_.peek(), fmt::format("nesting is past the limit of {} levels; name inner parts "
                                       "in [definitions]",
                                       deepest_nesting));
    }
    NodeId result = 0;
    if (tokens_.peek().is('+') || tokens_.peek().is('-')) {
      const bool negative = tokens_.take().is('-');
      result = signed_factor();
      result = negative ? graph_->unary(Op::negate, result) : result;
    } else {
      result = power();
    }
    --depth_;
    return result;
  }

  NodeId power() {
    const NodeId base = atom();
    if (tokens_.peek().kind == Token::Kind::superscript) {
      const std::string exponent = tokens_.take().text;
      return graph_->binary(Op::power, base,
                            exponent.starts_with('-')
                                ? graph_->unary(Op::negate, graph_->number(exponent.substr(1)))
                                : graph_->number(exponent));
    }
    if (!tokens_.peek().is('^')) {
      return base;
    }
    tokens_.take();
    return graph_->binary(Op::power, base, signed_factor());
  }

  NodeId atom() {
    const Token token = tokens_.take();
    if (token.kind == Token::Kind::number) {
      return graph_->number(token.text);
    }
    if (token.kind == Token::Kind::name) {
      return tokens_.peek().is('(') ? call(token) : named(token);
    }
    if (!token.is('(')) {
      fail(token, token.kind == Token::Kind::end
                      ? "the formula ends where a number, a name or '(' should follow"
                      : "expected a number, a name or '(' here");
    }
    const NodeId inner = sum();
    close(token);
    return inner;
  }

  NodeId call(const Token& name) {
    const auto found = functions().find(name.text);
    if (found == functions().end()) {
      fail(name,
           is_value(name.text)
               ? fmt::format("'{0}' is not a function; write {0}*(...) for a product", name.text)
               : "unknown function " + quoted_briefly(name.text) +
                     suggestion(name.text, keys_of(functions())));
    }
    const Function& function = found->second;
    const Token opening = tokens_.take();
    NodeId result = sum();
    if (function.op < Op::negate) {
      if (!tokens_.peek().is(',')) {
        fail(tokens_.peek(), name.text + " takes two arguments, with a comma between them");
      }
      tokens_.take();
      result = graph_->binary(function.op, result, sum());
    } else {
      result = graph_->unary(function.op, function.of_reciprocal ? reciprocal(result) : result);
    }
    close(opening);
    return function.reciprocal ? reciprocal(result) : result;
  }

  NodeId reciprocal(NodeId x) { return graph_->binary(Op::divide, graph_->number("1"), x); }

  [[nodiscard]] bool is_value(const std::string& name) const {
    return name == "t" || name == "pi" || names_->contains(name);
  }

  NodeId named(const Token& name) {
    if (name.text == "t" || name.text == "pi") {
      return name.text == "t" ? graph_->time() : graph_->pi();
    }
    if (const auto found = names_->find(name.text); found != names_->end()) {
      return found->second;
    }
    fail(name, "unknown name " + quoted_briefly(name.text) + advice_on_name(name.text));
  }

  [[nodiscard]] std::string advice_on_name(const std::string& name) const {
    if (functions().contains(name)) {
      return fmt::format("; write {0}(x) to call the function, and {0}(x)^2 for its square", name);
    }
    if (name == "e" || name == "E") {
      return "; write exp(x) for the exponential, or define it in [parameters]";
    }
    constexpr std::size_t longest_product = 16;
    for (std::size_t cut = 1; cut < std::min(name.size(), longest_product); ++cut) {
      if (is_value(name.substr(0, cut)) && is_value(name.substr(cut))) {
        return "; did you mean '" + name.substr(0, cut) + "*" + name.substr(cut) + "'?";
      }
    }
    std::vector<std::string> known = keys_of(*names_);
    known.emplace_back("pi");
    const std::string nearest = suggestion(name, known);
    return nearest + (nearest.empty() ? "; define it in [parameters] or [definitions]"
                                      : " If not, define it in [parameters].");
  }

  void close(const Token& opening) {
    if (tokens_.peek().kind == Token::Kind::end) {
      fail(opening, "this '(' is never closed; add a ')'");
    }
    if (!tokens_.peek().is(')')) {
      fail_after_operand();
    }
    tokens_.take();
  }

  [[noreturn]] void fail_after_operand() const {
    const Token& token = tokens_.peek();
    if (token.is(')')) {
      fail(token, "this ')' closes nothing; remove it or add a '('");
    }
    if (token.is(',')) {
      fail(token, is_digit(formula_->text[token.offset - 1])
                      ? "unexpected comma; write decimals with a point, as in 0.5"
                      : "unexpected comma; only atan2 and pow take two arguments");
    }
    if (token.is('^') || token.kind == Token::Kind::superscript) {
      fail(token, "a power of a superscript is ambiguous; add brackets");
    }
    fail(token, "an operator is missing before " + quoted_briefly(token.text) +
                    "; write products with '*', as in 2*q");
  }

  [[noreturn]] void fail(const Token& token, const std::string& message) const {
    formula_->fail(message, token.offset);
  }

  const Snippet* formula_;
  const Names* names_;
  Graph* graph_;
  Lexer tokens_;
  int depth_ = 0;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

NodeId parse(const Snippet& formula, const Names& names, Graph& graph) {
  return Parser(formula, names, graph).whole();
}

}  // namespace semiex::detail
