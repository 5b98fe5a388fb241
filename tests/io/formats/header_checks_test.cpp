#include "io/formats/header_checks.hpp"

#include <gtest/gtest.h>

#include "io/text/parse_error.hpp"

namespace diaulos::test {
namespace {

// Graph 500's scale 26 is scored in 15 GiB.
TEST(DeclaredSize, IsRefusedOnlyIfItCannotFit) {
  constexpr double gibibyte = 1 << 30;
  io::Header header;
  header.indexed = true;
  header.rows = header.columns = std::int64_t{1} << 26;
  header.entries = 16 * header.rows;
  EXPECT_NO_THROW(io::check_size(header, 15 * gibibyte));
  EXPECT_THROW(io::check_size(header, 8 * gibibyte), io::ParseError);
  header.entries = 1;
  EXPECT_THROW(io::check_size(header, 4 * gibibyte), io::ParseError);
}

}  // namespace
}  // namespace diaulos::test
