#include "kilopost/output/hdf5.hpp"

#include <hdf5.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <exception>
#include <mutex>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "communicator.hpp"
#include "kilopost/output/files.hpp"
#include "kilopost/parallel/collectives.hpp"
#include "kilopost/parallel/shared_file.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

constexpr hsize_t largest_transfer = 1U << 28U;  // bytes; MPI counts in int

/// The parallel library is not thread-safe, so a file holds this lock while it is open.
std::unique_lock<std::recursive_mutex> enter_library() {
  static std::recursive_mutex mutex;
  std::unique_lock lock(mutex);
  static bool started = false;
  if (!std::exchange(started, true)) {
    H5dont_atexit();  // its clean-up crashes on a file that could not be closed
    H5open();
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  return lock;
}

/// Turns the library's negative results into exceptions that say what was being done.
struct Check {
  std::string failure;

  template <class Result>
  Result operator()(Result result) const {
    if (result >= 0) return result;
    if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG) {
      throw std::system_error(errno, std::generic_category(), failure);
    }
    std::string cause = "HDF5 gave no reason";
    const H5E_walk2_t keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) {
      if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
      return 0;
    };
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
    throw std::runtime_error(failure + ": " + cause);
  }
};

/// Owns one of the library's objects.
class Id {
 public:
  explicit Id(hid_t id) : id_(id) {}
  Id(Id&& other) noexcept : id_(other.release()) {}
  ~Id() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_;
};

hid_t type_of(const Hdf5Array& array) {
  if (array.type == Hdf5Array::Type::byte) return H5T_NATIVE_UINT8;
  return array.type == Hdf5Array::Type::int64 ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE;
}

Id space_of(const Hdf5Array& array, hsize_t rows, const Check& check) {
  const std::array<hsize_t, 2> shape = {rows, static_cast<hsize_t>(array.width)};
  return Id(check(H5Screate_simple(array.width == 1 ? 1 : 2, shape.data(), nullptr)));
}

Id file_access(const Check& check) {
  Id access(check(H5Pcreate(H5P_FILE_ACCESS)));
  // From this version of the format on, all metadata has checksums.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
  check(H5Pset_file_locking(access, false, true));  // many cluster file systems have no locks
#endif
  return access;
}

/// A scalar attribute unless `length` is given.
void annotate(hid_t object, const char* name, hid_t type, const void* values, const Check& check,
              hsize_t length = 0) {
  const Id space(
      check(length == 0 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &length, nullptr)));
  const Id attribute(check(H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT)));
  check(H5Awrite(attribute, type, values));
}

void add_contents(hid_t file, const Hdf5Contents& contents, const Check& check) {
  const Id text(check(H5Tcopy(H5T_C_S1)));
  check(H5Tset_size(text, H5T_VARIABLE));
  check(H5Tset_cset(text, H5T_CSET_UTF8));
  annotate(file, "format", H5T_NATIVE_INT64, &contents.format, check);
  std::vector<const char*> classes(contents.classes.size());
  std::ranges::transform(contents.classes, classes.begin(),
                         [](auto& name) { return name.c_str(); });
  if (!classes.empty()) annotate(file, "classes", text, classes.data(), check, classes.size());

  const Id creation(check(H5Pcreate(H5P_DATASET_CREATE)));
  check(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  check(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  check(H5Pset_obj_track_times(creation, false));
  for (const Hdf5Array& array : contents.arrays) {
    const Id dataset(
        check(H5Dcreate2(file, array.name.c_str(), type_of(array),
                         space_of(array, array.rows, check), H5P_DEFAULT, creation, H5P_DEFAULT)));
    const char* units = array.units.c_str();
    if (!array.units.empty()) annotate(dataset, "units", text, &units, check);
  }
}

/// One rank lays the file out, so that a full disk shows before any collective call.
void lay_out(const fs::path& path, const Hdf5Contents& contents, const Check& check) {
  const Id creation(check(H5Pcreate(H5P_FILE_CREATE)));
  check(H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  check(H5Pset_obj_track_times(creation, false));
  Id file(check(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, file_access(check))));
  add_contents(file, contents, check);
  check(H5Fclose(file.release()));
  reserve_space(path);
  sync_to_disk(path);  // for the other nodes to read
}

/// Calls H5Dread or H5Dwrite for whole rows, a bounded piece at a time.
template <class Call, class Byte>
void transfer(Call call, hid_t dataset, const Hdf5Array& array, hsize_t first_row,
              std::span<Byte> rows, const Check& check) {
  const auto width = static_cast<hsize_t>(array.width);
  const hsize_t row_bytes = width * H5Tget_size(type_of(array));
  const Id in_file(check(H5Dget_space(dataset)));
  while (rows.size() >= row_bytes) {
    const hsize_t count = std::min(rows.size() / row_bytes, largest_transfer / row_bytes + 1);
    const std::array<hsize_t, 2> start = {first_row, 0};
    const std::array<hsize_t, 2> shape = {count, width};
    check(
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, shape.data(), nullptr));
    check(call(dataset, type_of(array), space_of(array, count, check), in_file, H5P_DEFAULT,
               rows.data()));
    first_row += count;
    rows = rows.subspan(count * row_bytes);
  }
}

Id open_for_writing(const World& world, const fs::path& path, const MpiFileName& mpi_name,
                    const Hdf5Contents& contents, const Check& check) {
  errno = 0;
  if (world.is_root()) lay_out(path, contents, check);
  barrier(world);
  const Id access = file_access(check);
#ifdef H5_HAVE_PARALLEL
  if (world.size() > 1) {
    check(H5Pset_fapl_mpio(access, world.communicator()->handle, MPI_INFO_NULL));
  }
#endif
  return Id(check(H5Fopen(mpi_name.c_str(), H5F_ACC_RDWR, access)));
}

/// Rows and width; no rows if the dataset has neither one nor two dimensions.
std::array<hsize_t, 2> shape_of(hid_t dataset, const Check& check) {
  const Id space(check(H5Dget_space(dataset)));
  std::array<hsize_t, 2> shape = {0, 1};
  if (check(H5Sget_simple_extent_ndims(space)) <= 2) {
    check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  }
  return shape;
}

}  // namespace

