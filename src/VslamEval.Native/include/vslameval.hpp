// The C++17 header wraps the C library, with owners for its handles and exceptions for its errors. Everything is in
// the namespace `vslameval`. The structs and the conventions are those of `vslameval.h`.
#ifndef VSLAMEVAL_HPP
#define VSLAMEVAL_HPP

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "vslameval.h"

namespace vslameval {

/// The calibration: `width`, `height`, `fx`, `fy`, `cx`, `cy`, `baseline`, the lens and the timing.
using Camera = vslameval_camera;

/// A feature of a replayed log: its `id`, and its pixel `u`, `v`.
using Feature = vslameval_feature;

/// A world-from-camera pose: the position `x`, `y`, `z`, and the Hamilton quaternion `qw`, `qx`, `qy`, `qz`.
using Pose = vslameval_pose;

/// Whether a frame's images have one byte a pixel, or three in the order red, green, blue.
enum class PixelFormat { Grey = VSLAMEVAL_GREY, Rgb = VSLAMEVAL_RGB };

/// Whether a log's lengths are in metres. The default is metric for a sequence with a stereo camera or with depth, and
/// unknown for any other.
enum class Scale {
    Default = VSLAMEVAL_SCALE_DEFAULT,
    Metric = VSLAMEVAL_SCALE_METRIC,
    Unknown = VSLAMEVAL_SCALE_UNKNOWN
};

/// The exception of a failed call. `what()` names the cause, and the call has changed nothing.
class Error : public std::runtime_error {
public:
    /// Takes its message from the last error of this thread.
    explicit Error(int status) : std::runtime_error(vslameval_last_error()), status_(status) {}

    /// Returns the negative status, such as `VSLAMEVAL_BAD_INPUT`.
    int status() const noexcept { return status_; }

private:
    int status_;
};

namespace detail {

inline int check(int status) {
    if (status < 0) {
        throw Error(status);
    }
    return status;
}

/// The C functions take a null path for the one that `vslameval run` has set.
inline const char *orNull(const std::string &text) {
    return text.empty() ? nullptr : text.c_str();
}

template <typename T, int (*Close)(T *)>
struct Closer {
    void operator()(T *handle) const noexcept { Close(handle); }
};

/// Owns a handle of the C library, and closes it with the given function.
template <typename T, int (*Close)(T *)>
using Handle = std::unique_ptr<T, Closer<T, Close>>;

}  // namespace detail

/// Makes a pose from the 3x4 matrix `[R t]` by rows. The first twelve numbers of a 4x4 matrix will do. Note that Eigen
/// stores by columns unless it is told otherwise.
inline Pose poseFromMatrix(const double *rows) {
    Pose pose{};
    detail::check(vslameval_pose_from_matrix(rows, &pose));
    return pose;
}

/// The images of one instant. It owns their pixels: copy them to keep them longer.
class Frame {
public:
    /// Takes over a frame of the C library. A program usually gets its frames from `SequenceReader`.
    explicit Frame(vslameval_frame *handle) : handle_(handle) {
        detail::check(vslameval_frame_get(handle, &info_));
        detail::check(vslameval_frame_oracle(handle, &oracle_));
    }

    /// Returns the frame's number in the sequence, which `LogWriter::beginFrame` takes.
    int index() const { return info_.index; }

    /// Returns the frame's exact time.
    std::int64_t nanoseconds() const { return info_.nanoseconds; }

    /// Returns the frame's time in seconds.
    double seconds() const { return static_cast<double>(info_.nanoseconds) / 1e9; }

    /// Returns the width of one camera's image in pixels.
    int width() const { return info_.width; }

    /// Returns the height of an image in pixels.
    int height() const { return info_.height; }

    /// Returns 1 for grey images, and 3 for RGB.
    int channels() const { return info_.channels; }

    /// Returns the left image, or the only one, by rows from the top and without padding.
    const std::uint8_t *left() const { return info_.left; }

    /// Returns the right image, or null for a monocular camera.
    const std::uint8_t *right() const { return info_.right; }

    /// Returns the left image's z-depth in metres, with 0 where it is unknown, or null if there is none.
    const float *depth() const {
        const float *metres = nullptr;
        detail::check(vslameval_frame_depth(handle_.get(), &metres));
        return metres;
    }

