/* Makes every call of the C header: exercise EXPERIMENT LOG PIXELS. The test compares the log and the pixels with
 * those of C#. It also misuses each kind of handle, which must fail with a message. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vslameval.h>

#define OK(call) expect(call, VSLAMEVAL_OK, "", __LINE__)
#define FAILS(call, status, words) expect(call, status, words, __LINE__)

/* Ends the program unless a call gave the wanted status, and the last error holds the words. */
static void expect(int status, int wanted, const char *words, int line) {
    if (status != wanted || !strstr(vslameval_last_error(), words)) {
        fprintf(stderr, "line %d: status %d: %s\n", line, status, vslameval_last_error());
        exit(1);
    }
}

/* Writes both images and the depth of every frame, as the reader hands them out. */
static void write_pixels(const char *experiment, int format, FILE *file) {
    vslameval_reader *reader;
    OK(vslameval_reader_open(experiment, format, &reader));

    vslameval_frame *frame;
    while (vslameval_reader_next(reader, &frame) == VSLAMEVAL_OK) {
        vslameval_frame_info info;
        OK(vslameval_frame_get(frame, &info));
        const size_t pixel_count = (size_t)(info.width * info.height);
        fwrite(info.left, (size_t)info.channels, pixel_count, file);
        fwrite(info.right, (size_t)info.channels, pixel_count, file);

        const float *depth;
        OK(vslameval_frame_depth(frame, &depth));
        fwrite(depth, sizeof *depth, pixel_count, file);
        OK(vslameval_frame_close(frame));
    }

    FAILS(vslameval_reader_next(reader, &frame), VSLAMEVAL_END, "");
    OK(vslameval_reader_close(reader));
}

static double sum_of_parameters(vslameval_reader *reader) {
    FAILS(vslameval_parameters_reject_unused(reader), VSLAMEVAL_BAD_INPUT, "no parameter");

    double gain;
    int32_t count;
    int32_t loop;
    OK(vslameval_parameter_double(reader, "gain", 0, &gain));
    OK(vslameval_parameter_int(reader, "count", 0, &count));
    OK(vslameval_parameter_bool(reader, "loop", 0, &loop));
    return gain + count + loop;
}

/* Begins the frame, and logs half a turn about x at (1, 2, 3). */
static void log_pose(vslameval_log *log, int32_t frame_index) {
    const double matrix[] = {1, 0, 0, 1, 0, -1, 0, 2, 0, 0, -1, 3};
    vslameval_pose pose;
    OK(vslameval_pose_from_matrix(matrix, &pose));
    FAILS(vslameval_log_pose(log, &pose, NULL), VSLAMEVAL_OUT_OF_TURN, "No frame is open");

    OK(vslameval_log_begin_frame(log, frame_index));
    OK(vslameval_log_start_new_map(log));
    const vslameval_pose zero = {0};
    FAILS(vslameval_log_pose(log, &zero, NULL), VSLAMEVAL_BAD_ARGUMENT, "is no rotation");
    FAILS(vslameval_log_pose(log, NULL, NULL), VSLAMEVAL_BAD_ARGUMENT, "pose is null");

    const double covariance[36] = {[7] = 0.5};
    OK(vslameval_log_pose(log, &pose, covariance));
}

/* Logs the replayed feature with a position, and feature 1, which has no depth and is removed again. */
static void log_features(vslameval_log *log, const vslameval_feature *replayed) {
    OK(vslameval_log_feature(log, replayed->id, replayed->u, replayed->v));
    OK(vslameval_log_feature(log, 1, 2, 3));

    const double u_right = 6;
    OK(vslameval_log_measurement(log, replayed->id, 4, 5, &u_right));
    OK(vslameval_log_measurement(log, 1, 7, 8, NULL));

    const double covariance[] = {1, 0, 0, 0, 2, 0, 0, 0, 3};
    OK(vslameval_log_landmark(log, replayed->id, 1, 2, 3, covariance));
    OK(vslameval_log_unbounded(log, 1, 0, 0.6, 0.8));
    OK(vslameval_log_removed(log, 1));
}

/* Logs sums of the fields of each struct, so that a field at a wrong offset changes the log. */
static void log_struct_fields(vslameval_log *log, vslameval_reader *reader, vslameval_frame *frame) {
    vslameval_sequence_info sequence;
    vslameval_frame_info info;
    OK(vslameval_reader_info(reader, &sequence));
    OK(vslameval_frame_get(frame, &info));
    const vslameval_camera *camera = &sequence.camera;
    const double seconds = (double)info.nanoseconds / 1e9;
    const double sum = camera->cy + camera->distortion[4] + sequence.frame_count + sequence.replays_features + seconds;
    OK(vslameval_log_value(log, "sequence", sum));

    const double optics = sequence.has_depth + camera->readout + camera->aperture * camera->focus_distance;
    OK(vslameval_log_value(log, "optics", optics));

    int32_t kinds;
    vslameval_oracle_info oracle;
    OK(vslameval_reader_oracle(reader, &kinds));
    OK(vslameval_frame_oracle(frame, &oracle));
    OK(vslameval_log_value(log, "oracle", kinds - 1 + oracle.normals->z + oracle.measurements->u_right));
}

