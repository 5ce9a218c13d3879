// Makes every call of the C++ header: exercise EXPERIMENT LOG PIXELS. The C and Python ones do the same, and must write the same.
#include <fstream>
#include <iostream>
#include <vslameval.hpp>

int main(int, char **argv) try {
    std::ofstream pixels(argv[3], std::ios::binary);
    for (const auto format : {vslameval::PixelFormat::Grey, vslameval::PixelFormat::Rgb}) {
        vslameval::SequenceReader frames(argv[1], format);
        while (const auto frame = frames.next()) {
            for (const auto *eye : {frame->left(), frame->right()}) {
                pixels.write(reinterpret_cast<const char *>(eye), frame->width() * frame->height() * frame->channels());
            }
            pixels.write(static_cast<const char *>(static_cast<const void *>(frame->depth())), 4 * frame->width() * frame->height());
        }
    }

    vslameval::SequenceReader reader(argv[1]);
    vslameval::LogWriter log(argv[2], reader.getString("name", ""), reader, vslameval::Scale::Unknown);
    const vslameval::Frame frame = reader.read(reader.firstFrame() + 1);
    const vslameval::Feature feature = frame.features().at(0);
    const double matrix[] = {1, 0, 0, 1, 0, -1, 0, 2, 0, 0, -1, 3};
    std::array<double, 36> covariance{};
    covariance[7] = 0.5;
    log.beginFrame(frame.index());
    log.startNewMap();
    log.logPose(vslameval::poseFromMatrix(matrix), covariance);
    log.logFeature(feature.id, feature.u, feature.v);
    log.logFeature(1, 2, 3);
    log.logMeasurement(feature.id, 4, 5, 6);
    log.logMeasurement(1, 7, 8);
    log.logLandmark(feature.id, 1, 2, 3, {1, 0, 0, 0, 2, 0, 0, 0, 3});
    log.logUnbounded(1, 0, 0.6, 0.8);
    log.logRemoved(1);
    log.logValue("parameters", reader.getDouble("gain", 0) + reader.getInt("count", 0) + reader.getBool("loop", false));
    log.logValue("sequence", reader.camera().cy + reader.camera().distortion[4] + reader.frameCount() + reader.replaysFeatures() + frame.seconds());
    log.logValue("optics", reader.hasDepth() + reader.camera().readout + reader.camera().aperture * reader.camera().focus_distance);
    log.logValue("oracle", reader.oracle() - 1 + frame.trueNormals().at(0).z + frame.idealMeasurements().at(0).u_right);
    try {
        log.logRemoved(1);
    } catch (const vslameval::Error &error) {
        std::cout << error.what() << '\n';
    }
    log.endFrame(0.25);
    reader.rejectUnusedParameters();
    log.logFinalPose(1, {4, 5, 6, 1, 0, 0, 0}, 0);
    log.logFinalLandmark(feature.id, 7, 8, 9);
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
