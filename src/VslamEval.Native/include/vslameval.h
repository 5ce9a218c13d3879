/* The C library reads a sequence and writes a log. It needs no .NET at run time.
 *
 * A call that returns an int returns a status. After a negative one, nothing has changed, and `vslameval_last_error()`
 * says why. A null or closed handle is such an error. Strings are UTF-8. Use a log, and a reader's next frame, from
 * one thread at a time.
 *
 * Lengths are in metres or pixels. The centre of the first pixel is (0, 0), and a camera has x right, y down and z
 * forward. */
#ifndef VSLAMEVAL_H
#define VSLAMEVAL_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Constants ---- */

/* The status that a call returns. A negative one is an error. */
enum {
    VSLAMEVAL_OK = 0,
    VSLAMEVAL_END = 1,           /* no frame is left */
    VSLAMEVAL_BAD_INPUT = -1,    /* a file or a parameter that its author must correct */
    VSLAMEVAL_BAD_ARGUMENT = -2, /* a wrong value, id, pointer or handle */
    VSLAMEVAL_OUT_OF_TURN = -3,  /* a call at the wrong time, such as a pose outside a frame */
    VSLAMEVAL_FAILED = -4        /* anything else, such as a full disk */
};

/* The format of a frame's images: one byte a pixel, or three in the order red, green, blue. */
enum { VSLAMEVAL_GREY = 0, VSLAMEVAL_RGB = 1 };

/* Whether a log's lengths are in metres. By default the scale is metric for a sequence with a stereo camera or with
 * depth, and unknown for any other. */
enum { VSLAMEVAL_SCALE_DEFAULT = 0, VSLAMEVAL_SCALE_METRIC = 1, VSLAMEVAL_SCALE_UNKNOWN = 2 };

/* The lens model. The coefficients are OpenCV's: k1 k2 p1 p2 k3, or the fisheye's k1 k2 k3 k4. */
enum { VSLAMEVAL_PINHOLE = 0, VSLAMEVAL_RADIAL_TANGENTIAL = 1, VSLAMEVAL_EQUIDISTANT = 2 };

/* ---- Types ---- */

/* An open sequence, with the experiment that says how it is presented. */
typedef struct vslameval_reader vslameval_reader;

/* The images of one instant. It owns their pixels. */
typedef struct vslameval_frame vslameval_frame;

/* A log that is being written. */
typedef struct vslameval_log vslameval_log;

/* The calibration of a monocular camera, or of a stereo pair of two equal, parallel cameras. With a rolling shutter, a
 * frame's time is that of its middle row. */
typedef struct vslameval_camera {
    int32_t width, height;           /* of one camera's image */
    double fx, fy, cx, cy;           /* the focal lengths and the principal point, in pixels */
    double baseline;                 /* the right camera's place along x; 0 for a monocular camera */
    double frame_rate, shutter;      /* frames per second, and the exposure time in seconds */
    int32_t lens;                    /* VSLAMEVAL_PINHOLE, VSLAMEVAL_RADIAL_TANGENTIAL or VSLAMEVAL_EQUIDISTANT */
    double distortion[8];            /* that lens's coefficients, and then zeros */
    double readout;                  /* a rolling shutter's seconds from top to bottom, or 0 */
    double aperture, focus_distance; /* the pupil's diameter, or 0 without defocus, and the depth in focus */
} vslameval_camera;

/* What a system needs to know before the first frame. */
typedef struct vslameval_sequence_info {
    vslameval_camera camera;
    int32_t first_frame, frame_count; /* the indices count up from first_frame */
    int32_t replays_features;         /* whether to initialise each frame's features instead of your own */
    int32_t has_depth;                /* whether vslameval_frame_depth has an image to give */
} vslameval_sequence_info;

/* A feature that a replayed log initialised, with its pixel in the left image. */
typedef struct vslameval_feature {
    int64_t id;
    double u, v;
} vslameval_feature;

/* The contents of a frame. Its pointers are valid until the frame is closed. Images are stored by rows from the top,
 * without padding. */
