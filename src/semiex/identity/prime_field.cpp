// The only file that sees FLINT, whose headers define macros with common names. It keeps to what
// versions 2.9 and 3 share.

#include "semiex/identity/prime_field.hpp"

// After GMP, or version 3 leaves out its conversions.
#include <flint/fmpq.h>
#include <flint/fmpz.h>
#include <flint/nmod_mat.h>
#include <flint/ulong_extras.h>

#include <algorithm>
#include <memory>
#include <numeric>

#include "semiex/numeric/interruption.hpp"

namespace semiex::detail {
namespace {

using Places = std::vector<Index>;

class ResidueMatrix {
 public:
  ResidueMatrix(Index rows, Index columns, Residue prime) {
    nmod_mat_init(get(), rows, columns, prime);
  }

  [[nodiscard]] nmod_mat_struct* get() const { return matrix_.get(); }
  [[nodiscard]] auto& operator()(Index row, Index column) const {
    return nmod_mat_entry(get(), row, column);
  }

  void subtract_product(const ResidueMatrix& a, const ResidueMatrix& b) const {
    if (nmod_mat_is_empty(a.get()) == 0 && nmod_mat_is_empty(b.get()) == 0) {
      nmod_mat_submul(get(), get(), a.get(), b.get());
    }
  }

  /// Of its first so many rows.
  [[nodiscard]] ResidueMatrix columns(const Places& places, Index rows) const {
    ResidueMatrix part(rows, std::ssize(places), get()->mod.n);
    for (Index row = 0; row < rows; ++row) {
      for (Index k = 0; k < std::ssize(places); ++k) {
        part(row, k) = (*this)(row, places[k]);
      }
    }
    return part;
  }

 private:
  struct Clear {
    void operator()(nmod_mat_struct* matrix) const {
      nmod_mat_clear(matrix);
      delete matrix;
    }
  };
  std::unique_ptr<nmod_mat_struct, Clear> matrix_{new nmod_mat_struct};
};

/// Equations in reduced row echelon form: the unknown pivots[i], plus row i of `rest` times the
/// free unknowns, is zero. They come in blocks, since a call to FLINT cannot be interrupted.
struct EchelonForm {
  EchelonForm(Index unknowns, Residue prime) : free(unknowns), rest(0, unknowns, prime) {
    std::iota(free.begin(), free.end(), 0);
  }

  void add(const ResidueMatrix& block) {
    const ResidueMatrix reduced = block.columns(free, block.get()->r);
    reduced.subtract_product(block.columns(pivots, block.get()->r), rest);
    const Index rank = nmod_mat_rref(reduced.get());
    const Index old_rank = std::ssize(pivots);
    Places taken;  // Both are places among the free.
    Places left;
    Places still_free;
    for (Index k = 0; k < std::ssize(free); ++k) {
      const bool is_a_pivot = std::ssize(taken) < rank && reduced(std::ssize(taken), k) != 0;
      (is_a_pivot ? taken : left).push_back(k);
      (is_a_pivot ? pivots : still_free).push_back(free[k]);
    }
    free = still_free;
    const ResidueMatrix upper = rest.columns(left, old_rank);
    const ResidueMatrix lower = reduced.columns(left, rank);
    upper.subtract_product(rest.columns(taken, old_rank), lower);
    rest = ResidueMatrix(old_rank + rank, std::ssize(free), block.get()->mod.n);
    for (Index row = 0; row < old_rank + rank; ++row) {
      for (Index k = 0; k < std::ssize(free); ++k) {
        rest(row, k) = row < old_rank ? upper(row, k) : lower(row - old_rank, k);
      }
    }
  }

  Places pivots;
  Places free;
  ResidueMatrix rest;
};

}  // namespace

bool is_prime(Residue n) { return n_is_prime(n) != 0; }

PrimeField::PrimeField(Residue prime) : prime_(prime), reciprocal_(n_preinvert_limb(prime)) {}

Residue PrimeField::multiply(Residue a, Residue b) const {
  return n_mulmod2_preinv(a, b, prime_, reciprocal_);
}

Residue PrimeField::power(Residue base, std::uint64_t exponent) const {
  return n_powmod2_ui_preinv(base, exponent, prime_, reciprocal_);
}

Residue PrimeField::reduce(const Integer& n) const {
  return mpz_fdiv_ui(n.backend().data(), prime_);
}

std::optional<Residue> PrimeField::divide(Residue a, Residue b) const {
  return b == 0 ? std::nullopt : std::optional(multiply(a, n_invmod(b, prime_)));
}

std::optional<Residue> PrimeField::signed_power(Residue base, const Integer& exponent) const {
  if (base == 0) {
    return exponent < 0 ? std::nullopt : std::optional<Residue>(exponent == 0 ? 1 : 0);
  }
  const Residue magnitude = power(base, mpz_tdiv_ui(exponent.backend().data(), prime_ - 1));
  return exponent < 0 ? divide(1, magnitude) : magnitude;
}

std::optional<Residue> PrimeField::square_root(Residue a) const {
  const Residue root = n_sqrtmod(a, prime_);
  return root == 0 && a != 0 ? std::nullopt : std::optional(root);
}

std::optional<Residue> PrimeField::of(const Rational& x) const {
  return divide(reduce(numerator(x)), reduce(denominator(x)));
}

std::vector<ResidueRow> PrimeField::null_space(
    Index equations, Index unknowns, const std::function<void(std::span<Residue>)>& draw) const {
  constexpr Index rows_at_once = 128;
  // With the columns reversed, a free unknown determines only those that come after it.
  const auto reversed = [unknowns](Index column) { return unknowns - 1 - column; };
  EchelonForm form(unknowns, prime_);
  std::vector<Residue> equation(unknowns);
  for (Index done = 0; done < equations; done += rows_at_once) {
    interruption_point();
    const ResidueMatrix block(std::min(rows_at_once, equations - done), unknowns, prime_);
    for (Index row = 0; row < block.get()->r; ++row) {
      draw(equation);
      for (Index column = 0; column < unknowns; ++column) {
        block(row, reversed(column)) = equation[column];
      }
    }
    if (!form.free.empty()) {
      form.add(block);
    }
  }

  std::vector<ResidueRow> solutions;
  for (Index k = std::ssize(form.free); k-- > 0;) {
    ResidueRow& solution = solutions.emplace_back(ResidueRow{{reversed(form.free[k]), 1}});
    for (Index row = 0; row < std::ssize(form.pivots); ++row) {
      if (form.rest(row, k) != 0) {
        solution[reversed(form.pivots[row])] = negate(form.rest(row, k));
      }
    }
  }
  return solutions;
}

std::optional<Rational> fraction_with_residue(const Integer& residue, const Integer& modulus) {
  fmpq given;  // Only as a pair of integers.
  fmpq fraction;
  fmpq_init(&given);
  fmpq_init(&fraction);
  fmpz_set_mpz(&given.num, residue.backend().data());
  fmpz_set_mpz(&given.den, modulus.backend().data());
  Rational result;
  const bool exists = fmpq_reconstruct_fmpz(&fraction, &given.num, &given.den) != 0;
  if (exists) {
    fmpq_get_mpq(result.backend().data(), &fraction);
  }
  fmpq_clear(&fraction);
  fmpq_clear(&given);
  return exists ? std::optional(result) : std::nullopt;
}

}  // namespace semiex::detail
