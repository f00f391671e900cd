// Pose logs, as Earfield writes them and as trackers and sensor loggers export them.

#include <algorithm>

#include "engine/io/motion_file.h"

namespace earfield {
namespace {

/// Each stem with `axis` after it, bare and then after each word for whose it is.
Names pose_spellings(const Names& stems, const std::string& axis) {
  Names spellings;
  for (const std::string owner : {"", "head", "hmd", "headset", "centereye", "camera", "motion",
                                  "attitude", "pose", "fieldpose", "field", "transform", "local"}) {
    for (const std::string& stem : stems) {
      if (!(owner + stem).empty()) spellings.push_back(fmt::format("{}{}{}", owner, stem, axis));
    }
  }
  return spellings;
}

/// In the order of a table with no header.
std::vector<Column> pose_columns() {
  std::vector<Column> columns{time_column()};
  for (const std::string angle : {"yaw", "pitch", "roll"}) {
    Names spellings = pose_spellings({"", "euler", "rot", "rotation", "orientation"}, angle);
    spellings.insert(spellings.end(), {angle + "angle", "mapped" + angle});
    columns.push_back({angle, Measure::angle, spellings});
  }
  for (const std::string axis : {"x", "y", "z"}) {
    Names spellings = pose_spellings({"pos", "position", "p", "t", "translation"}, axis);
    spellings.insert(spellings.end(), {axis + "pos", axis + "position", "head" + axis,
                                       "prsr" + axis, "mappedt" + axis});
    columns.push_back({axis, Measure::length, spellings});
  }
  // Without a w, Unity's rotations are angles about the axes.
  for (const std::string axis : {"w", "x", "y", "z"}) {
    Names spellings =
        pose_spellings({"q", "quat", "quaternion", "orientation", "rot", "rotq", "rotation"}, axis);
    spellings.insert(spellings.end(), {fmt::format("q{}", columns.size() - 7), "attitude" + axis,
                                       "qrs" + axis, axis + "rot"});
    if (axis != "w")
      std::ranges::copy(pose_spellings({"euler", "eulerangles"}, axis),
                        std::back_inserter(spellings));
    columns.push_back({"q" + axis, Measure::angle, spellings, true});
  }
  columns.insert(columns.end(),
                 {{"w"},
                  time_step_column(),
                  {"tracked", Measure::none, {"istracked", "valid", "isvalid"}, true}});
  return columns;
}

bool mentions_any(const std::string& text, const Names& words) {
  return std::ranges::any_of(
      words, [&](const std::string& word) { return text.find(word) != std::string::npos; });
}

bool has_unitys_rotation(const Table& table) {
  return mentions_any(table.spelling("qx"), {"rot", "euler"});
}

struct PoseLogger {
  std::string name;
  LogAxes axes;
  /// Of its yaw, pitch and roll, to give ours.
  YawPitchRoll signs{1, 1, 1};
  bool radians = false;
  /// In centimetres from the seat.
  bool relative = false;

  static PoseLogger of(const Table& table) {
    const auto heads_any = [&](const Names& words) {
      return std::ranges::any_of(table.header(), [&](const std::string& heading) {
        return mentions_any(heading_key(heading), words);
      });
    };
    if (heads_any({"mappedyaw"}))
      return {"opentrack", LogAxes::parse("-z,x,y"), {-1, 1, -1}, false, true};
    if (heads_any({"secondselapsed", "attitudeyaw", "attitudequaternion", "attitudew", "motionyaw",
                   "motionquaternion", "useracceleration", "rotationratex"}))
      return {"a phone", LogAxes::parse("y,-x,z"), {1, 1, 1}, true};
    if (has_unitys_rotation(table) || heads_any({"ovrtimestamp", "unitytime"}))
      return {"Unity", LogAxes::parse("z,-x,y")};
    return {};
  }
};

class PoseLogReader {
 public:
  PoseLogReader(const File& file, const Warn& warn, const PoseLogOptions& options)
      : name_(file.name()),
        warn_(warn),
        options_(options),
        table_(Table::text_of(file), pose_columns(), options.columns),
        logger_(PoseLogger::of(table_)),
        axes_(options.axes.value_or(logger_.axes)) {
    try {
      name_unheaded_columns();
      choose_columns();
    } catch (const UserError& error) {
      fail("{}{}", error.what(),
           options.from_flags
               ? "; or name them with --pose-columns, in the form time=COLUMN,yaw=COLUMN, with a "
                 "minus before an angle that runs clockwise"
               : "");
    }
    tell_assumptions();
  }

