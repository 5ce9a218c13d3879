/* Makes every call of the C header: exercise EXPERIMENT LOG PIXELS. Then it misuses each kind of handle, which must fail with a message. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vslameval.h>

#define OK(call) expect(call, VSLAMEVAL_OK, "", __LINE__)
#define FAILS(call, status, words) expect(call, status, words, __LINE__)

static void expect(int status, int wanted, const char *words, int line) {
    if (status != wanted || !strstr(vslameval_last_error(), words)) {
        fprintf(stderr, "line %d: status %d: %s\n", line, status, vslameval_last_error());
        exit(1);
    }
}

static void write_pixels(const char *experiment, int format, FILE *file) {
    vslameval_reader *reader;
    vslameval_frame *frame;
    vslameval_frame_info info;
    const float *depth;
    OK(vslameval_reader_open(experiment, format, &reader));
    while (vslameval_reader_next(reader, &frame) == VSLAMEVAL_OK) {
        OK(vslameval_frame_get(frame, &info));
        fwrite(info.left, (size_t)info.channels, (size_t)(info.width * info.height), file);
        fwrite(info.right, (size_t)info.channels, (size_t)(info.width * info.height), file);
        OK(vslameval_frame_depth(frame, &depth));
        fwrite(depth, sizeof *depth, (size_t)(info.width * info.height), file);
        OK(vslameval_frame_close(frame));
    }
    FAILS(vslameval_reader_next(reader, &frame), VSLAMEVAL_END, "");
    OK(vslameval_reader_close(reader));
}

int main(int argc, char **argv) {
    const double matrix[] = {1, 0, 0, 1, 0, -1, 0, 2, 0, 0, -1, 3}, small[] = {1, 0, 0, 0, 2, 0, 0, 0, 3}, large[36] = {[7] = 0.5};
    const double u_right = 6, seconds = 0.25;
    const vslameval_pose final_pose = {4, 5, 6, 1, 0, 0, 0}, zero = {0};
    vslameval_reader *reader;
    vslameval_frame *frame;
    vslameval_log *log;
    vslameval_sequence_info sequence;
    vslameval_frame_info info;
    vslameval_pose pose;
    const char *name;
    double gain;
    vslameval_oracle_info oracle;
    int32_t count, loop, kinds;
    FILE *pixels = argc == 4 ? fopen(argv[3], "wb") : NULL;
    if (!pixels) return 2;
    write_pixels(argv[1], VSLAMEVAL_GREY, pixels);
    write_pixels(argv[1], VSLAMEVAL_RGB, pixels);
    fclose(pixels);

    OK(vslameval_reader_open(argv[1], VSLAMEVAL_GREY, &reader));
    OK(vslameval_reader_info(reader, &sequence));
    OK(vslameval_parameter_string(reader, "name", "", &name));
    FAILS(vslameval_parameters_reject_unused(reader), VSLAMEVAL_BAD_INPUT, "no parameter");
    OK(vslameval_parameter_double(reader, "gain", 0, &gain));
    OK(vslameval_parameter_int(reader, "count", 0, &count));
    OK(vslameval_parameter_bool(reader, "loop", 0, &loop));
    OK(vslameval_reader_read(reader, sequence.first_frame + 1, &frame));
    OK(vslameval_frame_get(frame, &info));
    OK(vslameval_pose_from_matrix(matrix, &pose));
    OK(vslameval_log_create(argv[2], name, reader, VSLAMEVAL_SCALE_UNKNOWN, &log));
    FAILS(vslameval_log_pose(log, &pose, NULL), VSLAMEVAL_OUT_OF_TURN, "No frame is open");
    OK(vslameval_log_begin_frame(log, info.index));
    OK(vslameval_log_start_new_map(log));
    FAILS(vslameval_log_pose(log, &zero, NULL), VSLAMEVAL_BAD_ARGUMENT, "is no rotation");
    FAILS(vslameval_log_pose(log, NULL, NULL), VSLAMEVAL_BAD_ARGUMENT, "pose is null");
    OK(vslameval_log_pose(log, &pose, large));
    OK(vslameval_log_feature(log, info.features->id, info.features->u, info.features->v));
    OK(vslameval_log_feature(log, 1, 2, 3));
    OK(vslameval_log_measurement(log, info.features->id, 4, 5, &u_right));
    OK(vslameval_log_measurement(log, 1, 7, 8, NULL));
    OK(vslameval_log_landmark(log, info.features->id, 1, 2, 3, small));
    OK(vslameval_log_unbounded(log, 1, 0, 0.6, 0.8));
    OK(vslameval_log_removed(log, 1));
    OK(vslameval_log_value(log, "parameters", gain + count + loop));
    OK(vslameval_log_value(log, "sequence", sequence.camera.cy + sequence.camera.distortion[4] + sequence.frame_count + sequence.replays_features + (double)info.nanoseconds / 1e9));
    OK(vslameval_log_value(log, "optics", sequence.has_depth + sequence.camera.readout + sequence.camera.aperture * sequence.camera.focus_distance));
    OK(vslameval_reader_oracle(reader, &kinds));
    OK(vslameval_frame_oracle(frame, &oracle));
    OK(vslameval_log_value(log, "oracle", kinds - 1 + oracle.normals->z + oracle.measurements->u_right));
    FAILS(vslameval_log_removed(log, 1), VSLAMEVAL_BAD_ARGUMENT, "");
    puts(vslameval_last_error());
    OK(vslameval_log_end_frame(log, &seconds));
    OK(vslameval_log_final_pose(log, 1, &final_pose, 0));
    OK(vslameval_log_final_landmark(log, info.features->id, 7, 8, 9, NULL));

    FAILS(vslameval_log_close((vslameval_log *)reader), VSLAMEVAL_BAD_ARGUMENT, "is no log");
    FAILS(vslameval_reader_info(reader, NULL), VSLAMEVAL_BAD_ARGUMENT, "info is null");
    FAILS(vslameval_parameter_int(reader, NULL, 0, &count), VSLAMEVAL_BAD_ARGUMENT, "name is null");
    OK(vslameval_log_close(log));
    OK(vslameval_frame_close(frame));
    OK(vslameval_reader_close(reader));
    FAILS(vslameval_log_begin_frame(log, 2), VSLAMEVAL_BAD_ARGUMENT, "The log is closed");
    FAILS(vslameval_log_close(log), VSLAMEVAL_BAD_ARGUMENT, "The log is closed");
    FAILS(vslameval_frame_get(frame, &info), VSLAMEVAL_BAD_ARGUMENT, "The frame is closed");
    FAILS(vslameval_reader_next(reader, &frame), VSLAMEVAL_BAD_ARGUMENT, "The reader is closed");
    FAILS(vslameval_log_removed(NULL, 1), VSLAMEVAL_BAD_ARGUMENT, "The log is null");
    FAILS(vslameval_frame_close(NULL), VSLAMEVAL_BAD_ARGUMENT, "The frame is null");
    FAILS(vslameval_reader_close(NULL), VSLAMEVAL_BAD_ARGUMENT, "The reader is null");
    FAILS(vslameval_reader_open("nowhere", VSLAMEVAL_GREY, &reader), VSLAMEVAL_BAD_INPUT, "nowhere: no such");
    return vslameval_version()[0] ? 0 : 1;
}
