namespace VslamEval.Tests.Calibrations;

/// <summary>
/// One made-up camera in each tool's format: 64x48 pixels, fx 60, fy 61, cx 31.25, cy 23.5, and the coefficients -0.1,
/// 0.02, 0.003 and -0.004. Where there is a second camera, it is the same one, 0.1 m to the right.
/// </summary>
internal static class MadeCalibrations
{
    public const string Kalibr = """
        cam0:
          T_cam_imu:
          - [0.0, -1.0, 0.0, 0.01]
          - [1.0, 0.0, 0.0, 0.02]
          - [0.0, 0.0, 1.0, 0.03]
          - [0.0, 0.0, 0.0, 1.0]
          camera_model: pinhole
          distortion_coeffs: [-0.1, 0.02, 0.003,
            -4.0e-03]
          distortion_model: radtan
          intrinsics: [60.0, 61.0, 31.25, 23.5] #fu, fv, cu, cv
          resolution: [64, 48]

        """;

    public const string KalibrPair =
        Kalibr
        + """
            cam1:
              T_cn_cnm1:
              - [1.0, 0.0, 0.0, -0.1]
              - [0.0, 1.0, 0.0, 0.0]
              - [0.0, 0.0, 1.0, 0.0]
              - [0.0, 0.0, 0.0, 1.0]
              distortion_coeffs: [-0.1, 0.02, 0.003, -0.004]
              distortion_model: radtan
              intrinsics: [60, 61, 31.25, 23.5]
              resolution: [64, 48]

            """;

    public const string Euroc = """
        %YAML:1.0
        sensor_type: camera
        comment: left camera: the one near the plug
        T_BS:
          cols: 4
          rows: 4
          data: [0, 1, 0, -0.02,
                -1, 0, 0, 0.01,
        0, 0, 1, -0.03,
                 0, 0, 0, 1]
        rate_hz: 20
        resolution: [64, 48]
        camera_model: pinhole
        intrinsics: [60, 61, 31.25, 23.5]
        distortion_model: radial-tangential
        distortion_coefficients: [-0.1, 0.02, 0.003, -0.004]
        """;

    public const string RosFile = """
        image_width: 64
        image_height: 48
        camera_name: narrow
        camera_matrix:
          rows: 3
          cols: 3
          data: [60, 0, 31.25, 0, 61, 23.5, 0, 0, 1]
        distortion_model: plumb_bob
        distortion_coefficients:
          rows: 1
          cols: 5
          data: [-0.1, 0.02, 0.003, -0.004, 0]
        projection_matrix:
          rows: 3
          cols: 4
          data: [55, 0, 30, 0, 0, 56, 22, 0, 0, 0, 1, 0]
        """;

    public const string Ros1Messages = """
        header:
          seq: 7
          frame_id: "camera"
        height: 48
        width: 64
        distortion_model: "rational_polynomial"
        D: [-0.1, 0.02, 0.003, -0.004, 0.0, 0.0, 0.0, 0.0]
        K: [60.0, 0.0, 31.25, 0.0, 61.0, 23.5, 0.0, 0.0, 1.0]
        R: [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]
        binning_x: 0
        binning_y: 0
        roi:
          x_offset: 0
          height: 0
          width: 0
        ---
        header:
          seq: 8
        D: [-0.1, 0.0
        """;

    public const string Ros2Message = """
        header:
          stamp:
            sec: 5
            nanosec: 0
        height: 48
        width: 64
        distortion_model: plumb_bob
        d:
        - -0.1
        - 0.02
        - 0.003
        - -0.004
        - 0.0
        k:
        - 60.0
        - 0.0
        - 31.25
        - 0.0
        - 61.0
        - 23.5
        - 0.0
        - 0.0
        - 1.0
        ---

        """;

    public const string OpenCvYaml = """
        %YAML:1.0
        ---
        calibration_time: "Mon 10:30:00"
        image_width: 64
        image_height: 48
        camera_matrix: !!opencv-matrix
           rows: 3
           cols: 3
           dt: d
           data: [ 60., 0., 3.125e+01, 0., 61.,
               23.5, 0., 0., 1. ]
        distortion_coefficients: !!opencv-matrix
           rows: 5
           cols: 1
           dt: d
           data:[ -0.1, 0.02, 0.003, -0.004, 0. ]
        features: { x:167, y:49 }
        """;

    public const string OpenCvXml = """
        <?xml version="1.0"?>
        <opencv_storage>
        <imageSize>
          64 48</imageSize>
        <fisheye_model>0</fisheye_model>
        <cameraMatrix type_id="opencv-matrix">
          <rows>3</rows><cols>3</cols><dt>d</dt>
          <data>
            60. 0. 31.25 0. 61.
            23.5 0. 0. 1.</data></cameraMatrix>
        <distCoeffs type_id="opencv-matrix">
          <rows>1</rows><cols>4</cols><dt>d</dt>
          <data>-0.1 0.02 0.003 -0.004</data></distCoeffs>
        </opencv_storage>
        """;

    /// <summary>The two files of OpenCV's sample program, joined. They have no image size.</summary>
    public const string OpenCvPair = """
        %YAML:1.0
        M1: [[60, 0, 31.25], [0, 61, 23.5], [0, 0, 1]]
        D1: [[-0.1, 0.02, 0.003, -0.004, 0]]
        M2: [[60, 0, 31.25], [0, 61, 23.5], [0, 0, 1]]
        D2: [[-0.1, 0.02, 0.003, -0.004, 0]]
        %YAML:1.0
        ---
        R: [1, 0, 0, 0, 1, 0, 0, 0, 1]
        T: [-0.1, 0, 0]
        """;

    public const string OrbSlam2Pair = """
        %YAML:1.0
        Camera.fx: 60
        Camera.fy: 61
        Camera.cx: 31.25
        Camera.cy:23.5
        Camera.k1: -0.1
        Camera.k2: 0.02
        Camera.p1: 0.003
        Camera.p2: -0.004
        Camera.bf: 6.0
        """;

    public const string Vins = """
        %YAML:1.0
        ---
        model_type: PINHOLE
        image_width: 64
        image_height: 48
        distortion_parameters: {k1: -0.1, k2: 0.02, p1: 0.003, p2: -0.004}
        projection_parameters: {fx: 60, fy: 61, cx: 31.25, cy: 23.5}
        """;

    public const string Replica = """
        {"camera":{"w":64,"h":48,"fx":60.0,"fy":61.0,"cx":31.25,"cy":23.5,"scale":6553.5}}
        """;

    public static IEnumerable<string> Names => typeof(MadeCalibrations).GetFields().Select(text => text.Name);

    /// <summary>Returns one of the texts above by its name, so that a test's name stays short.</summary>
    public static string Named(string name) => (string)typeof(MadeCalibrations).GetField(name)!.GetValue(null)!;
}
