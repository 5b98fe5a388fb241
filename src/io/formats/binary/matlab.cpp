// MATLAB's MAT-files, through libmatio: a sparse, dense or logical matrix that is a variable or a
// field of a structure, as SuiteSparse's Problem.A is.
#include "io/formats/parser.hpp"
#include "io/text/parse_error.hpp"

#ifdef DIAULOS_HAS_MATIO
#include <matio.h>

#include <map>

#include "io/formats/binary/choice.hpp"
#include "io/formats/binary/mat_elements.hpp"
#include "io/text/limits.hpp"

namespace diaulos::io {
namespace {

using MatVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

[[noreturn]] void fail_damaged_mat() {
  fail(0, "the MATLAB file is cut short or damaged; save or copy it again");
}

std::int64_t mat_dimension(const matvar_t& variable, int k) {
  return static_cast<std::int64_t>(std::min<std::size_t>(variable.dims[k], largest_size));
}

/// Calls `visit(name, variable)` for a numeric matrix, and for those within a single structure.
template <class Visit>
void visit_matrices(matvar_t* variable, const std::string& name, const Visit& visit) {
  if (variable == nullptr || variable->rank != 2 || variable->dims == nullptr) return;
  if (variable->class_type >= MAT_C_SPARSE && variable->class_type <= MAT_C_UINT64)
    visit(name, *variable);
  const bool is_single = variable->dims[0] == 1 && variable->dims[1] == 1;
  if (variable->class_type != MAT_C_STRUCT || !is_single || variable->data == nullptr) return;
  char* const* fields = Mat_VarGetStructFieldnames(variable);
  for (unsigned k = 0; fields != nullptr && k < Mat_VarGetNumberOfFields(variable); ++k) {
    if (fields[k] == nullptr) continue;
    visit_matrices(Mat_VarGetStructFieldByIndex(variable, k, 0), name + '.' + fields[k], visit);
  }
}

using ValueGetter = double (*)(const void* values, std::size_t k);

template <class Number>
double mat_value(const void* values, std::size_t k) {
  return static_cast<double>(static_cast<const Number*>(values)[k]);
}

ValueGetter value_getter(matio_types type) {
  static const std::map<matio_types, ValueGetter> getters{
      {MAT_T_DOUBLE, mat_value<double>},      {MAT_T_SINGLE, mat_value<float>},
      {MAT_T_INT8, mat_value<std::int8_t>},   {MAT_T_UINT8, mat_value<std::uint8_t>},
      {MAT_T_INT16, mat_value<std::int16_t>}, {MAT_T_UINT16, mat_value<std::uint16_t>},
      {MAT_T_INT32, mat_value<std::int32_t>}, {MAT_T_UINT32, mat_value<std::uint32_t>},
      {MAT_T_INT64, mat_value<std::int64_t>}, {MAT_T_UINT64, mat_value<std::uint64_t>}};
  const auto found = getters.find(type);
  if (found == getters.end()) fail_damaged_mat();
  return found->second;
}

class MatlabParser : public Parser {
 public:
  MatlabParser(Input& input, const Request& request) : Parser(input.text, request) {
    const std::unique_ptr<mat_t, int (*)(mat_t*)> file(
        Mat_Open(input.on_disk().c_str(), MAT_ACC_RDONLY), Mat_Close);
    if (!file) fail_damaged_mat();
    const auto chosen = choose(*file, input.variable);
    const auto outer = chosen.name.substr(0, chosen.name.find('.'));
    check_bytes(MatVariable(Mat_VarReadInfo(file.get(), outer.c_str()), Mat_VarFree).get());
    variable_.reset(Mat_VarRead(file.get(), outer.c_str()));
    visit_matrices(variable_.get(), outer, [&](const std::string& name, const matvar_t& matrix) {
      if (name == chosen.name) matrix_ = &matrix;
    });
    if (matrix_ == nullptr) fail_damaged_mat();
    notes.push_back("variable " + shown(chosen.name));
    header.format = Format::matlab;
    header.indexed = true;
    header.rows = mat_dimension(*matrix_, 0);
    header.columns = mat_dimension(*matrix_, 1);
    find_values();
  }

  bool read(Records& records) override {
    for (; entry_ < entries_ && !records.full(); ++entry_) {
      while (sparse_ != nullptr && sparse_->jc[column_ + 1] <= entry_) ++column_;
      const Edge place = sparse_ != nullptr ? Edge{sparse_->ir[entry_], column_}
                                            : Edge{entry_ % header.rows, entry_ / header.rows};
      if (place.source >= header.rows) fail_damaged_mat();
      const double value = get_(values_, entry_);
      records.add_cell(place,
                       header.complex ? records.part_of(value, get_(imaginary_, entry_)) : value);
    }
    if (entry_ == entries_) variable_.reset();
    return entry_ < entries_;
  }

