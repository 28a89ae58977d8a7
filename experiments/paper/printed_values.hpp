#pragma once

// The values printed in T. Ohsawa, "Preservation of Quadratic Invariants by Semiexplicit Symplectic
// Integrators for Non-separable Hamiltonian Systems", doi:10.1137/22M1517718. They are only ever
// compared with.

#include <array>
#include <string_view>

#include "semiex/method/scheme.hpp"

namespace semiex::experiments::printed {

/// Whether the method keeps aᵀz; an invariant in q or in p only; and a quadratic one.
struct Marks {
  Method method;
  std::array<bool, 3> keeps;
};

inline constexpr std::array<Marks, 3> table1{{{Method::pihajoki, {false, true, false}},
                                              {Method::tao, {false, false, false}},
                                              {Method::semiexplicit, {true, true, true}}}};

inline constexpr std::array<std::string_view, 2> tolerances{"1e-10", "1e-13"};

struct Cost {
  double seconds;     ///< In Julia, on an Apple M1 Pro.
  double iterations;  ///< Zero for an explicit method.
  double evaluations;
};

struct CostRow {
  std::string_view name;
  Method method;
  int order;
  std::array<Cost, 2> at_tolerance;
};

using CostTable = std::array<CostRow, 9>;

inline constexpr CostTable table2{{
    {"Tao 2", Method::tao, 2, {{{9.23, 0, 4}, {9.23, 0, 4}}}},
    {"semiexplicit 2", Method::semiexplicit, 2, {{{23.00, 3.385, 10.16}, {32.47, 5.000, 15.00}}}},
    {"GL 2", Method::gauss, 2, {{{15.03, 5.999, 5.999}, {17.31, 7.000, 7.000}}}},
    {"Tao 4", Method::tao, 4, {{{22.99, 0, 12}, {22.99, 0, 12}}}},
    {"semiexplicit 4", Method::semiexplicit, 4, {{{31.96, 1.948, 17.53}, {47.47, 3.000, 27}}}},
    {"GL 4", Method::gauss, 4, {{{26.08, 5.000, 10.00}, {31.35, 6.320, 12.64}}}},
    {"Tao-Y 6", Method::tao, 6, {{{50.86, 0, 28}, {50.86, 0, 28}}}},
    {"semiexplicit-Y 6", Method::semiexplicit, 6, {{{35.29, 1.002, 21.04}, {35.39, 1.017, 21.36}}}},
    {"GL 6", Method::gauss, 6, {{{39.64, 5.000, 15.00}, {48.50, 6.234, 18.70}}}},
}};

inline constexpr CostTable table3{{
    {"Tao 2", Method::tao, 2, {{{5.66, 0, 4}, {5.66, 0, 4}}}},
    {"semiexplicit 2", Method::semiexplicit, 2, {{{8.43, 2.014, 6.042}, {13.26, 3.045, 9.135}}}},
    {"GL 2", Method::gauss, 2, {{{5.63, 4.023, 4.023}, {8.65, 5.997, 5.997}}}},
    {"Tao 4", Method::tao, 4, {{{17.02, 0, 12}, {17.02, 0, 12}}}},
    {"semiexplicit 4", Method::semiexplicit, 4, {{{12.52, 1.001, 9.009}, {20.47, 1.588, 14.29}}}},
    {"GL 4", Method::gauss, 4, {{{10.99, 4.000, 8.000}, {14.29, 5.000, 10.00}}}},
    {"Tao-Y 6", Method::tao, 6, {{{39.23, 0, 28}, {39.23, 0, 28}}}},
    {"semiexplicit-Y 6", Method::semiexplicit, 6, {{{28.76, 1.000, 21.00}, {30.06, 1.001, 21.02}}}},
    {"GL 6", Method::gauss, 6, {{{16.47, 4.000, 12.00}, {21.45, 5.000, 15.00}}}},
}};

/// Of the semiexplicit method in Figures 3 and 4.
inline constexpr double figure_tolerance = 1e-14;

}  // namespace semiex::experiments::printed