  PoseLog read() {
    const std::vector<LogTime> times = read_log_rows(table_, name_, options_.timing, warn_,
                                                     [this] { rows_.push_back(read_row()); });
    const double scale = angle_scale();
    const Pose first = pose_of(rows_[times[0].row], scale);
    const Rotation turn = Rotation::about(kUp, -first.orientation.angles().yaw);
    PoseLog log;
    for (const auto [row, seconds] : times) {
      Pose pose = pose_of(rows_[row], scale);
      if (options_.recentre) pose.orientation = turn * pose.orientation;
      if (options_.recentre && pose.position && first.position)
        pose.position = options_.seat + turn * (*pose.position - *first.position);
      log.add(seconds, pose);
    }
    return log;
  }

 private:
  enum class Turns { none, angles, quaternion, about_axes };

  struct Row {
    /// Yaw, pitch and roll, or the angles about x, y and z.
    Vec3 angles;
    Rotation quaternion;
    std::optional<Vec3> position;
  };

  bool has_all(const std::string& prefix) const {
    return table_.has(prefix + "x") && table_.has(prefix + "y") && table_.has(prefix + "z");
  }
  bool is_chosen(const char* column) const {
    return table_.has(column) && table_.spelling(column).empty();
  }
  /// Whether it is there under Earfield's own name, or was chosen.
  bool has_plain(const char* column) const {
    return table_.spelling(column) == column || is_chosen(column);
  }
  Vec3 vector(const std::string& prefix) const {
    return {table_.number(prefix + "x"), table_.number(prefix + "y"), table_.number(prefix + "z")};
  }

  void name_unheaded_columns() {
    constexpr std::size_t kTumWidth = 8;
    constexpr std::size_t kWidest = 11;
    table_.require({});
    if (table_.has_header() || !options_.columns.empty()) return;
    if (table_.width() > kWidest) table_.refuse("add a header that names the columns");
    Names columns = names_of(pose_columns());
    if (table_.width() == kTumWidth) columns = {"time", "x", "y", "z", "qx", "qy", "qz", "qw"};
    columns.resize(table_.width());
    table_.name_columns(columns);
    unheaded_ = joined(columns, ",");
    if (table_.width() == 5 || table_.width() == 6 || table_.width() == 9 || table_.width() == 10)
      table_.refuse(fmt::format("{} columns could be many things; add a header that names them",
                                table_.width()));
  }

  void choose_columns() {
    const bool any_angle = table_.has("yaw") || table_.has("pitch") || table_.has("roll");
    const bool angles_first = is_chosen("yaw") ? !is_chosen("qw")
                                               : has_plain("yaw") && !has_plain("qw") &&
                                                     !has_plain("qx") && !logger_.radians;
    // Beside a bare `w`, the columns x, y and z belong to the quaternion.
    prefix_ = table_.has("w") && !is_chosen("qw") ? "" : "q";
    if (table_.has("w") ? !is_chosen("yaw")
                        : !angles_first && (table_.has("qw") || has_plain("qx"))) {
      table_.require({prefix_ + "w", prefix_ + "x", prefix_ + "y", prefix_ + "z"});
      turns_ = Turns::quaternion;
    } else if (any_angle) {
      turns_ = Turns::angles;
    } else if (has_all("q") && has_unitys_rotation(table_)) {
      turns_ = Turns::about_axes;
    }
    placed_ =
        !prefix_.empty() && (has_plain("x") || has_plain("y") || has_plain("z") || has_all(""));
    if (turns_ == Turns::none || (turns_ == Turns::angles && !table_.has("yaw")))
      refuse_lost_turns();
    if (placed_) table_.require({"x", "y", "z"});
    if (turns_ == Turns::none && !placed_) table_.require({"yaw"});
  }

  /// A head that only walks, or only nods, is believed unless there is a sign of more.
  void refuse_lost_turns() const {
    // Whoever names the position's columns, or the other angles', has seen the rest.
    if (is_chosen("x") || is_chosen("pitch") || is_chosen("roll")) return;
    const Names hints{"rot", "quat",  "ang", "head", "azi",   "yaw", "euler", "orient", "att",
                      "pan", "theta", "phi", "psi",  "alpha", "deg", "rad",   "dir"};
    Names suspects = table_.ignored();
    std::erase_if(suspects, [&](const std::string& heading) {
      return !mentions_any(lower_case(heading), hints);
    });
    if (suspects.empty() && turns_ == Turns::none && (table_.ignored().size() >= 3 || !placed_))
      suspects = table_.ignored();
    if (table_.has("qx") || table_.has("qy") || table_.has("qz"))
      table_.require({"qw", "qx", "qy", "qz"});
    if (!suspects.empty())
      table_.refuse(
          fmt::format("the head would never turn, since these columns are not known: {}; head them "
                      "yaw, pitch and roll, or qw, qx, qy and qz",
                      joined(suspects, ", ")));
    if (logger_.radians)
      table_.refuse(
          "this sensor's log has no orientation; take Orientation.csv or Headphone.csv, or head "
          "the columns yaw, pitch and roll");
  }

