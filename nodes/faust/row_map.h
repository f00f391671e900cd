#pragma once

#include "engine/graph/setup.h"
#include "engine/io/faust_program.h"

namespace earfield {

/// Which rows of a node's frames are the inputs and outputs of a Faust program.
///
/// Its inputs are the rows of each connection in turn, then the totals, then the state. Its outputs
/// are the rows of the node's output, then the next frame's state. If it takes one channel of each
/// connection, every channel has an instance, and all share a connection that has only one.
struct RowMap {
  /// Reads the program's declarations. Throws UserError if it does not fit the node's inputs.
  RowMap(const FaustProgram& program, const Setup& setup);

  /// Of a connection, the rows that an instance takes.
  ConstRows rows_for(int instance, int connection, ConstRows frame) const noexcept {
    const int count = rows_taken[connection];
    return frame.slice(count == frame.count ? 0 : instance * count, count);
  }

  int instances = 1;
  std::vector<int> rows_taken;
  /// The connections that are also given as the sum of their channels, and the rows that makes.
  std::vector<int> totals;
  int total_rows = 0;
  /// Of each instance.
  int state_rows = 0;
  int output_rows = 0;
  Stream output;
  int latency = 0;
  int warm_up = 0;
};

}  // namespace earfield
