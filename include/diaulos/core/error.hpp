/// @file
/// A collective call that throws an Error throws it on every rank, with the same message, so the
/// caller can recover. Missing a tolerance is not an error: see Report.
#pragma once

#include <stdexcept>

namespace diaulos {

class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A call that has no meaning with these arguments. The message names the offending value.
class InvalidArgument : public Error {
 public:
  using Error::Error;
};

/// A file that is missing, malformed or ambiguous. The message names the file and the line.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A file that could not be written.
class OutputError : public Error {
 public:
  using Error::Error;
};

/// A computation that cannot go on: NaN from an operator, or a function undefined on the spectrum.
class NumericalError : public Error {
 public:
  using Error::Error;
};

}  // namespace diaulos