static void end_frame_and_log_final_estimates(vslameval_log *log, int64_t landmark_id) {
    const double seconds = 0.25;
    OK(vslameval_log_end_frame(log, &seconds));

    const vslameval_pose final_pose = {4, 5, 6, 1, 0, 0, 0};
    OK(vslameval_log_final_pose(log, 1, &final_pose, 0));
    OK(vslameval_log_final_landmark(log, landmark_id, 7, 8, 9, NULL));
}

static void misuse_open_reader(vslameval_reader *reader) {
    int32_t count;
    FAILS(vslameval_log_close((vslameval_log *)reader), VSLAMEVAL_BAD_ARGUMENT, "is no log");
    FAILS(vslameval_reader_info(reader, NULL), VSLAMEVAL_BAD_ARGUMENT, "info is null");
    FAILS(vslameval_parameter_int(reader, NULL, 0, &count), VSLAMEVAL_BAD_ARGUMENT, "name is null");
}

static void misuse_closed_handles(vslameval_log *log, vslameval_frame *frame, vslameval_reader *reader) {
    vslameval_frame_info info;
    FAILS(vslameval_log_begin_frame(log, 2), VSLAMEVAL_BAD_ARGUMENT, "The log is closed");
    FAILS(vslameval_log_close(log), VSLAMEVAL_BAD_ARGUMENT, "The log is closed");
    FAILS(vslameval_frame_get(frame, &info), VSLAMEVAL_BAD_ARGUMENT, "The frame is closed");
    FAILS(vslameval_reader_next(reader, &frame), VSLAMEVAL_BAD_ARGUMENT, "The reader is closed");
    FAILS(vslameval_log_removed(NULL, 1), VSLAMEVAL_BAD_ARGUMENT, "The log is null");
    FAILS(vslameval_frame_close(NULL), VSLAMEVAL_BAD_ARGUMENT, "The frame is null");
    FAILS(vslameval_reader_close(NULL), VSLAMEVAL_BAD_ARGUMENT, "The reader is null");
    FAILS(vslameval_reader_open("nowhere", VSLAMEVAL_GREY, &reader), VSLAMEVAL_BAD_INPUT, "nowhere: no such");
}

static void write_log(const char *experiment, const char *folder) {
    vslameval_reader *reader;
    vslameval_sequence_info sequence;
    const char *system_name;
    OK(vslameval_reader_open(experiment, VSLAMEVAL_GREY, &reader));
    OK(vslameval_reader_info(reader, &sequence));
    OK(vslameval_parameter_string(reader, "name", "", &system_name));
    const double parameters = sum_of_parameters(reader);

    vslameval_frame *frame;
    vslameval_frame_info info;
    OK(vslameval_reader_read(reader, sequence.first_frame + 1, &frame));
    OK(vslameval_frame_get(frame, &info));

    vslameval_log *log;
    OK(vslameval_log_create(folder, system_name, reader, VSLAMEVAL_SCALE_UNKNOWN, &log));
    log_pose(log, info.index);
    log_features(log, info.features);
    OK(vslameval_log_value(log, "parameters", parameters));
    log_struct_fields(log, reader, frame);

    /* Feature 1 is removed already. The test compares this message with that of C#. */
    FAILS(vslameval_log_removed(log, 1), VSLAMEVAL_BAD_ARGUMENT, "");
    puts(vslameval_last_error());
    end_frame_and_log_final_estimates(log, info.features->id);

    misuse_open_reader(reader);
    OK(vslameval_log_close(log));
    OK(vslameval_frame_close(frame));
    OK(vslameval_reader_close(reader));
    misuse_closed_handles(log, frame, reader);
}

int main(int argc, char **argv) {
    if (argc != 4) {
        return 2;
    }

    const char *experiment = argv[1];
    FILE *pixels = fopen(argv[3], "wb");
    if (!pixels) {
        return 2;
    }

    write_pixels(experiment, VSLAMEVAL_GREY, pixels);
    write_pixels(experiment, VSLAMEVAL_RGB, pixels);
    fclose(pixels);
    write_log(experiment, argv[2]);

    const int has_version = vslameval_version()[0] != '\0';
    return has_version ? 0 : 1;
}
