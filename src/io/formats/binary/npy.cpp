// A dense matrix, or a vector, as numpy.save writes it.
#include "io/formats/binary/npy_array.hpp"
#include "io/formats/parser.hpp"
#include "io/text/parse_error.hpp"
#include "io/text/text.hpp"

namespace diaulos::io {
namespace {

class NpyParser : public Parser {
 public:
  NpyParser(Stream& bytes, const Request& request) : Parser(bytes, request), array_(borrow(bytes)) {
    const auto& shape = array_.header().shape;
    if (shape.size() != 2 && (shape.size() != 1 || request.purpose != Request::Purpose::vector)) {
      fail(0, "the NumPy array has {}, and a matrix has 2; save the adjacency matrix alone",
           counted(static_cast<std::int64_t>(shape.size()), "dimension"));
    }
    header.format = Format::npy;
    header.indexed = true;
    header.complex = array_.header().kind == 'c';
    header.rows = shape[0];
    header.columns = shape.size() == 2 ? shape[1] : 1;
  }

  bool read(Records& records) override {
    if (read_dense_cells(array_, records)) return true;
    if (array_.finish()) warnings.emplace_back("only the first array of the file is read");
    return false;
  }

 private:
  NpyArray array_;
};

}  // namespace

std::unique_ptr<Parser> npy_parser(Stream& text, const Request& request) {
  return std::make_unique<NpyParser>(text, request);
}

}  // namespace diaulos::io