    /// Returns the features that a replayed log initialised in this frame.
    std::vector<Feature> features() const { return {info_.features, info_.features + info_.feature_count}; }

    /// With an oracle, returns the surface normal of each of those features, in the left camera's frame.
    std::vector<vslameval_normal> trueNormals() const {
        return {oracle_.normals, oracle_.normals + oracle_.normal_count};
    }

    /// With an oracle, returns the true pixel of each feature that the replayed log initialised or measured here.
    std::vector<vslameval_measurement> idealMeasurements() const {
        return {oracle_.measurements, oracle_.measurements + oracle_.measurement_count};
    }

private:
    detail::Handle<vslameval_frame, vslameval_frame_close> handle_;
    vslameval_frame_info info_{};
    vslameval_oracle_info oracle_{};
};

/// Stands in for a camera driver, and hands out the parameters of the experiment.
class SequenceReader {
public:
    /// Opens an experiment file or a sequence's folder. Without a path, it opens the experiment that `vslameval run`
    /// passes.
    explicit SequenceReader(const std::string &path = {}, PixelFormat format = PixelFormat::Grey) {
        vslameval_reader *opened = nullptr;
        detail::check(vslameval_reader_open(detail::orNull(path), static_cast<int>(format), &opened));
        handle_.reset(opened);
        detail::check(vslameval_reader_info(opened, &info_));
        detail::check(vslameval_reader_oracle(opened, &oracle_));
    }

    /// Returns the calibration.
    const Camera &camera() const { return info_.camera; }

    /// Returns the index of the first frame. It is 0, unless only a later part of the sequence was rendered.
    int firstFrame() const { return info_.first_frame; }

    /// Returns the number of frames.
    int frameCount() const { return info_.frame_count; }

    /// Tells whether the system should initialise `Frame::features()` instead of choosing its own.
    bool replaysFeatures() const { return info_.replays_features != 0; }

    /// Tells whether the frames have depth images.
    bool hasDepth() const { return info_.has_depth != 0; }

    /// Returns the sum of the `VSLAMEVAL_ORACLE_` values that the experiment asks for.
    int oracle() const { return oracle_; }

    /// Returns the handle for calls of the C library. The reader still owns it.
    vslameval_reader *handle() const { return handle_.get(); }

    /// Returns the next frame, which was decoded ahead in the background, or nothing at the end.
    std::optional<Frame> next() {
        vslameval_frame *frame = nullptr;
        const int status = detail::check(vslameval_reader_next(handle(), &frame));
        if (status == VSLAMEVAL_END) {
            return std::nullopt;
        }
        return Frame(frame);
    }

    /// Returns any frame. A frame has the same noise whenever it is read.
    Frame read(int index) const {
        vslameval_frame *frame = nullptr;
        detail::check(vslameval_reader_read(handle(), index, &frame));
        return Frame(frame);
    }

    /// Returns a parameter of the experiment as text, or the fallback if it is not set.
    std::string getString(const std::string &name, const std::string &fallback) const {
        return get(vslameval_parameter_string, name, fallback.c_str());
    }

    /// Returns a parameter as a number, or the fallback if it is not set.
    double getDouble(const std::string &name, double fallback) const {
        return get(vslameval_parameter_double, name, fallback);
    }

    /// Returns a parameter as an integer, or the fallback if it is not set.
    int getInt(const std::string &name, std::int32_t fallback) const {
        return get(vslameval_parameter_int, name, fallback);
    }

    /// Returns a parameter as true or false, or the fallback if it is not set.
    bool getBool(const std::string &name, bool fallback) const {
        return get(vslameval_parameter_bool, name, std::int32_t{fallback}) != 0;
    }

    /// Throws if the experiment sets a parameter that has not been asked for, which catches misspelt names.
    void rejectUnusedParameters() const { detail::check(vslameval_parameters_reject_unused(handle())); }

private:
    template <typename T>
    T get(int (*getter)(vslameval_reader *, const char *, T, T *), const std::string &name, T fallback) const {
        T value{};
        detail::check(getter(handle(), name.c_str(), fallback, &value));
        return value;
    }

