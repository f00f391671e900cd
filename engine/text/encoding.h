#pragma once

#include <string>
#include <string_view>

namespace earfield {

/// Text as UTF-8 with '\n' line ends, whether it was saved so, with a byte-order mark, as UTF-16,
/// or with other line ends. Throws a UserError about `name` if it is binary.
std::string decode_text(std::string bytes, const std::string& name);

/// Text from the network, cut short and with a '?' for each control code, so that a terminal may
/// show it.
std::string printable(std::string_view text);

}  // namespace earfield
