/* VslamEval for C: read a sequence, write a log. It needs no .NET at run time.
 *
 * Every call returns a status. After a negative one, vslameval_last_error() says why, and nothing has changed.
 * A null or closed handle is such an error. Strings are UTF-8. Use a log, and a reader's next frame, from one thread at
 * a time. Metres and pixels; the centre of the first pixel is (0, 0); a camera has x right, y down, z forward. */
#ifndef VSLAMEVAL_H
#define VSLAMEVAL_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    VSLAMEVAL_OK = 0,
    VSLAMEVAL_END = 1,           /* no frame is left */
    VSLAMEVAL_BAD_INPUT = -1,    /* a file or a parameter that its author must correct */
    VSLAMEVAL_BAD_ARGUMENT = -2, /* a wrong value, id, pointer or handle */
    VSLAMEVAL_OUT_OF_TURN = -3,  /* a call at the wrong time, such as a pose outside a frame */
    VSLAMEVAL_FAILED = -4        /* anything else, such as a full disk */
};

enum { VSLAMEVAL_GREY = 0, VSLAMEVAL_RGB = 1 };

/* By default the scale is metric for a sequence with a stereo camera or with depth, and else unknown. */
enum { VSLAMEVAL_SCALE_DEFAULT = 0, VSLAMEVAL_SCALE_METRIC = 1, VSLAMEVAL_SCALE_UNKNOWN = 2 };

/* The coefficients are OpenCV's: k1 k2 p1 p2 k3, or the fisheye's k1 k2 k3 k4. */
enum { VSLAMEVAL_PINHOLE = 0, VSLAMEVAL_RADIAL_TANGENTIAL = 1, VSLAMEVAL_EQUIDISTANT = 2 };

typedef struct vslameval_reader vslameval_reader;
typedef struct vslameval_frame vslameval_frame;
typedef struct vslameval_log vslameval_log;

typedef struct vslameval_camera {
    int32_t width, height;
    double fx, fy, cx, cy;
    double baseline; /* the right camera's place along x; 0 for a single camera */
    double frame_rate, shutter;
    int32_t lens;
    double distortion[8];
    double readout; /* a rolling shutter's seconds from top to bottom; a frame's time is its middle row's */
    double aperture, focus_distance;
} vslameval_camera;

typedef struct vslameval_sequence_info {
    vslameval_camera camera;
    int32_t first_frame, frame_count;
    int32_t replays_features; /* whether to initialise each frame's features instead of your own */
    int32_t has_depth;
} vslameval_sequence_info;

typedef struct vslameval_feature {
    int64_t id;
    double u, v;
} vslameval_feature;

/* Its pointers hold until the frame is closed. Images are rows from the top, without padding. */
typedef struct vslameval_frame_info {
    int64_t nanoseconds;
    int32_t index, width, height, channels;
    const uint8_t *left;
    const uint8_t *right; /* null for a single camera */
    const vslameval_feature *features;
    int32_t feature_count;
} vslameval_frame_info;

/* The truth about replayed features, where the experiment asks for it; the log is then marked as oracle-assisted. */
enum { VSLAMEVAL_ORACLE_NORMALS = 1, VSLAMEVAL_ORACLE_MEASUREMENTS = 2 };

/* The surface normal of a feature that is initialised in this frame, in the left camera's frame and facing it. */
typedef struct vslameval_normal {
    int64_t id;
    double x, y, z;
} vslameval_normal;

/* The ideal measurement of a feature that the replayed log initialised or measured in this frame. u_right is NaN for a
 * single camera. */
typedef struct vslameval_measurement {
    int64_t id;
    double u, v, u_right;
} vslameval_measurement;

typedef struct vslameval_oracle_info {
    const vslameval_normal *normals;
    const vslameval_measurement *measurements;
    int32_t normal_count, measurement_count;
} vslameval_oracle_info;

/* World-from-camera, of the left camera, with a Hamilton quaternion. */
typedef struct vslameval_pose {
    double x, y, z, qw, qx, qy, qz;
} vslameval_pose;

const char *vslameval_version(void);

/* The message of this thread's last error. It holds until the thread's next error. */
const char *vslameval_last_error(void);

