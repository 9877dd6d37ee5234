// The topology string of random_network.

#include "fuzz/harness.h"
#include "scgen/network/network.h"
#include "scgen/support/error.h"

namespace scgen::fuzz {

std::vector<std::string> seeds() {
  return {"28x28,c2k5p2,c5k5p2,f20,f10", "8x6x3,f4", "4X4, c1k3"};
}

void consume(std::string_view bytes) {
  const Network network = random_network(std::string(bytes), Pool::max, Activation::tanh, 1);
  try {
    check(network);
  } catch (const InputError& error) {
    fail("an accepted topology fails its check: {}", error.what());
  }
}

}  // namespace scgen::fuzz