  void tell_assumptions() const {
    if (logger_.name.empty() && !is_chosen("yaw") && !is_chosen("qw"))
      table_.warn_of_ignored(warn_);
    if (!unheaded_.empty())
      warn_(fmt::format("{} has no header, so its columns are taken as {}", name_, unheaded_));
    const bool has_axes = turns_ == Turns::quaternion || turns_ == Turns::about_axes || placed_;
    if (options_.axes && *options_.axes != LogAxes() && !has_axes)
      warn_(fmt::format("{} has only angles, which the choice of axes does not change", name_));
    if (!options_.axes && has_axes && logger_.name == "Unity")
      warn_(fmt::format("{} is taken to be in Unity's axes{}", name_,
                        options_.from_flags
                            ? ", --pose-axes z,-x,y; those of OpenXR and WebXR are -z,-x,y"
                            : ""));
  }

  Row read_row() const {
    if (const std::string tracked =
            table_.is_blank("tracked") ? "" : lower_case(table_.text("tracked"));
        tracked == "false" || parse_number(tracked) == 0)
      table_.refuse("tracking is lost");
    Row row;
    if (turns_ == Turns::angles)
      row.angles = {table_.number("yaw"), table_.number("pitch"), table_.number("roll")};
    if (turns_ == Turns::about_axes) row.angles = vector("q");
    if (turns_ == Turns::quaternion) {
      row.quaternion = {table_.number(prefix_ + "w"), vector(prefix_)};
      if (std::abs(row.quaternion.length() - 1) > 0.1)
        table_.refuse(
            fmt::format("the quaternion's length is {:.3g}, not 1", row.quaternion.length()));
    }
    const auto is_given = [&](const char* axis) {
      return !table_.is_blank(axis) && lower_case(table_.text(axis)) != "nan";
    };
    if (placed_ && (is_given("x") || is_given("y") || is_given("z"))) row.position = vector("");
    return row;
  }

  /// Degrees in a unit of the rows' angles.
  double angle_scale() const {
    constexpr double kFullTurnInRadians = 6.3;
    double widest = 0;
    for (const Row& row : rows_)
      widest = std::max(
          {widest, std::abs(row.angles.x), std::abs(row.angles.y), std::abs(row.angles.z)});
    const bool has_unit = turns_ == Turns::angles
                              ? table_.has_unit("yaw") || table_.has_unit("pitch")
                              : table_.has_unit("qy");
    if (widest == 0 || widest > kFullTurnInRadians || has_unit || logger_.relative) return 1;
    if (logger_.radians) return *unit_size(Measure::angle, "rad");
    warn_(
        fmt::format("{}: no angle exceeds {:.2g} degrees; if those are radians, put '(rad)' after "
                    "each one's heading, as in 'yaw (rad)'",
                    name_, widest));
    return 1;
  }

  Pose pose_of(const Row& row, double angle_scale) const {
    const auto [first, second, third] = angle_scale * row.angles;
    const auto sign = [&](const char* column, double own) { return is_chosen(column) ? 1 : own; };
    Pose pose;
    if (turns_ == Turns::angles)
      pose.orientation = Rotation::from({sign("yaw", logger_.signs.yaw) * first,
                                         sign("pitch", logger_.signs.pitch) * second,
                                         sign("roll", logger_.signs.roll) * third});
    if (turns_ == Turns::quaternion) pose.orientation = axes_.ours(row.quaternion.normalised());
    // Unity turns about z, then x, then y.
    if (turns_ == Turns::about_axes)
      pose.orientation =
          axes_.ours(Rotation::about({0, 1, 0}, second) * Rotation::about({1, 0, 0}, first) *
                     Rotation::about({0, 0, 1}, third));
    if (!row.position) return pose;
    const Vec3 position = axes_.ours(*row.position);
    pose.position =
        logger_.relative ? options_.seat + (table_.has_unit("x") ? 1 : 0.01) * position : position;
    return pose;
  }

  std::string name_;
  const Warn& warn_;
  const PoseLogOptions& options_;
  Table table_;
  PoseLogger logger_;
  LogAxes axes_;
  /// The columns that a table with no header is given.
  std::string unheaded_;
  Turns turns_ = Turns::none;
  std::string prefix_;
  bool placed_ = false;
  std::vector<Row> rows_;
};

}  // namespace

PoseLog read_poses(const File& file, const Warn& warn, const PoseLogOptions& options) {
  return PoseLogReader(file, warn, options).read();
}

}  // namespace earfield
