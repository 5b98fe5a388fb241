#include <fmt/core.h>

#include <diaulos/core/error.hpp>
#include <diaulos/krylov/golub_kahan.hpp>

#include "dense/bidiagonal.hpp"
#include "krylov/checks.hpp"

namespace diaulos {

void GolubKahan::restart(int triplets) {
  if (exhausted() || forgetful() || steps() % 2 != 0 || triplets < 1 || 2 * triplets >= steps()) {
    throw InvalidArgument(fmt::format(
        "cannot restart {} half steps with {} triplets: the factorisation must have more whole "
        "steps than that, keep all its vectors and not be exhausted",
        steps(), triplets));
  }
  const Communicator& comm = map().comm();
  dense::ShortChain chain;
  comm.agree([&] { chain = dense::shorten_chain(couplings(), triplets); });
  comm.broadcast(chain.couplings);
  PerSide<dense::Matrix> kept;
  kept[side(0)] = from_first_rank(comm, std::move(chain.even));
  kept[side(1)] = from_first_rank(comm, std::move(chain.odd));
  compress(kept, std::move(chain.couplings));
}

}  // namespace diaulos
