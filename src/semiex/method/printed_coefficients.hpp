#pragma once

// Compositions without a closed form, to the digits that their authors print:
//   H. Yoshida, Phys. Lett. A 150 (1990), solution A;
//   W. Kahan and R.-C. Li, Math. Comp. 66 (1997), 9 and 17 stages;
//   S. Blanes and P. C. Moan, J. Comput. Appl. Math. 142 (2002), S6 and S10.

#include <algorithm>
#include <vector>

#include "semiex/method/scheme.hpp"

namespace semiex::detail {

struct PrintedComposition {
  Composition composition;
  int order;
  /// True: weights γ of Strang steps, the last being the centre of the palindrome. False: weights α
  /// of a first-order map and its adjoint in turn, with no centre.
  bool of_strang_steps;
  std::vector<Decimal> first_half;
};

inline const std::vector<PrintedComposition>& printed_compositions() {
  static const std::vector<PrintedComposition> all{
      {Composition::yoshida,
       6,
       true,
       {"0.784513610477560", "0.235573213359357", "-1.17767998417887", "1.31518632068391"}},
      {Composition::kahan_li,
       6,
       true,
       {"0.39216144400731413927925056", "0.33259913678935943859974864",
        "-0.70624617255763935980996482", "0.08221359629355080023149045",
        "0.79854399093482996339895035"}},
      {Composition::kahan_li,
       8,
       true,
       {"0.13020248308889008087881763", "0.56116298177510838456196441",
        "-0.38947496264484728640807860", "0.15884190655515560089621075",
        "-0.39590389413323757733623154", "0.18453964097831570709183254",
        "0.25837438768632204729397911", "0.29501172360931029887096624",
        "-0.60550853383003451169892108"}},
      {Composition::blanes_moan,
       4,
       false,
       {"0.0792036964311957", "0.1303114101821663", "0.2228614958676077", "-0.3667132690474257",
        "0.3246481886897062", "0.1096884778767498"}},
      {Composition::blanes_moan,
       6,
       false,
       {"0.050262764400392", "0.098553683500650", "0.314960616927694", "-0.447346482695478",
        "0.492426372489876", "-0.425118767797691", "0.237063913978122", "0.195602488600053",
        "0.346358189850727", "-0.362762779254345"}},
  };
  return all;
}

/// Null if there is none at that order.
inline const PrintedComposition* find_printed(Composition composition, int order) {
  const auto& all = printed_compositions();
  const auto found = std::ranges::find_if(all, [&](const PrintedComposition& printed) {
    return printed.composition == composition && printed.order == order;
  });
  return found == all.end() ? nullptr : &*found;
}

}  // namespace semiex::detail
