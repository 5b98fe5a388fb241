#pragma once

#include <string>
#include <vector>

#include "io/formats/parser.hpp"

namespace diaulos::io {

/// Settles which nodes the rows and the columns of a labelled table stand for. Where the labels
/// leave that in doubt, it drops them and warns, so that the nodes go by their places.
AxisLabels match_labels(AxisLabels found, bool is_square, const Request& request,
                        std::vector<std::string>& warnings);

}  // namespace diaulos::io
