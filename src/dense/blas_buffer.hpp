#pragma once

namespace diaulos::dense {

/// OpenBLAS tries for ever to map its buffer under a limit on the address space. So the first call
/// checks that there is room, and has it take the buffer then. Throws Error if there is none.
void reserve_blas_buffer();

}  // namespace diaulos::dense