bool hdf5_available() { return enter_library().owns_lock(); }

struct Hdf5Writer::File {
  File(const World& ranks, const fs::path& name, const Hdf5Contents& contents)
      : world(ranks),
        path(name),
        mpi_name(name),
        arrays(contents.arrays),
        check{"cannot write " + name.string()},
        id(open_for_writing(ranks, name, mpi_name, contents, check)) {}

  std::unique_lock<std::recursive_mutex> lock = enter_library();
  World world;
  fs::path path;
  MpiFileName mpi_name;
  std::vector<Hdf5Array> arrays;
  Check check;
  Id id;
  std::vector<Id> datasets;
};

Hdf5Writer::Hdf5Writer(const World& world, const fs::path& path, const Hdf5Contents& contents)
    : file_(std::make_unique<File>(world, path, contents)) {
  for (const Hdf5Array& array : contents.arrays) {
    file_->datasets.emplace_back(
        file_->check(H5Dopen2(file_->id, array.name.c_str(), H5P_DEFAULT)));
  }
}

Hdf5Writer::~Hdf5Writer() {
  if (file_->world.size() == 1) return;
  // Closing is collective. This rank has failed if anything is still open, and the job is ending.
  for (Id& dataset : file_->datasets) dataset.release();
  file_->id.release();
}

void Hdf5Writer::write(std::size_t array, std::int64_t first_row, std::span<const std::byte> rows) {
  transfer(H5Dwrite, file_->datasets[array], file_->arrays[array], first_row, rows, file_->check);
}

void Hdf5Writer::close() {
  barrier(file_->world);
  for (Id& dataset : file_->datasets) file_->check(H5Dclose(dataset.release()));
  file_->check(H5Fclose(file_->id.release()));
  sync_to_disk(file_->path);  // by every rank, since each node has its own cache
  barrier(file_->world);
}

struct Hdf5Reader::File {
  explicit File(const fs::path& path)
      : check{"cannot read " + path.string()},
        id(check(H5Fopen(path.c_str(), H5F_ACC_RDONLY, file_access(check)))) {}

  [[nodiscard]] Id open(const std::string& name) const {
    return Id(check(H5Dopen2(id, name.c_str(), H5P_DEFAULT)));
  }

  std::unique_lock<std::recursive_mutex> lock = enter_library();
  Check check;
  Id id;
};

Hdf5Reader::Hdf5Reader(const fs::path& path) : file_(std::make_unique<File>(path)) {}

Hdf5Reader::~Hdf5Reader() = default;

std::int64_t Hdf5Reader::format() const {
  const Check& check = file_->check;
  const Id attribute(check(H5Aopen(file_->id, "format", H5P_DEFAULT)));
  std::int64_t format = 0;
  if (H5Sget_simple_extent_npoints(Id(check(H5Aget_space(attribute)))) == 1) {
    check(H5Aread(attribute, H5T_NATIVE_INT64, &format));
  }
  return format;
}

std::int64_t Hdf5Reader::rows(const std::string& name) const {
  return static_cast<std::int64_t>(shape_of(file_->open(name), file_->check)[0]);
}

void Hdf5Reader::read(const Hdf5Array& array, std::int64_t first_row,
                      std::span<std::byte> rows) const {
  const Id dataset = file_->open(array.name);
  const auto [found_rows, found_width] = shape_of(dataset, file_->check);
  if (std::cmp_not_equal(found_rows, array.rows) || std::cmp_not_equal(found_width, array.width)) {
    throw std::runtime_error(file_->check.failure + ": " + array.name + " has the wrong size");
  }
  transfer(H5Dread, dataset, array, first_row, rows, file_->check);
}

}  // namespace kilopost
