// Faults in NumPy, MATLAB and PETSc files. The command's tests read what NumPy and SciPy themselves
// write.
#include <diaulos/graph/generate.hpp>
#include <diaulos/io/write.hpp>

#include "io/files.hpp"
#include "io/text/bytes.hpp"

namespace diaulos::test {
namespace {

template <class Number>
std::string big_endian(const std::vector<Number>& numbers) {
  std::string bytes(numbers.size() * sizeof(Number), '\0');
  for (std::size_t k = 0; k < numbers.size(); ++k)
    io::store_bytes(numbers[k], &bytes[k * sizeof(Number)], io::ByteOrder::big);
  return bytes;
}

std::string petsc(std::vector<std::int32_t> integers, const std::vector<double>& values) {
  integers.insert(integers.begin(), 1211216);
  return big_endian(integers) + big_endian(values);
}

std::string npy(const std::string& type, const std::string& shape,
                const std::vector<double>& values) {
  const auto header =
      "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + shape + "), }\n";
  return std::string("\x93NUMPY\1\0", 8) + static_cast<char>(header.size()) + '\0' + header +
         big_endian(values);
}

TEST(Numpy, RefusesWhatIsNoWholeRealMatrix) {
  EXPECT_EQ(read_as("g", npy(">f8", "2, 2", {0, 2, 0, 0})), "1>2:2");
  EXPECT_THAT(refusal("g", npy(">f8", "2, 2", {0, 2, 0})), says("3 of its 4 values"));
  EXPECT_THAT(refusal("g", npy(">f8", "100000000, 100000000", {0})), says("ends after 1"));
  EXPECT_THAT(refusal("g", npy(">f8", "9000000000000, 9000000000000", {})), says("memory"));
  EXPECT_THAT(refusal("g", npy(">f8", "2, 2", {0, NAN, 0, 0})), says("row 1 and column 2"));
  EXPECT_THAT(refusal("g", npy(">f8", "1, 1, 1", {1})), says("3 dimensions"));
  EXPECT_THAT(refusal("g", npy(">c16", "1, 1", {1, 2})), says("complex"));
  EXPECT_THAT(refusal("g", npy("|O", "", {})), says("save_npz"));
  EXPECT_THAT(refusal("g", "1 2\n", with(&ReadOptions::format, Format::npy)),
              says("not a NumPy array"));
}

TEST(Matlab, RefusesAnElementLargerThanItsMatrix) {
  const auto header = std::string(124, 'x') + std::string("\1\0MI", 4);
  const auto matrix = big_endian<std::int32_t>({14, 24, 6, 8, 6, 0, 5, INT32_MAX});
  EXPECT_THAT(refusal("g", header + matrix),
              testing::AnyOf(says("declares more than it holds"), says("without libmatio")));
}

TEST(Petsc, ReadsSparseAndDenseMatrices) {
  EXPECT_EQ(read_as("g", petsc({4, 4, 3, 0, 2, 0, 1, 0, 3, 2}, {1, 1, 1})), "2>1 2>4 4>3");
  EXPECT_EQ(read_as("g", petsc({2, 2, -1}, {0, 2, 1, 0})), "1>2:2 2>1:1");
  EXPECT_EQ(read_as("g", petsc({2, 2, 1, 1, 0, 1}, {3}), with(&ReadOptions::undirected, true)),
            "1>2:3 2>1:3");
}

TEST(Petsc, RefusesFaultsWhicheverRankMeetsThem) {
  EXPECT_THAT(refusal("g", petsc({2, 2, 2, 1, 1, 1, 2}, {1, 1})), says("row 2", "range 0 to 1"));
  EXPECT_THAT(refusal("g", petsc({2, 2, 2, 1, 2, 1, 0}, {1, 1})), says("do not add up"));
  EXPECT_THAT(refusal("g", petsc({2, 2, 2, 1, 1, 1, 0}, {1, -1})), says("row 2", "negative"));
  EXPECT_THAT(refusal("g", petsc({2, 2, 2, 1, 1, 1, 0}, {1, 0, 1, 2})), says("complex"));
  EXPECT_THAT(refusal("g", petsc({INT32_MAX, INT32_MAX, INT32_MAX}, {})),
              says("get the whole file"));
}

TEST(Petsc, KeepsALargeGraphThroughSeveralRounds) {
  const Scratch scratch;
  write_graph(scratch.path("g.petsc"), world(), rmat(world(), {15, 16, 1}));
  EXPECT_EQ(read_graph(scratch.path("g.petsc"), world()).fingerprint(),
            SparseMatrix(world(), rmat(world(), {15, 16, 1})).fingerprint());
}

}  // namespace
}  // namespace diaulos::test
