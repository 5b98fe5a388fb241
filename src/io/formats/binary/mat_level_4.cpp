// A level 4 MAT-file is a run of variables: a type, two sizes, a flag for complex values, a name
// and the values by columns. A sparse matrix is stored as a table with the columns i, j and value,
// and a fourth if it is complex, whose last row is its size. libmatio takes that table to be sorted
// by j, which SciPy's is not.
#include <array>
#include <cmath>
#include <map>

#include "io/formats/binary/choice.hpp"
#include "io/formats/parser.hpp"
#include "io/text/limits.hpp"

namespace diaulos::io {
namespace {

class Level4Parser : public Parser {
 public:
  Level4Parser(Input& input, const Request& request, ByteOrder order)
      : Parser(input.text, request), file_(input.on_disk()), order_(order) {
    std::vector<NamedMatrix> matrices;
    std::map<std::string, Variable> variables;
    const auto size = regular_file_size(input.on_disk()).value_or(0);
    for (std::int64_t offset = 0; offset < size; offset = variable_.end) {
      const auto name = read_variable(offset, size);
      if (variable_.is_text || !variables.emplace(name, variable_).second) continue;
      const Edge shape =
          variable_.is_sparse ? sparse_shape() : Edge{variable_.rows, variable_.columns};
      matrices.push_back({name, shape.source, shape.target});
    }
    const auto chosen = choose_matrix(matrices, input.variable, request);
    variable_ = variables.at(chosen.name);
    notes.push_back("variable " + shown(chosen.name));
    header.format = Format::matlab;
    header.indexed = true;
    header.rows = chosen.rows;
    header.columns = chosen.columns;
    header.complex = variable_.is_sparse ? variable_.columns == 4 : variable_.is_complex;
    header.repeats_add_up = variable_.is_sparse;
    header.mirror_afterwards = request.undirected;
  }

  bool read(Records& records) override {
    records.all_undirected = false;  // An entry that is given both ways is no repeat.
    const bool sparse = variable_.is_sparse;
    const auto stride = sparse ? variable_.rows : variable_.rows * variable_.columns;
    const auto entries = sparse ? stride - 1 : stride;
    const auto count = std::min<std::int64_t>(entries - next_, Records::batch_size);
    std::vector<std::vector<double>> runs((sparse ? 3 : 1) + (header.complex ? 1 : 0));
    for (std::size_t k = 0; k < runs.size(); ++k) runs[k] = values(k * stride + next_, count);
    for (std::int64_t k = 0; k < count; ++k, ++next_) {
      const Edge place = sparse ? Edge{whole(runs[0][k], 1, header.rows) - 1,
                                       whole(runs[1][k], 1, header.columns) - 1}
                                : Edge{next_ % header.rows, next_ / header.rows};
      const double value = runs[sparse ? 2 : 0][k];
      records.add_cell(place, header.complex ? records.part_of(value, runs.back()[k]) : value);
    }
    return next_ < entries;
  }

 private:
  struct Variable {
    std::size_t precision = 0;
    bool is_text = false;
    bool is_sparse = false;
    bool is_complex = false;
    std::int64_t rows = 0;
    std::int64_t columns = 0;
    std::int64_t start = 0;  // Of its values in the file.
    std::int64_t end = 0;
  };

  /// Double, single, int32, int16, uint16 and uint8.
  static constexpr std::array<int, 6> value_bytes{8, 4, 4, 2, 2, 1};

  static void require(bool holds) {
    if (!holds) fail(0, "the MATLAB file is cut short or damaged; save or copy it again");
  }

  static std::int64_t whole(double value, std::int64_t least, std::int64_t most) {
    require(value >= static_cast<double>(least) && value <= static_cast<double>(most) &&
            value == std::floor(value));
    return static_cast<std::int64_t>(value);
  }

  /// Sets variable_, and returns its name. The type's digits are the byte order, a zero, the
  /// precision and the kind.
  std::string read_variable(std::int64_t offset, std::int64_t size) {
    constexpr std::int64_t header_bytes = 20;
    std::array<char, header_bytes> bytes{};
    require(offset + header_bytes <= size);
    file_.read_at(offset, bytes.data(), bytes.size());
    const auto word = [&](std::size_t k) -> std::int64_t {
      return load_bytes<std::uint32_t>(&bytes[4 * k], order_);
    };
    const auto type = word(0);
    const auto start = offset + header_bytes + word(4);
    variable_ = {static_cast<std::size_t>(type / 10 % 10),
                 type % 10 == 1,
                 type % 10 == 2,
                 word(3) != 0,
                 word(1),
                 word(2),
                 start};
    require(type < 2000 && type % 10 <= 2 && variable_.precision < value_bytes.size());
    const double length = static_cast<double>(word(1)) * static_cast<double>(word(2)) *
                          value_bytes[variable_.precision] * (variable_.is_complex ? 2 : 1);
    variable_.end = start + whole(length, 0, size - start);
    std::string name(word(4), '\0');
    file_.read_at(offset + header_bytes, name.data(), name.size());
    return name.substr(0, name.find('\0'));
  }

  Edge sparse_shape() const {
    require(variable_.rows > 0 && (variable_.columns == 3 || variable_.columns == 4));
    return {whole(values(variable_.rows - 1, 1)[0], 0, largest_size),
            whole(values(2 * variable_.rows - 1, 1)[0], 0, largest_size)};
  }

  std::vector<double> values(std::int64_t first, std::int64_t count) const {
    const int size = value_bytes[variable_.precision];
    std::string bytes(count * size, '\0');
    file_.read_at(variable_.start + first * size, bytes.data(), bytes.size());
    std::vector<double> found(count);
    for (std::int64_t k = 0; k < count; ++k) found[k] = value(&bytes[k * size]);
    return found;
  }

  double value(const char* bytes) const {
    switch (variable_.precision) {
      case 0:
        return load_bytes<double>(bytes, order_);
      case 1:
        return load_bytes<float>(bytes, order_);
      case 2:
        return load_bytes<std::int32_t>(bytes, order_);
      case 3:
        return load_bytes<std::int16_t>(bytes, order_);
      case 4:
        return load_bytes<std::uint16_t>(bytes, order_);
      default:
        return static_cast<unsigned char>(*bytes);
    }
  }

  InputFile file_;
  ByteOrder order_;
  Variable variable_;
  std::int64_t next_ = 0;
};

}  // namespace

std::unique_ptr<Parser> matlab_level_4_parser(Input& input, const Request& request,
                                              ByteOrder order) {
  return std::make_unique<Level4Parser>(input, request, order);
}

}  // namespace diaulos::io
