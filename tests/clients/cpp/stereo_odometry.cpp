// Stereo odometry on OpenCV: corners, Lucas-Kanade tracks, and a pose from the points that were triangulated where
// each track began.
//
//   vslameval run SEQUENCE --out LOG -- ./stereo_odometry
#include <iostream>
#include <opencv2/calib3d.hpp>
#include <opencv2/core/affine.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>
#include <vslameval.hpp>

namespace {

// Lengths in the image are in pixels.
constexpr int kFlowWindow = 15;
constexpr int kPyramidLevels = 4;
constexpr double kMaxRoundTripError = 0.5;

constexpr std::size_t kMinTracksForPose = 8;
constexpr int kRansacIterations = 200;
constexpr float kMaxReprojectionError = 1.5F;
constexpr double kRansacConfidence = 0.999;

constexpr double kMinCornerQuality = 0.01;
constexpr int kMinCornerDistance = 10;
constexpr float kMinDisparity = 1;
constexpr float kMaxRowDifference = 1;

struct Track {
    std::int64_t id;
    cv::Point2f pixel;
    cv::Vec3d world;
};

// The frame owns its pixels, so an image that outlives it needs a copy.
cv::Mat copyImage(const vslameval::Frame &frame, const std::uint8_t *pixels) {
    const cv::Mat borrowed(frame.height(), frame.width(), CV_8UC1, const_cast<std::uint8_t *>(pixels));
    return borrowed.clone();
}

// Finds each point in the other image. A match counts only if tracking it back leads to where it started.
std::vector<std::optional<cv::Point2f>> matchByFlow(const cv::Mat &from, const cv::Mat &to,
                                                    const std::vector<cv::Point2f> &points) {
    std::vector<std::optional<cv::Point2f>> matches(points.size());
    if (points.empty()) {
        return matches;
    }

    const cv::Size window(kFlowWindow, kFlowWindow);
    std::vector<cv::Point2f> forward;
    std::vector<std::uint8_t> foundForward;
    cv::calcOpticalFlowPyrLK(from, to, points, forward, foundForward, cv::noArray(), window, kPyramidLevels);

    std::vector<cv::Point2f> backward;
    std::vector<std::uint8_t> foundBackward;
    cv::calcOpticalFlowPyrLK(to, from, forward, backward, foundBackward, cv::noArray(), window, kPyramidLevels);

    for (std::size_t i = 0; i < points.size(); ++i) {
        const double roundTripError = cv::norm(backward[i] - points[i]);
        if (foundForward[i] && foundBackward[i] && roundTripError < kMaxRoundTripError) {
            matches[i] = forward[i];
        }
    }
    return matches;
}

std::vector<cv::Point2f> pixelsOf(const std::vector<Track> &tracks) {
    std::vector<cv::Point2f> pixels(tracks.size());
    std::transform(tracks.begin(), tracks.end(), pixels.begin(), [](const Track &track) { return track.pixel; });
    return pixels;
}

std::vector<cv::Vec3d> pointsOf(const std::vector<Track> &tracks) {
    std::vector<cv::Vec3d> points(tracks.size());
    std::transform(tracks.begin(), tracks.end(), points.begin(), [](const Track &track) { return track.world; });
    return points;
}

class Odometry {
public:
    Odometry(const vslameval::Camera &camera, int wantedTracks, vslameval::LogWriter &log)
        : camera_(camera),
          intrinsics_(camera.fx, 0, camera.cx, 0, camera.fy, camera.cy, 0, 0, 1),
          wantedTracks_(wantedTracks),
          log_(log) {}

    void process(const vslameval::Frame &frame) {
        const cv::Mat left = copyImage(frame, frame.left());
        const bool isFirstFrame = previousLeft_.empty();
        if (!isFirstFrame && !estimatePose(followTracks(left))) {
            startNewMap();
        }
        log_.logPose(vslameval::poseFromMatrix(worldFromCamera_.matrix.val));

        // Detecting is costly, so it waits until a quarter of the tracks are gone.
        if (static_cast<int>(tracks_.size()) < wantedTracks_ * 3 / 4) {
            addTracks(left, copyImage(frame, frame.right()));
        }
        previousLeft_ = left;
    }

private:
    // The tracks that were found again, at their pixels in the new image.
    std::vector<Track> followTracks(const cv::Mat &left) const {
        const auto matches = matchByFlow(previousLeft_, left, pixelsOf(tracks_));
        std::vector<Track> followed;
        for (std::size_t i = 0; i < matches.size(); ++i) {
            if (matches[i]) {
                followed.push_back({tracks_[i].id, *matches[i], tracks_[i].world});
            }
        }
        return followed;
    }