typedef struct vslameval_frame_info {
    int64_t nanoseconds; /* the frame's time */
    int32_t index, width, height, channels;
    const uint8_t *left;
    const uint8_t *right;              /* null for a monocular camera */
    const vslameval_feature *features; /* those that a replayed log initialised in this frame */
    int32_t feature_count;
} vslameval_frame_info;

/* The kinds of truth about replayed features that an experiment can ask for. The log is then marked as oracle-assisted.
 * */
enum { VSLAMEVAL_ORACLE_NORMALS = 1, VSLAMEVAL_ORACLE_MEASUREMENTS = 2 };

/* The surface normal of a feature that is initialised in this frame, in the left camera's frame and facing it. */
typedef struct vslameval_normal {
    int64_t id;
    double x, y, z;
} vslameval_normal;

/* The ideal measurement of a feature that the replayed log initialised or measured in this frame. u_right is NaN for a
 * monocular camera. */
typedef struct vslameval_measurement {
    int64_t id;
    double u, v, u_right;
} vslameval_measurement;

/* The truth that comes with a frame. Both lists are empty unless the experiment asks for an oracle. */
typedef struct vslameval_oracle_info {
    const vslameval_normal *normals;
    const vslameval_measurement *measurements;
    int32_t normal_count, measurement_count;
} vslameval_oracle_info;

/* The world-from-camera pose of the left camera: its position, and its orientation as a Hamilton quaternion. */
typedef struct vslameval_pose {
    double x, y, z, qw, qx, qy, qz;
} vslameval_pose;

/* ---- Version and errors ---- */

/* Returns the library's version, such as "0.1.0". */
const char *vslameval_version(void);

/* Returns the message of this thread's last error. It is valid until the thread's next error. */
const char *vslameval_last_error(void);

/* ---- Reading a sequence ---- */

/* Opens an experiment file or a sequence's folder. A null path means the experiment that `vslameval run` passes in
 * `VSLAMEVAL_EXPERIMENT`. The format is `VSLAMEVAL_GREY` or `VSLAMEVAL_RGB`. */
int vslameval_reader_open(const char *path, int32_t format, vslameval_reader **reader);

/* Gets the calibration and the range of frames. */
int vslameval_reader_info(vslameval_reader *reader, vslameval_sequence_info *info);

/* Gets the sum of the `VSLAMEVAL_ORACLE_` values that the experiment asks for. */
int vslameval_reader_oracle(vslameval_reader *reader, int32_t *kinds);

/* Gets the next frame, which was decoded ahead in the background, or returns `VSLAMEVAL_END`. Close each frame when you
 * are done with it. */
int vslameval_reader_next(vslameval_reader *reader, vslameval_frame **frame);

/* Gets any frame, from any thread. A frame has the same noise whenever it is read. */
int vslameval_reader_read(vslameval_reader *reader, int32_t index, vslameval_frame **frame);

/* Closes the reader. */
int vslameval_reader_close(vslameval_reader *reader);

/* ---- Parameters ---- */

/* Gets a parameter of the experiment as text, or the fallback if it is not set. The text is valid until the reader is
 * closed. */
int vslameval_parameter_string(vslameval_reader *reader, const char *name, const char *fallback, const char **value);

/* Gets a parameter as a number, or the fallback if it is not set. */
int vslameval_parameter_double(vslameval_reader *reader, const char *name, double fallback, double *value);

/* Gets a parameter as an integer, or the fallback if it is not set. */
int vslameval_parameter_int(vslameval_reader *reader, const char *name, int32_t fallback, int32_t *value);

/* Gets a parameter as 1 for true and 0 for false, or the fallback if it is not set. */
int vslameval_parameter_bool(vslameval_reader *reader, const char *name, int32_t fallback, int32_t *value);

/* Fails if the experiment sets a parameter that has not been asked for, which catches misspelt names. */
int vslameval_parameters_reject_unused(vslameval_reader *reader);

/* ---- Frames ---- */

/* Gets a frame's index, time, images and replayed features. */
int vslameval_frame_get(vslameval_frame *frame, vslameval_frame_info *info);

