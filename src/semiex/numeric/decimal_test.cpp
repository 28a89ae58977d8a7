#include "semiex/numeric/decimal.hpp"

#include "semiex/numeric/random.hpp"
#include "testing/support.hpp"

namespace semiex::tests {
namespace {

template <class T>
using Decimals = InEachScalar<T>;
TYPED_TEST_SUITE(Decimals, Scalars, );

TYPED_TEST(Decimals, ADoubleLiteralMeansItsDecimal) {
  EXPECT_EQ(Decimal(0.1).as<TypeParam>(), TypeParam(1) / 10);
  EXPECT_EQ(Decimal("-.25e+1").as<TypeParam>(), TypeParam(-5) / 2);
  EXPECT_EQ(Decimal("+010.").as<TypeParam>(), TypeParam(10));
}

TYPED_TEST(Decimals, TextRoundTrips) {
  detail::Random random(1);
  for (int k = 0; k < 500; ++k) {
    const TypeParam value = exp(100 * random.uniform<TypeParam>()) * random.integer(-1, 1);
    EXPECT_EQ(Decimal(to_text(value)).as<TypeParam>(), value);
  }
}

TYPED_TEST(Decimals, ConvertsWithinHalfAnUlp) {
  const auto third = Digits<200>(1) / 3;
  EXPECT_EQ(convert<TypeParam>(third), TypeParam(1) / 3);
  EXPECT_EQ(convert<TypeParam>(convert<Digits<200>>(pi<TypeParam>())), pi<TypeParam>());
  EXPECT_NE(1 + epsilon<TypeParam>(), TypeParam(1));
  // The second word of a double-double may be as small as it likes.
  EXPECT_EQ(1 + epsilon<TypeParam>() / 2 == 1, (!std::same_as<TypeParam, DoubleDouble>));
}

TYPED_TEST(Decimals, RefusesWhatOverflowsOrUnderflows) {
  EXPECT_THAT([] { return Decimal("1e99999999999999999999").as<TypeParam>(); },
              refuses_with("out of range"));
  // The exponent is 1, modulo 2⁶⁴.
  EXPECT_THAT([] { return Decimal("1e18446744073709551617").as<TypeParam>(); },
              refuses_with("out of range"));
  EXPECT_THAT([] { return Decimal("1e-99999999999999999999").as<TypeParam>(); },
              refuses_with("out of range"));
}

TEST(Decimal, RefusesOtherText) {
  for (const char* text : {"", "-", ".", "1e", "0,5", "1 ", "inf", "nan", "0x10", "1/3"}) {
    EXPECT_THAT([text] { return Decimal(text); }, refuses_with("not a finite decimal")) << text;
  }
}

TEST(Decimal, IsReadAlikeWithoutFromChars) {
  for (const char* const text : {"0.1", "12.", ".5e-3", "1.7976931348623157e308", "4e-320"}) {
    EXPECT_EQ(detail::read_by_stream<double>(text), Decimal(text).as<double>());
  }
  EXPECT_EQ(detail::read_by_stream<double>("1e309"), 0);
}

}  // namespace
}  // namespace semiex::tests