    detail::Handle<vslameval_reader, vslameval_reader_close> handle_;
    vslameval_sequence_info info_{};
    std::int32_t oracle_ = 0;
};

/// Writes what a system did, a frame at a time. Every call between `beginFrame` and `endFrame` is optional.
class LogWriter {
public:
    /// Starts a log, which replaces an earlier one in the folder. An empty folder means the one that `vslameval run`
    /// passes. `system` is the name in reports.
    LogWriter(const std::string &folder, const std::string &system, const SequenceReader &reader,
              Scale scale = Scale::Default) {
        vslameval_log *created = nullptr;
        detail::check(vslameval_log_create(detail::orNull(folder), system.c_str(), reader.handle(),
                                           static_cast<int>(scale), &created));
        handle_.reset(created);
    }

    /// Opens a frame and starts its clock. Frames are logged in rising order. One that is skipped, or gets no pose,
    /// counts as lost.
    void beginFrame(int index) { call(vslameval_log_begin_frame, index); }

    /// Logs the left camera's pose in the system's own world frame. The covariance is by rows. It is that of the d in
    /// `truth = pose * Exp(d)`, which holds the translation and then the rotation in radians.
    void logPose(const Pose &worldFromCamera) { call(vslameval_log_pose, &worldFromCamera, nullptr); }
    void logPose(const Pose &worldFromCamera, const std::array<double, 36> &covariance) {
        call(vslameval_log_pose, &worldFromCamera, covariance.data());
    }

    /// Logs a new feature at a pixel of the left image. The surface point that is seen there becomes its truth. No
    /// other feature of the log may have its id, not even a removed one.
    void logFeature(std::int64_t id, double u, double v) { call(vslameval_log_feature, id, u, v); }

    /// Logs where a feature was found in this frame's left image. `uRight` is its column in the right image.
    void logMeasurement(std::int64_t id, double u, double v) { call(vslameval_log_measurement, id, u, v, nullptr); }
    void logMeasurement(std::int64_t id, double u, double v, double uRight) {
        call(vslameval_log_measurement, id, u, v, &uRight);
    }

    /// Logs the estimate of a feature's position in the system's world frame. The covariance is by rows.
    void logLandmark(std::int64_t id, double x, double y, double z) {
        call(vslameval_log_landmark, id, x, y, z, nullptr);
    }
    void logLandmark(std::int64_t id, double x, double y, double z, const std::array<double, 9> &covariance) {
        call(vslameval_log_landmark, id, x, y, z, covariance.data());
    }

    /// Logs a landmark whose depth may still be infinite, by its direction in the world frame from the camera that
    /// first saw it. It is counted, and not scored.
    void logUnbounded(std::int64_t id, double x, double y, double z) { call(vslameval_log_unbounded, id, x, y, z); }

    /// Logs that a feature has left the map. It cannot be measured again.
    void logRemoved(std::int64_t id) { call(vslameval_log_removed, id); }

    /// Logs a number of the system's own, which the report plots over time.
    void logValue(const std::string &name, double number) { call(vslameval_log_value, name.c_str(), number); }

    /// Says that tracking starts over in a new world frame. Call it before logging the frame's pose and landmarks.
    void startNewMap() { call(vslameval_log_start_new_map); }

    /// Writes the open frame to disk. Its processing time is that since `beginFrame`, unless you pass your own.
    void endFrame() { call(vslameval_log_end_frame, nullptr); }
    void endFrame(double seconds) { call(vslameval_log_end_frame, &seconds); }

    /// Logs a frame's pose from a last optimisation, after the last frame has ended. A map of -1 means the one in which
    /// the frame was tracked.
    void logFinalPose(int frame, const Pose &worldFromCamera, int map = -1) {
        call(vslameval_log_final_pose, frame, &worldFromCamera, map);
    }

    /// Logs a landmark from a last optimisation. The final landmarks, if there are any, are the whole of the last map.
    void logFinalLandmark(std::int64_t id, double x, double y, double z) {
        call(vslameval_log_final_landmark, id, x, y, z, nullptr);
    }

    /// Ends the log. The destructor does so too, but cannot report a full disk.
    void close() { detail::check(vslameval_log_close(handle_.release())); }

private:
    template <typename Function, typename... Arguments>
    void call(Function function, Arguments... arguments) {
        detail::check(function(handle_.get(), arguments...));
    }

    detail::Handle<vslameval_log, vslameval_log_close> handle_;
};

}  // namespace vslameval

#endif