/* Gets the truth that comes with a frame. It is valid until the frame is closed. */
int vslameval_frame_oracle(vslameval_frame *frame, vslameval_oracle_info *info);

/* Gets the left image's z-depth, or null if there is none. It has width x height values by rows, with 0 where the depth
 * is unknown, and is valid until the frame is closed. */
int vslameval_frame_depth(vslameval_frame *frame, const float **metres);

/* Closes a frame, and frees its images. */
int vslameval_frame_close(vslameval_frame *frame);

/* ---- Writing a log ---- */

/* Starts a log, which replaces an earlier one in the folder. A null folder means the one that `vslameval run` passes in
 * `VSLAMEVAL_LOG`. `system` is the name in reports, and `scale` is one of the `VSLAMEVAL_SCALE_` values. */
int vslameval_log_create(const char *folder, const char *system, vslameval_reader *reader, int32_t scale,
                         vslameval_log **log);

/* Opens a frame and starts its clock. Frames are logged in rising order. One that is skipped, or gets no pose, counts
 * as lost. */
int vslameval_log_begin_frame(vslameval_log *log, int32_t index);

/* Logs the left camera's pose in the system's own world frame. The covariance is null, or has 36 numbers by rows. It is
 * that of the d in `truth = pose * Exp(d)`, which holds the translation and then the rotation in radians. */
int vslameval_log_pose(vslameval_log *log, const vslameval_pose *world_from_camera, const double *covariance);

/* Logs a new feature at a pixel of the left image. The surface point that is seen there becomes its truth. No other
 * feature of the log may have its id, not even a removed one. */
int vslameval_log_feature(vslameval_log *log, int64_t id, double u, double v);

/* Logs where a feature was found in this frame's left image. `u_right` is its column in the right image, or null if it
 * was not found there. */
int vslameval_log_measurement(vslameval_log *log, int64_t id, double u, double v, const double *u_right);

/* Logs the estimate of a feature's position in the system's world frame. The covariance is null, or has 9 numbers by
 * rows. */
int vslameval_log_landmark(vslameval_log *log, int64_t id, double x, double y, double z, const double *covariance);

/* Logs a landmark whose depth may still be infinite, by its direction in the world frame from the camera that first saw
 * it. It is counted, and not scored. */
int vslameval_log_unbounded(vslameval_log *log, int64_t id, double x, double y, double z);

/* Logs that a feature has left the map. It cannot be measured again. */
int vslameval_log_removed(vslameval_log *log, int64_t id);

/* Logs a number of the system's own, which the report plots over time. */
int vslameval_log_value(vslameval_log *log, const char *name, double number);

/* Says that tracking starts over in a new world frame. Call it before logging the frame's pose and landmarks. */
int vslameval_log_start_new_map(vslameval_log *log);

/* Writes the open frame to disk. `seconds` is its processing time, or null for the time since the frame began. */
int vslameval_log_end_frame(vslameval_log *log, const double *seconds);

/* Logs a frame's pose from a last optimisation, after the last frame has ended. A map of -1 means the one in which the
 * frame was tracked. */
int vslameval_log_final_pose(vslameval_log *log, int32_t frame, const vslameval_pose *world_from_camera, int32_t map);

/* Logs a landmark from a last optimisation. The final landmarks, if there are any, are the whole of the last map. The
 * covariance is null, or has 9 numbers by rows. */
int vslameval_log_final_landmark(vslameval_log *log, int64_t id, double x, double y, double z,
                                 const double *covariance);

/* Ends the log. If a frame is still open, the log is left cut off, and the evaluation says so. */
int vslameval_log_close(vslameval_log *log);

/* ---- Poses ---- */

/* Makes a pose from the 3x4 matrix `[R t]` by rows. The first twelve numbers of a 4x4 matrix will do. It fails if R is
 * no rotation. */
int vslameval_pose_from_matrix(const double *matrix, vslameval_pose *pose);

#ifdef __cplusplus
}
#endif

#endif