/* The path is an experiment file or a sequence's folder; null means $VSLAMEVAL_EXPERIMENT, which `vslameval run` sets.
 */
int vslameval_reader_open(const char *path, int32_t format, vslameval_reader **reader);
int vslameval_reader_info(vslameval_reader *reader, vslameval_sequence_info *info);
/* The sum of the VSLAMEVAL_ORACLE_ values that the experiment asks for. */
int vslameval_reader_oracle(vslameval_reader *reader, int32_t *kinds);
/* The next frame, decoded ahead in the background; or VSLAMEVAL_END. Close each frame when you are done with it. */
int vslameval_reader_next(vslameval_reader *reader, vslameval_frame **frame);
/* Any frame, from any thread, with the same noise whenever it is read. */
int vslameval_reader_read(vslameval_reader *reader, int32_t index, vslameval_frame **frame);
int vslameval_reader_close(vslameval_reader *reader);

/* The experiment's parameters. A string holds until the reader is closed. */
int vslameval_parameter_string(vslameval_reader *reader, const char *name, const char *fallback, const char **value);
int vslameval_parameter_double(vslameval_reader *reader, const char *name, double fallback, double *value);
int vslameval_parameter_int(vslameval_reader *reader, const char *name, int32_t fallback, int32_t *value);
int vslameval_parameter_bool(vslameval_reader *reader, const char *name, int32_t fallback, int32_t *value);
/* Fails if the experiment sets a parameter that has not been asked for. */
int vslameval_parameters_reject_unused(vslameval_reader *reader);

int vslameval_frame_get(vslameval_frame *frame, vslameval_frame_info *info);
int vslameval_frame_oracle(vslameval_frame *frame, vslameval_oracle_info *info);
/* The left image's z-depth, width x height by rows, with 0 where it is unknown; null if there is none. It holds
 * until the frame is closed. */
int vslameval_frame_depth(vslameval_frame *frame, const float **metres);
int vslameval_frame_close(vslameval_frame *frame);

/* A null folder means $VSLAMEVAL_LOG, which `vslameval run` sets. An earlier log there is replaced. */
int vslameval_log_create(const char *folder, const char *system, vslameval_reader *reader, int32_t scale,
                         vslameval_log **log);
int vslameval_log_begin_frame(vslameval_log *log, int32_t index);
/* The covariance is null, or 36 numbers by rows, of the d in truth = pose * Exp(d): translation, then rotation. */
int vslameval_log_pose(vslameval_log *log, const vslameval_pose *world_from_camera, const double *covariance);
int vslameval_log_feature(vslameval_log *log, int64_t id, double u, double v);
/* The right image's column is null where it was not measured. */
int vslameval_log_measurement(vslameval_log *log, int64_t id, double u, double v, const double *u_right);
/* The covariance is null, or 9 numbers by rows. */
int vslameval_log_landmark(vslameval_log *log, int64_t id, double x, double y, double z, const double *covariance);
/* A landmark whose depth may still be infinite: its direction in the world frame, from the camera that first saw it. */
int vslameval_log_unbounded(vslameval_log *log, int64_t id, double x, double y, double z);
int vslameval_log_removed(vslameval_log *log, int64_t id);
int vslameval_log_value(vslameval_log *log, const char *name, double number);
int vslameval_log_start_new_map(vslameval_log *log);
/* Null seconds mean the time since the frame began. */
int vslameval_log_end_frame(vslameval_log *log, const double *seconds);
/* After the last frame. A map of -1 means the one in which the frame was tracked. */
int vslameval_log_final_pose(vslameval_log *log, int32_t frame, const vslameval_pose *world_from_camera, int32_t map);
int vslameval_log_final_landmark(vslameval_log *log, int64_t id, double x, double y, double z,
                                 const double *covariance);
/* With a frame still open, the log is left cut off, and evaluation says so. */
int vslameval_log_close(vslameval_log *log);

/* The pose of the 3x4 matrix [R t] by rows; the first twelve numbers of a 4x4 by rows will do. */
int vslameval_pose_from_matrix(const double *matrix, vslameval_pose *pose);

#ifdef __cplusplus
}
#endif

#endif
