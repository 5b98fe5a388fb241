#pragma once

#include <Teuchos_RCP.hpp>
#include <diaulos/core/error.hpp>
#include <type_traits>

namespace diaulos {

/// An argument that is given as a reference or as a Teuchos::RCP. A null RCP throws
/// InvalidArgument.
template <class T>
class Given {
 public:
  Given(T& object) : object_(&object) {}
  template <class U, class = std::enable_if_t<std::is_convertible_v<U*, T*>>>
  Given(const Teuchos::RCP<U>& pointer) : object_(pointer.get()) {
    if (object_ == nullptr) throw InvalidArgument("an operator or a vector is a null RCP");
  }

  T& operator*() const { return *object_; }

 private:
  T* object_;
};

}  // namespace diaulos