    // Solves for the pose, and keeps and logs its inliers alone. Returns false if tracking is lost.
    bool estimatePose(const std::vector<Track> &followed) {
        if (followed.size() < kMinTracksForPose) {
            return false;
        }

        cv::Vec3d rotation;
        cv::Vec3d translation;
        std::vector<int> inliers;
        const bool useGuess = false;
        const bool solved = cv::solvePnPRansac(pointsOf(followed), pixelsOf(followed), intrinsics_, cv::noArray(),
                                               rotation, translation, useGuess, kRansacIterations,
                                               kMaxReprojectionError, kRansacConfidence, inliers);
        if (!solved) {
            return false;
        }

        const cv::Affine3d cameraFromWorld(rotation, translation);
        worldFromCamera_ = cameraFromWorld.inv();
        tracks_.clear();
        for (const int index : inliers) {
            const Track &track = followed[index];
            tracks_.push_back(track);
            log_.logMeasurement(track.id, track.pixel.x, track.pixel.y);
        }
        return true;
    }

    void startNewMap() {
        log_.startNewMap();
        tracks_.clear();
        worldFromCamera_ = cv::Affine3d::Identity();
    }

    std::vector<cv::Point2f> detectCorners(const cv::Mat &left) const {
        cv::Mat awayFromTracks(left.size(), CV_8UC1, 255);
        for (const Track &track : tracks_) {
            cv::circle(awayFromTracks, track.pixel, kMinCornerDistance, 0, cv::FILLED);
        }

        const int missing = wantedTracks_ - static_cast<int>(tracks_.size());
        std::vector<cv::Point2f> corners;
        cv::goodFeaturesToTrack(left, corners, missing, kMinCornerQuality, kMinCornerDistance, awayFromTracks);
        return corners;
    }

    void addTracks(const cv::Mat &left, const cv::Mat &right) {
        const std::vector<cv::Point2f> corners = detectCorners(left);
        const auto inRight = matchByFlow(left, right, corners);
        for (std::size_t i = 0; i < corners.size(); ++i) {
            if (!inRight[i]) {
                continue;
            }

            // In a rectified pair, a true match lies on the same row.
            const cv::Point2f shift = corners[i] - *inRight[i];
            if (shift.x >= kMinDisparity && std::abs(shift.y) <= kMaxRowDifference) {
                addTrack(corners[i], shift.x);
            }
        }
    }

    // Triangulates a corner, whose depth is fx * baseline / disparity.
    void addTrack(const cv::Point2f &corner, float disparity) {
        const cv::Vec3d ray = intrinsics_.inv() * cv::Vec3d(corner.x, corner.y, 1);
        const cv::Vec3d inCamera = ray * camera_.fx * camera_.baseline / disparity;
        const cv::Vec3d world = worldFromCamera_ * inCamera;

        log_.logFeature(nextId_, corner.x, corner.y);
        log_.logLandmark(nextId_, world[0], world[1], world[2]);
        tracks_.push_back({nextId_, corner, world});
        ++nextId_;
    }

    vslameval::Camera camera_;
    cv::Matx33d intrinsics_;
    int wantedTracks_;
    vslameval::LogWriter &log_;
    cv::Affine3d worldFromCamera_ = cv::Affine3d::Identity();
    std::vector<Track> tracks_;
    cv::Mat previousLeft_;
    std::int64_t nextId_ = 0;
};

}  // namespace

int main() try {
    vslameval::SequenceReader reader;
    if (reader.camera().baseline == 0) {
        throw std::runtime_error("this system needs a stereo sequence");
    }

    vslameval::LogWriter log({}, "opencv-odometry", reader);
    Odometry odometry(reader.camera(), reader.getInt("features", 300), log);
    reader.rejectUnusedParameters();
    while (const auto frame = reader.next()) {
        log.beginFrame(frame->index());
        odometry.process(*frame);
        log.endFrame();
    }
    log.close();
} catch (const std::exception &error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}
