#pragma once

#include "tools/cli/publish/transport_packer.h"
#include "tools/cli/verb.h"

namespace earfield {

/// What goes to listeners' browsers, from `publish` or from `live`.
struct TransportOptions {
  int ambix_order = 0;
  int kilobits = TransportPacker::kUsualKilobits;

  std::vector<Option> options() {
    return {{.names = "--ambix",
             .target = &ambix_order,
             .value_name = "ORDER",
             .help = "Sends browsers AmbiX, in place of sources or virtual loudspeakers",
             .least = 1,
             .most = TransportFormat::kHighestAmbixOrder},
            {.names = "--bit-rate",
             .target = &kilobits,
             .value_name = "KBIT",
             .help = "The most that a browser's sound takes each second (1500)",
             .least = 24,
             .most = 12000}};
  }
  bool operator==(const TransportOptions&) const = default;
};

}  // namespace earfield
