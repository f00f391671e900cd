#include "hrtf/sofa.h"

namespace earfield {

std::filesystem::path default_sofa() { return EARFIELD_DEFAULT_SOFA; }

}  // namespace earfield
