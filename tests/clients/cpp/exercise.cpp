// Makes every call of the C++ header: exercise EXPERIMENT LOG PIXELS.
// The C and Python programs of this name do the same, and all must write what C# does.
#include <fstream>
#include <iostream>
#include <vslameval.hpp>

namespace {

void writeBytes(std::ofstream &file, const void *bytes, int count) {
    file.write(static_cast<const char *>(bytes), count);
}

// Writes both images and the depth of every frame, as the reader hands them out.
void writePixels(const std::string &experiment, vslameval::PixelFormat format, std::ofstream &file) {
    vslameval::SequenceReader reader(experiment, format);
    while (const auto frame = reader.next()) {
        const int pixelCount = frame->width() * frame->height();
        writeBytes(file, frame->left(), pixelCount * frame->channels());
        writeBytes(file, frame->right(), pixelCount * frame->channels());
        writeBytes(file, frame->depth(), pixelCount * static_cast<int>(sizeof(float)));
    }
}

// Logs half a turn about x at (1, 2, 3).
void logPose(vslameval::LogWriter &log) {
    const double matrix[] = {1, 0, 0, 1, 0, -1, 0, 2, 0, 0, -1, 3};
    std::array<double, 36> covariance{};
    covariance[7] = 0.5;
    log.logPose(vslameval::poseFromMatrix(matrix), covariance);
}

// Logs the replayed feature with a position, and feature 1, which has no depth and is removed again.
void logFeatures(vslameval::LogWriter &log, const vslameval::Feature &replayed) {
    log.logFeature(replayed.id, replayed.u, replayed.v);
    log.logFeature(1, 2, 3);
    log.logMeasurement(replayed.id, 4, 5, 6);
    log.logMeasurement(1, 7, 8);
    log.logLandmark(replayed.id, 1, 2, 3, {1, 0, 0, 0, 2, 0, 0, 0, 3});
    log.logUnbounded(1, 0, 0.6, 0.8);
    log.logRemoved(1);
}

// Logs sums of what the getters give, so that a wrong one changes the log.
void logGetters(vslameval::LogWriter &log, const vslameval::SequenceReader &reader, const vslameval::Frame &frame) {
    log.logValue("parameters", reader.getDouble("gain", 0) + reader.getInt("count", 0) + reader.getBool("loop", false));

    const vslameval::Camera &camera = reader.camera();
    const double sum = camera.cy + camera.distortion[4] + reader.frameCount() + reader.replaysFeatures();
    log.logValue("sequence", sum + frame.seconds());
    log.logValue("optics", reader.hasDepth() + camera.readout + camera.aperture * camera.focus_distance);

    const double normalZ = frame.trueNormals().at(0).z;
    const double idealURight = frame.idealMeasurements().at(0).u_right;
    log.logValue("oracle", reader.oracle() - 1 + normalZ + idealURight);
}

void writeLog(const std::string &experiment, const std::string &folder) {
    vslameval::SequenceReader reader(experiment);
    vslameval::LogWriter log(folder, reader.getString("name", ""), reader, vslameval::Scale::Unknown);
    const vslameval::Frame frame = reader.read(reader.firstFrame() + 1);
    const vslameval::Feature replayed = frame.features().at(0);

    log.beginFrame(frame.index());
    log.startNewMap();
    logPose(log);
    logFeatures(log, replayed);
    logGetters(log, reader, frame);

    // Feature 1 is removed already. The test compares this message with that of C#.
    try {
        log.logRemoved(1);
    } catch (const vslameval::Error &error) {
        std::cout << error.what() << '\n';
    }

    log.endFrame(0.25);
    reader.rejectUnusedParameters();
    log.logFinalPose(1, {4, 5, 6, 1, 0, 0, 0}, 0);
    log.logFinalLandmark(replayed.id, 7, 8, 9);
}

}  // namespace

int main(int, char **argv) try {
    const std::string experiment = argv[1];
    std::ofstream pixels(argv[3], std::ios::binary);
    writePixels(experiment, vslameval::PixelFormat::Grey, pixels);
    writePixels(experiment, vslameval::PixelFormat::Rgb, pixels);
    writeLog(experiment, argv[2]);
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
