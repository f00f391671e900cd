#include "tests/support/sofa_writer.h"

#include <hdf5.h>

namespace earfield::test {
namespace {

void add_text(hid_t file, const char* name, const std::string& text) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, text.size());
  const hid_t space = H5Screate(H5S_SCALAR);
  const hid_t attribute = H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
  H5Awrite(attribute, type, text.data());
  for (const hid_t id : {attribute, space, type}) H5Idec_ref(id);
}

void add_table(hid_t file, const std::string& name, const SofaContents::Table& table) {
  const std::vector<hsize_t> shape(table.shape.begin(), table.shape.end());
  const hid_t space = H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr);
  const hid_t storage = H5Pcreate(H5P_DATASET_CREATE);
  if (table.packed) {
    H5Pset_chunk(storage, static_cast<int>(shape.size()), shape.data());
    H5Pset_deflate(storage, 1);
  }
  const hid_t data =
      H5Dcreate2(file, name.c_str(), table.packed ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE, space,
                 H5P_DEFAULT, storage, H5P_DEFAULT);
  if (!table.values.empty())
    H5Dwrite(data, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, table.values.data());
  for (const auto& [key, text] : table.attributes) add_text(data, key.c_str(), text);
  for (const hid_t id : {data, space, storage}) H5Idec_ref(id);
}

}  // namespace

SofaContents SofaContents::of(const SofaResponses& set, const std::string& convention,
                              const std::string& data_type) {
  const std::size_t count = set.directions.size();
  const std::size_t receivers = set.receivers();
  const ConstRows responses = set.responses.rows();
  Table positions{{count, 3}};
  for (const auto& [x, y, z] : set.directions)
    positions.values.insert(positions.values.end(), {x, y, z});
  return {{{"Conventions", "SOFA"}, {"SOFAConventions", convention}, {"DataType", data_type}},
          {{"Data.IR",
            {{count, receivers, static_cast<std::size_t>(responses.width)},
             {responses.begin(), responses.end()}}},
           {"Data.Delay", {{count, receivers}, set.delays}},
           {"Data.SamplingRate", {{1}, {set.rate}}},
           {"SourcePosition", positions}}};
}

std::string SofaContents::write(const std::string& path) const {
  const hid_t file = H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  for (const auto& [key, text] : attributes) add_text(file, key.c_str(), text);
  for (const auto& [name, table] : tables) add_table(file, name, table);
  H5Fclose(file);
  return path;
}

}  // namespace earfield::test
