#include "hrtf/sofa.h"

#include "engine/io/hesuvi_file.h"

namespace earfield {

std::filesystem::path default_sofa() { return EARFIELD_DEFAULT_SOFA; }

HeadResponses read_head(const File& file) {
  const bool is_sound = has_extension(file.path(), ".wav") || has_extension(file.path(), ".flac");
  return is_sound ? read_hesuvi(file) : read_sofa_head(file);
}

}  // namespace earfield