 private:
  NamedMatrix choose(mat_t& file, std::string requested) const {
    std::vector<NamedMatrix> matrices;
    while (const MatVariable info{Mat_VarReadNextInfo(&file), Mat_VarFree}) {
      if (info->name == nullptr || info->name[0] == '\0')
        continue;  // MATLAB's own data for objects.
      visit_matrices(info.get(), info->name, [&](const std::string& name, const matvar_t& matrix) {
        matrices.push_back({name, mat_dimension(matrix, 0), mat_dimension(matrix, 1)});
        const bool is_default = requested.empty() && request_.purpose != Request::Purpose::vector;
        if (name == "Problem.A" && (is_default || requested == "Problem")) requested = name;
      });
    }
    if (matrices.empty() && Mat_GetVersion(&file) == MAT_FT_MAT73) {
      fail(0,
           "no numeric matrix is found in it, as happens with version 7.3 from hdf5storage; save "
           "the matrix with scipy.io.savemat, or in MATLAB with -v7");
    }
    return choose_matrix(matrices, requested, request_);
  }

  /// libmatio allocates what a variable declares, and loads it whole.
  void check_bytes(matvar_t* variable) const {
    double bytes = 0;
    visit_matrices(variable, "", [&](const std::string& /*name*/, const matvar_t& matrix) {
      const auto columns = static_cast<double>(matrix.dims[1]);
      const double values =
          matrix.class_type == MAT_C_SPARSE ? 0 : columns * static_cast<double>(matrix.dims[0]);
      bytes += values * static_cast<double>(Mat_SizeOfClass(matrix.class_type)) +
               columns * sizeof(mat_uint32_t);
    });
    if (bytes > request_.memory) {
      constexpr double gibibyte = 1 << 30;
      fail(0,
           "the variable needs about {:.3g} GiB of memory on one rank, which has {:.3g} GiB; "
           "save it as a sparse matrix",
           bytes / gibibyte, request_.memory / gibibyte);
    }
  }

  void find_values() {
    header.complex = matrix_->isComplex != 0;
    if (header.rows == 0 || header.columns == 0) return;
    if (matrix_->data == nullptr) fail_damaged_mat();
    if (matrix_->class_type == MAT_C_SPARSE) {
      sparse_ = static_cast<const mat_sparse_t*>(matrix_->data);
      const auto* starts = sparse_->jc;
      if (starts == nullptr || sparse_->njc != header.columns + 1 || starts[0] != 0 ||
          !std::is_sorted(starts, starts + sparse_->njc) ||
          starts[header.columns] > std::min(sparse_->nir, sparse_->ndata)) {
        fail_damaged_mat();
      }
      entries_ = starts[header.columns];
      values_ = sparse_->data;
      if (entries_ > 0 && (values_ == nullptr || sparse_->ir == nullptr)) fail_damaged_mat();
    } else {
      const auto stored =
          matrix_->nbytes / std::max<std::size_t>(Mat_SizeOf(matrix_->data_type), 1);
      if (static_cast<std::int64_t>(stored) / header.rows < header.columns) fail_damaged_mat();
      entries_ = header.rows * header.columns;
      values_ = matrix_->data;
    }
    if (entries_ == 0) return;
    get_ = value_getter(matrix_->data_type);
    if (!header.complex) return;
    const auto* parts = static_cast<const mat_complex_split_t*>(values_);
    values_ = parts->Re;
    imaginary_ = parts->Im;
    if (values_ == nullptr || imaginary_ == nullptr) fail_damaged_mat();
  }

  MatVariable variable_{nullptr, Mat_VarFree};
  const matvar_t* matrix_ = nullptr;
  const mat_sparse_t* sparse_ = nullptr;
  const void* values_ = nullptr;
  const void* imaginary_ = nullptr;
  ValueGetter get_ = nullptr;
  std::int64_t entries_ = 0;
  std::int64_t entry_ = 0;
  std::int64_t column_ = 0;
};

}  // namespace

std::unique_ptr<Parser> matlab_parser(Input& input, const Request& request) {
  if (input.binary != Format::matlab) fail(0, "it is not a MATLAB file; choose another --format");
  if (const auto order = check_mat_elements(input.on_disk()))
    return matlab_level_4_parser(input, request, *order);
  return std::make_unique<MatlabParser>(input, request);
}

}  // namespace diaulos::io

#else

std::unique_ptr<diaulos::io::Parser> diaulos::io::matlab_parser(Input& /*input*/,
                                                                const Request& /*request*/) {
  fail(0,
       "it is a MATLAB file, and this Diaulos was built without libmatio; build it with that "
       "library, or convert the matrix with scipy.io.loadmat and scipy.sparse.save_npz");
}

#endif
