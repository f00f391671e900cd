#include "engine/io/sofa_writer.h"

#include "engine/io/hdf5_library.h"

namespace earfield {
namespace {

void add_hdf5_text(hid_t file, const char* name, const std::string& text) {
  const Hdf5Handle type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, text.size());
  const Hdf5Handle space(H5Screate(H5S_SCALAR));
  const Hdf5Handle attribute(H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
  H5Awrite(attribute, type, text.data());
}

void add_hdf5_table(hid_t file, const std::string& name, const SofaContents::Table& table) {
  const std::vector<hsize_t> shape(table.shape.begin(), table.shape.end());
  const Hdf5Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Hdf5Handle storage(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_obj_track_times(storage, false);  // so that equal contents give equal bytes
  if (table.packed) {
    H5Pset_chunk(storage, static_cast<int>(shape.size()), shape.data());
    H5Pset_deflate(storage, 1);
  }
  const Hdf5Handle data(H5Dcreate2(file, name.c_str(),
                                   table.packed ? H5T_NATIVE_FLOAT : H5T_NATIVE_DOUBLE, space,
                                   H5P_DEFAULT, storage, H5P_DEFAULT));
  if (!table.values.empty())
    H5Dwrite(data, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, table.values.data());
  for (const auto& [key, text] : table.attributes) add_hdf5_text(data, key.c_str(), text);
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

std::string SofaContents::image() const {
  constexpr std::size_t kGrowthBytes = 1 << 20;
  const Hdf5Library library;
  const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_fapl_core(access, kGrowthBytes, false);
  const Hdf5Handle file(H5Fcreate(Hdf5Library::kImageName, H5F_ACC_TRUNC, H5P_DEFAULT, access));
  for (const auto& [key, text] : attributes) add_hdf5_text(file, key.c_str(), text);
  for (const auto& [name, table] : tables) add_hdf5_table(file, name, table);
  H5Fflush(file, H5F_SCOPE_LOCAL);
  std::string bytes(std::max<ssize_t>(H5Fget_file_image(file, nullptr, 0), 0), '\0');
  if (H5Fget_file_image(file, bytes.data(), bytes.size()) <= 0)
    fail("cannot make a SOFA file in memory");
  return bytes;
}

}  // namespace earfield
