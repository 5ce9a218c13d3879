// Stereo odometry on OpenCV: corners, Lucas-Kanade tracks, and a pose from the points triangulated where each track began.
//
//   vslameval run SEQUENCE --out LOG -- ./stereo_odometry
#include <iostream>
#include <opencv2/calib3d.hpp>
#include <opencv2/core/affine.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>
#include <vslameval.hpp>

namespace {

struct Track {
    std::int64_t id;
    cv::Point2f pixel;
    cv::Vec3d world;
};

cv::Mat image(const vslameval::Frame &frame, const std::uint8_t *pixels) {
    return cv::Mat(frame.height(), frame.width(), CV_8UC1, const_cast<std::uint8_t *>(pixels)).clone();
}

// Where each point went, if tracking it back brings it home.
std::vector<std::optional<cv::Point2f>> flow(const cv::Mat &from, const cv::Mat &to, const std::vector<cv::Point2f> &points) {
    std::vector<std::optional<cv::Point2f>> found(points.size());
    std::vector<cv::Point2f> there, back;
    std::vector<std::uint8_t> foundThere, foundBack;
    if (!points.empty()) {
        cv::calcOpticalFlowPyrLK(from, to, points, there, foundThere, cv::noArray(), {15, 15}, 4);
        cv::calcOpticalFlowPyrLK(to, from, there, back, foundBack, cv::noArray(), {15, 15}, 4);
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (foundThere[i] && foundBack[i] && cv::norm(back[i] - points[i]) < 0.5) found[i] = there[i];
    }
    return found;
}

class Odometry {
public:
    Odometry(const vslameval::Camera &camera, int features, vslameval::LogWriter &log)
        : camera_(camera), matrix_(camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1), features_(features), log_(log) {}

    void track(const vslameval::Frame &frame) {
        const cv::Mat left = image(frame, frame.left());
        if (!previous_.empty() && !follow(left)) {
            log_.startNewMap();
            tracks_.clear();
            worldFromCamera_ = cv::Affine3d::Identity();
        }
        log_.logPose(vslameval::poseFromMatrix(worldFromCamera_.matrix.val));
        if (static_cast<int>(tracks_.size()) < features_ * 3 / 4) replenish(left, image(frame, frame.right()));
        previous_ = left;
    }

private:
    bool follow(const cv::Mat &left) {
        std::vector<cv::Point2f> before, pixels;
        std::vector<cv::Vec3d> points;
        std::vector<Track> moved;
        std::transform(tracks_.begin(), tracks_.end(), std::back_inserter(before), [](const Track &old) { return old.pixel; });
        const auto found = flow(previous_, left, before);
        for (std::size_t i = 0; i < found.size(); ++i) {
            if (!found[i]) continue;
            moved.push_back({tracks_[i].id, *found[i], tracks_[i].world});
            pixels.push_back(*found[i]);
            points.push_back(tracks_[i].world);
        }

        cv::Vec3d rotation, translation;
        std::vector<int> inliers;
        if (moved.size() < 8 || !cv::solvePnPRansac(points, pixels, matrix_, cv::noArray(), rotation, translation, false, 200, 1.5F, 0.999, inliers)) return false;
        worldFromCamera_ = cv::Affine3d(rotation, translation).inv();
        tracks_.clear();
        for (const int i : inliers) {
            tracks_.push_back(moved[i]);
            log_.logMeasurement(moved[i].id, moved[i].pixel.x, moved[i].pixel.y);
        }
        return true;
    }

    void replenish(const cv::Mat &left, const cv::Mat &right) {
        cv::Mat untaken(left.size(), CV_8UC1, 255);
        for (const Track &old : tracks_) cv::circle(untaken, old.pixel, 10, 0, cv::FILLED);
        std::vector<cv::Point2f> corners;
        cv::goodFeaturesToTrack(left, corners, features_ - static_cast<int>(tracks_.size()), 0.01, 10, untaken);
        const auto found = flow(left, right, corners);
        for (std::size_t i = 0; i < found.size(); ++i) {
            const cv::Point2f shift = corners[i] - found[i].value_or(corners[i]);
            if (shift.x < 1 || std::abs(shift.y) > 1) continue;
            const cv::Vec3d ray = matrix_.inv() * cv::Vec3d(corners[i].x, corners[i].y, 1);
            const cv::Vec3d world = worldFromCamera_ * (ray * camera_.fx * camera_.baseline / shift.x);
            log_.logFeature(nextId_, corners[i].x, corners[i].y);
            log_.logLandmark(nextId_, world[0], world[1], world[2]);
            tracks_.push_back({nextId_++, corners[i], world});
        }
    }

    vslameval::Camera camera_;
    cv::Matx33d matrix_;
    int features_;
    vslameval::LogWriter &log_;
    cv::Affine3d worldFromCamera_ = cv::Affine3d::Identity();
    std::vector<Track> tracks_;
    cv::Mat previous_;
    std::int64_t nextId_ = 0;
};

}  // namespace

int main() try {
    vslameval::SequenceReader reader;
    if (reader.camera().baseline == 0) throw std::runtime_error("this system needs a stereo sequence");
    vslameval::LogWriter log({}, "opencv-odometry", reader);
    Odometry odometry(reader.camera(), reader.getInt("features", 300), log);
    reader.rejectUnusedParameters();
    while (const auto frame = reader.next()) {
        log.beginFrame(frame->index());
        odometry.track(*frame);
        log.endFrame();
    }
    log.close();
} catch (const std::exception &error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}
