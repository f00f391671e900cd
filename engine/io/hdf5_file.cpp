#include "engine/io/hdf5_file.h"

#include <fstream>
#include <numeric>

#include "engine/io/hdf5_library.h"
#include "engine/text/user_error.h"

namespace earfield {

Hdf5File::Hdf5File(const File& file) : library_(std::make_unique<Hdf5Library>()) {
  const std::string* image = file.in_memory();
  if (image == nullptr && !std::ifstream(file.path()))
    fail("{}", std::generic_category().message(errno));
  const Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(access, false, true);
  if (image == nullptr) {
    file_ = H5Fopen(file.path().c_str(), H5F_ACC_RDONLY, access);
    // If the host has it open with other options, as h5py would, it opens only as a copy in memory.
    if (file_ < 0 && H5Fis_hdf5(file.path().c_str()) > 0) {
      H5Pset_fapl_core(access, 1, false);
      file_ = H5Fopen(file.path().c_str(), H5F_ACC_RDONLY, access);
    }
  } else {
    H5Pset_fapl_core(access, 1, false);
    H5Pset_file_image(access, const_cast<char*>(image->data()), image->size());  // it is copied
    file_ = H5Fopen(Hdf5Library::kImageName, H5F_ACC_RDONLY, access);
  }
  if (file_ >= 0) return;
  if (image != nullptr ? image->starts_with("\x89HDF") : H5Fis_hdf5(file.path().c_str()) > 0)
    fail("it is cut short, or damaged");
  fail("it is not a SOFA file");
}

Hdf5File::~Hdf5File() { H5Fclose(file_); }

bool Hdf5File::holds(const std::string& name) const {
  H5L_info_t link;
  return H5Lget_info(file_, name.c_str(), &link, H5P_DEFAULT) >= 0 && link.type == H5L_TYPE_HARD;
}

std::vector<std::size_t> Hdf5File::shape(const std::string& name) const {
  if (!holds(name)) return {};
  const Hdf5Handle space(H5Dget_space(Hdf5Handle(H5Dopen2(file_, name.c_str(), H5P_DEFAULT))));
  std::vector<hsize_t> lengths(std::max(0, H5Sget_simple_extent_ndims(space)));
  H5Sget_simple_extent_dims(space, lengths.data(), nullptr);
  return {lengths.begin(), lengths.end()};
}

Hdf5File::Variable Hdf5File::variable(const std::string& name, double most_values) const {
  if (!holds(name)) return {};
  const Hdf5Handle data(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  const Hdf5Handle storage(H5Dget_create_plist(data));
  if (H5Pget_external_count(storage) > 0 || H5Pget_layout(storage) == H5D_VIRTUAL)
    fail("its {} is kept in another file", name);
  const Hdf5Handle space(H5Dget_space(data));
  const std::vector<std::size_t> shape = this->shape(name);
  double count = H5Sget_simple_extent_type(space) == H5S_NULL ? 0 : 1;
  for (const std::size_t length : shape) count *= static_cast<double>(length);
  if (count > most_values)
    fail("its {} has {:.0f} values, and the limit is {:.0f}", name, count, most_values);
  // A whole chunk is unpacked, however little of it is used.
  std::vector<hsize_t> chunk(shape.size(), 1);
  if (H5Pget_layout(storage) == H5D_CHUNKED)
    H5Pget_chunk(storage, static_cast<int>(chunk.size()), chunk.data());
  if (const double most = std::max(most_values, 0x1p24);
      std::accumulate(chunk.begin(), chunk.end(), 1.0, [](double size, hsize_t length) {
        return size * static_cast<double>(length);
      }) > most)
    fail("its {} is stored in chunks of more than {:.0f} values, which is the limit", name, most);
  Variable variable{shape, std::vector<float>(static_cast<std::size_t>(count))};
  if (count > 0 &&
      H5Dread(data, H5T_NATIVE_FLOAT, H5S_ALL, H5S_ALL, H5P_DEFAULT, variable.values.data()) < 0)
    fail("its {} is damaged, or does not hold numbers", name);
  if (!std::ranges::all_of(variable.values, [](float x) { return std::abs(x) <= 1e9; }))
    fail("its {} holds values that are not finite", name);
  return variable;
}

std::string Hdf5File::attribute(const std::string& name, const std::string& owner) const {
  constexpr std::size_t kLongest = 4096;
  if (owner != "." && !holds(owner)) return "";
  const Hdf5Handle found(
      H5Aopen_by_name(file_, owner.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  const Hdf5Handle type(H5Aget_type(found));
  if (H5Tget_class(type) != H5T_STRING ||
      H5Sget_simple_extent_npoints(Hdf5Handle(H5Aget_space(found))) != 1)
    return "";
  std::string text;
  if (H5Tis_variable_str(type) > 0) {
    char* held = nullptr;
    if (H5Aread(found, type, static_cast<void*>(&held)) >= 0 && held != nullptr) text = held;
    H5free_memory(held);
  } else if (H5Tget_size(type) <= kLongest) {
    text.resize(H5Tget_size(type));
    H5Aread(found, type, text.data());
  }
  return std::string(trimmed(text.substr(0, text.find('\0'))));
}

}  // namespace earfield
