#include <gmock/gmock.h>

#include <Teuchos_ParameterList.hpp>
#include <diaulos/core/error.hpp>
#include <diaulos/krylov/parameters.hpp>

#include "krylov/problems.hpp"

namespace diaulos::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;
using Teuchos::ParameterList;

TEST(Parameters, SetTheirFieldsAndLeaveTheOthers) {
  const SvdOptions svd = svd_options(
      ParameterList().set("Max Products", 50).set("Find Repeated", false).set("Seed", 7));
  EXPECT_EQ(svd.max_products, 50);
  EXPECT_FALSE(svd.find_repeated);
  EXPECT_EQ(svd.seed, 7U);
  EXPECT_EQ(svd.tolerance, default_tolerance);

  const FunctionOptions function =
      function_options(ParameterList()
                           .set("Times", Teuchos::Array<double>(std::vector{1.0, 2.0}))
                           .set("Symmetry", "General"));
  EXPECT_THAT(function.times, ElementsAre(1, 2));
  EXPECT_EQ(function.symmetry, Symmetry::general);

  const FormOptions form = form_options(ParameterList().set("Spectrum Max", 4));
  EXPECT_EQ(form.spectrum_max, 4);
  EXPECT_FALSE(form.spectrum_min);

  const auto identity = distributed(Matrix::identity(2));
  EXPECT_EQ(resolvent_options(ParameterList().set("Preconditioner", identity)).preconditioner,
            identity);
  EXPECT_THAT(shift_invert_options(ParameterList().set("Times", 0.5)).times, ElementsAre(0.5));
}

TEST(Parameters, AreRefusedByNameTypeOrValue) {
  EXPECT_THAT([] { svd_options(ParameterList().set("Tol", 1e-3)); },
              ThrowsMessage<InvalidArgument>(HasSubstr(R"("Tol"; choose from "Tolerance")")));
  EXPECT_THAT([] { svd_options(ParameterList().set("Max Basis", 2.5)); },
              ThrowsMessage<InvalidArgument>(HasSubstr(R"("Max Basis" cannot be of type double)")));
  EXPECT_THROW(form_options(ParameterList().set("Symmetry", "Yes")), InvalidArgument);
}

}  // namespace
}  // namespace diaulos::test
