// VslamEval for C++17: the calls of vslameval.h, which documents them, with owners for handles and exceptions for
// errors.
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

using Camera = vslameval_camera;
using Feature = vslameval_feature;
using Pose = vslameval_pose;

enum class PixelFormat { Grey = VSLAMEVAL_GREY, Rgb = VSLAMEVAL_RGB };
enum class Scale {
    Default = VSLAMEVAL_SCALE_DEFAULT,
    Metric = VSLAMEVAL_SCALE_METRIC,
    Unknown = VSLAMEVAL_SCALE_UNKNOWN
};

/// A failed call, with the message and the negative status of vslameval.h.
class Error : public std::runtime_error {
public:
    explicit Error(int status) : std::runtime_error(vslameval_last_error()), status_(status) {}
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

/// Makes a pose from the 3x4 matrix [R t] by rows. Eigen stores by columns unless it is told otherwise.
inline Pose poseFromMatrix(const double *rows) {
    Pose pose{};
    detail::check(vslameval_pose_from_matrix(rows, &pose));
    return pose;
}

/// The images of one instant. It owns their pixels: copy them to keep them longer.
class Frame {
public:
    explicit Frame(vslameval_frame *handle) : handle_(handle) {
        detail::check(vslameval_frame_get(handle, &info_));
        detail::check(vslameval_frame_oracle(handle, &oracle_));
    }

    int index() const { return info_.index; }
    std::int64_t nanoseconds() const { return info_.nanoseconds; }
    double seconds() const { return static_cast<double>(info_.nanoseconds) / 1e9; }
    int width() const { return info_.width; }
    int height() const { return info_.height; }
    int channels() const { return info_.channels; }
    const std::uint8_t *left() const { return info_.left; }
    /// Null for a monocular camera.
    const std::uint8_t *right() const { return info_.right; }
    /// The left image's z-depth in metres, or null if the sequence has none.
    const float *depth() const {
        const float *metres = nullptr;
        detail::check(vslameval_frame_depth(handle_.get(), &metres));
        return metres;
    }
    /// The features that a replayed log initialised in this frame.
    std::vector<Feature> features() const { return {info_.features, info_.features + info_.feature_count}; }
    std::vector<vslameval_normal> trueNormals() const {
        return {oracle_.normals, oracle_.normals + oracle_.normal_count};
    }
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
    /// With no path, it opens the experiment that `vslameval run` started us on.
    explicit SequenceReader(const std::string &path = {}, PixelFormat format = PixelFormat::Grey) {
        vslameval_reader *opened = nullptr;
        detail::check(vslameval_reader_open(detail::orNull(path), static_cast<int>(format), &opened));
        handle_.reset(opened);
        detail::check(vslameval_reader_info(opened, &info_));
        detail::check(vslameval_reader_oracle(opened, &oracle_));
    }

    const Camera &camera() const { return info_.camera; }
    int firstFrame() const { return info_.first_frame; }
    int frameCount() const { return info_.frame_count; }
    bool replaysFeatures() const { return info_.replays_features != 0; }
    bool hasDepth() const { return info_.has_depth != 0; }
    int oracle() const { return oracle_; }
    vslameval_reader *handle() const { return handle_.get(); }

    /// The next frame, or nothing at the end.
    std::optional<Frame> next() {
        vslameval_frame *frame = nullptr;
        const int status = detail::check(vslameval_reader_next(handle(), &frame));
        if (status == VSLAMEVAL_END) {
            return std::nullopt;
        }
        return Frame(frame);
    }

    /// Any frame, with the same noise whenever it is read.
    Frame read(int index) const {
        vslameval_frame *frame = nullptr;
        detail::check(vslameval_reader_read(handle(), index, &frame));
        return Frame(frame);
    }

    std::string getString(const std::string &name, const std::string &fallback) const {
        return get(vslameval_parameter_string, name, fallback.c_str());
    }
    double getDouble(const std::string &name, double fallback) const {
        return get(vslameval_parameter_double, name, fallback);
    }
    int getInt(const std::string &name, std::int32_t fallback) const {
        return get(vslameval_parameter_int, name, fallback);
    }
    bool getBool(const std::string &name, bool fallback) const {
        return get(vslameval_parameter_bool, name, std::int32_t{fallback}) != 0;
    }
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

/// Writes what a system did, a frame at a time.
class LogWriter {
public:
    /// With an empty folder, it writes to the one that `vslameval run` started us on.
    LogWriter(const std::string &folder, const std::string &system, const SequenceReader &reader,
              Scale scale = Scale::Default) {
        vslameval_log *created = nullptr;
        detail::check(vslameval_log_create(detail::orNull(folder), system.c_str(), reader.handle(),
                                           static_cast<int>(scale), &created));
        handle_.reset(created);
    }

    void beginFrame(int index) { call(vslameval_log_begin_frame, index); }
    void logPose(const Pose &worldFromCamera) { call(vslameval_log_pose, &worldFromCamera, nullptr); }
    void logPose(const Pose &worldFromCamera, const std::array<double, 36> &covariance) {
        call(vslameval_log_pose, &worldFromCamera, covariance.data());
    }
    void logFeature(std::int64_t id, double u, double v) { call(vslameval_log_feature, id, u, v); }
    void logMeasurement(std::int64_t id, double u, double v) { call(vslameval_log_measurement, id, u, v, nullptr); }
    void logMeasurement(std::int64_t id, double u, double v, double uRight) {
        call(vslameval_log_measurement, id, u, v, &uRight);
    }
    void logLandmark(std::int64_t id, double x, double y, double z) {
        call(vslameval_log_landmark, id, x, y, z, nullptr);
    }
    void logLandmark(std::int64_t id, double x, double y, double z, const std::array<double, 9> &covariance) {
        call(vslameval_log_landmark, id, x, y, z, covariance.data());
    }
    void logUnbounded(std::int64_t id, double x, double y, double z) { call(vslameval_log_unbounded, id, x, y, z); }
    void logRemoved(std::int64_t id) { call(vslameval_log_removed, id); }
    void logValue(const std::string &name, double number) { call(vslameval_log_value, name.c_str(), number); }
    void startNewMap() { call(vslameval_log_start_new_map); }
    void endFrame() { call(vslameval_log_end_frame, nullptr); }
    void endFrame(double seconds) { call(vslameval_log_end_frame, &seconds); }
    void logFinalPose(int frame, const Pose &worldFromCamera, int map = -1) {
        call(vslameval_log_final_pose, frame, &worldFromCamera, map);
    }
    void logFinalLandmark(std::int64_t id, double x, double y, double z) {
        call(vslameval_log_final_landmark, id, x, y, z, nullptr);
    }

    /// The destructor closes too, but cannot report a full disk.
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
