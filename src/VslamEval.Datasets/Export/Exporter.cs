using System.Globalization;

namespace VslamEval.Datasets;

internal enum DatasetFormat
{
    Euroc,
    Tum,
    Kitti,
}

/// <summary>Writes a sequence in the layout of a public data set, for a system that is left as it is.</summary>
internal sealed class Exporter
{
    /// <summary>The file that gives an export's camera back to <c>import</c>.</summary>
    public const string CameraFile = "camera.xml";

    // TUM's 16-bit depth counts this many to a metre.
    public const double DepthUnits = 5000;

    private readonly Sequence _sequence;
    private readonly DatasetFormat _format;
    private readonly Camera _camera;
    private readonly OutputFolder _output;

    private Exporter(Sequence sequence, DatasetFormat format, OutputFolder output) =>
        (_sequence, _format, _output, _camera) = (
            sequence,
            format,
            output,
            format == DatasetFormat.Tum ? sequence.Camera with { Baseline = 0 } : sequence.Camera
        );

    private bool HasDepth => _format == DatasetFormat.Tum && _sequence.Frames[0].Depth is not null;

    /// <summary>
    /// The nanoseconds added to times in EuRoC and TUM exports. Images are named by time, DSO sorts the names as text, and
    /// stella_vslam rebuilds them without padding; only times of equal length satisfy both.
    /// </summary>
    public static long Epoch(Sequence sequence) =>
        sequence.Frames[0].Time.Seconds < 1e9 ? 1_500_000_000_000_000_000 : 0;

    /// <summary>The images are those that a reader of this experiment gets: grey, or for TUM in colour.</summary>
    public static List<Warning> Export(
        Experiment experiment,
        DatasetFormat format,
        string folder,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        using var reader = new SequenceReader(
            experiment,
            format == DatasetFormat.Tum ? PixelFormat.Rgb : PixelFormat.Grey
        );
        if (format == DatasetFormat.Kitti && reader.Camera.Distortion is not null)
        {
            throw new Place(experiment.Sequence).Error(
                "KITTI's layout has no place for this camera's distortion. Export it as euroc or tum."
            );
        }

        using var output = new OutputFolder(folder);
        var exporter = new Exporter(reader.Sequence, format, output);
        var (done, tooFar) = (0, 0L);
        Workers.ForEach(
            reader.Sequence.Frames,
            row =>
            {
                var frame = reader.ReadFrame(row.Index);
                for (var eye = 0; eye < exporter._camera.Eyes; eye++)
                {
                    using var file = File.Create(output[exporter.ImageName(row, eye)]);
                    PngWriter.Write(file, eye == 0 ? frame.Left : frame.Right!);
                }

                if (exporter.HasDepth && frame.Depth is { } depth)
                {
                    using var file = File.Create(output[exporter.DepthName(row)]);
                    PngWriter.Write(
                        file,
                        reader.Camera.Width,
                        Array.ConvertAll(depth, metres =>
                            Math.Round(metres * DepthUnits) is <= ushort.MaxValue and var units
                                ? (ushort)units
                                : (ushort)0
                        )
                    );
                    Interlocked.Add(
                        ref tooFar,
                        depth.Count(metres => Math.Round(metres * DepthUnits) > ushort.MaxValue)
                    );
                }

                progress(Interlocked.Increment(ref done), reader.FrameCount);
            },
            cancellation
        );
        var warnings = exporter.WriteLists();
        warnings.AddRange(
            tooFar == 0
                ? []
                :
                [
                    new(
                        "depth-too-far",
                        $"{tooFar} pixels lie beyond the 13.1 m that TUM's depth images can hold, and are written as 0."
                    ),
                ]
        );
        output.Publish(CameraFile);
        return warnings;
    }

    private static string Join(char separator, params double[] values) =>
        string.Join(separator, values.Select(Number.Format));

    private static string Scientific(IEnumerable<double> values) =>
        string.Join(
            ' ',
            values.Select(value => (value + 0.0).ToString("0.000000000000e+00", CultureInfo.InvariantCulture))
        );

    private long Nanoseconds(Timestamp time) =>
        time.Nanoseconds + (_format == DatasetFormat.Kitti ? 0 : Epoch(_sequence));

    private string Seconds(Timestamp time) => (Nanoseconds(time) / 1e9m).ToString("F6", CultureInfo.InvariantCulture);

    private string DepthName(FrameRow row) => $"depth/{Seconds(row.Time)}.png";

    private string ImageName(FrameRow row, int eye) =>
        _format switch
        {
            DatasetFormat.Euroc => $"mav0/cam{eye}/data/{Nanoseconds(row.Time)}.png",
            DatasetFormat.Tum => $"rgb/{Seconds(row.Time)}.png",
            _ => $"image_{eye}/{row.Index - _sequence.Frames[0].Index:D6}.png",
        };

    private List<Warning> WriteLists()
    {
        var (truth, warnings) = (_sequence.TruePoses().ToList(), new List<Warning>());
        if (_format == DatasetFormat.Kitti && truth.Count < _sequence.Frames.Count)
        {
            truth = [];
        }

        (
            (Action<List<Keyframe>>)(
                _format switch
                {
                    DatasetFormat.Euroc => WriteEuroc,
                    DatasetFormat.Tum => WriteTum,
                    _ => WriteKitti,
                }
            )
        )(truth);
        _output.WriteLines("orb_slam3.yaml", SystemSettings.OrbSlam3(_camera, HasDepth));
        _output.WriteLines("stella_vslam.yaml", SystemSettings.StellaVslam(_camera, _sequence.Name, _format, HasDepth));
        _output.WriteLines("camera.txt", SystemSettings.Dso(_camera));
        XmlOutput.Save(_output[CameraFile], xml => CameraXml.Write(xml, _camera));
        warnings.AddRange(
            truth.Count > 0
                ? []
                :
                [
                    new(
                        "no-trajectory-truth",
                        "The export has no true poses: the sequence has none, or for KITTI not one for every frame."
                    ),
                ]
        );
        warnings.AddRange(
            _camera.Distortion is RadialTangential { K3: not 0 }
                ? [new("no-k3", "DSO's radial model has no k3, so its camera.txt is not quite this lens.")]
                : []
        );
        warnings.AddRange(
            _camera.Readout == 0
                ? []
                :
                [
                    new(
                        "rolling-shutter",
                        $"The other systems' settings have no place for the rolling shutter. Its readout time is in {CameraFile}."
                    ),
                ]
        );
        warnings.AddRange(
            _camera == _sequence.Camera
                ? []
                :
                [
                    new(
                        "left-eye-only",
                        "TUM's layout has one camera, so the export holds the left eye."
                            + (HasDepth ? "" : " Import a result with --scale unknown.")
                    ),
                ]
        );
        return warnings;
    }

    private void WriteEuroc(List<Keyframe> truth)
    {
        for (var eye = 0; eye < _camera.Eyes; eye++)
        {
            _output.WriteLines(
                $"mav0/cam{eye}/data.csv",
                [
                    "#timestamp [ns],filename",
                    .. _sequence.Frames.Select(row => $"{Nanoseconds(row.Time)},{Nanoseconds(row.Time)}.png"),
                ]
            );
            _output.WriteLines($"mav0/cam{eye}/sensor.yaml", SystemSettings.EurocSensor(_camera, eye));
        }

        _output.WriteLines("timestamps.txt", _sequence.Frames.Select(row => $"{Nanoseconds(row.Time)}"));
        _output.WriteLines(
            "mav0/cam0/times.txt",
            _sequence.Frames.Select(row => $"{Nanoseconds(row.Time)} {Seconds(row.Time)}")
        );
        string State(Keyframe keyframe, int i)
        {
            var (before, after, (q, p)) = (
                truth[Math.Max(i - 1, 0)],
                truth[Math.Min(i + 1, truth.Count - 1)],
                keyframe.WorldFromCamera
            );
            var v =
                truth.Count > 1
                    ? (after.WorldFromCamera.Translation - before.WorldFromCamera.Translation)
                        / after.Time.SecondsSince(before.Time)
                    : default;
            return $"{Nanoseconds(keyframe.Time)},{Join(',', p.X, p.Y, p.Z, q.W, q.X, q.Y, q.Z, v.X, v.Y, v.Z, 0, 0, 0, 0, 0, 0)}";
        }

        static IEnumerable<string> Names(string name, string axes, string unit) =>
            axes.Select(axis => $"{name}_{axis} [{unit}]");
        string[] header =
        [
            "#timestamp",
            .. Names("p_RS_R", "xyz", "m"),
            .. Names("q_RS", "wxyz", ""),
            .. Names("v_RS_R", "xyz", "m s^-1"),
            .. Names("b_w_RS_S", "xyz", "rad s^-1"),
            .. Names("b_a_RS_S", "xyz", "m s^-2"),
        ];
        WriteTruth("mav0/state_groundtruth_estimate0/data.csv", [string.Join(", ", header)], [.. truth.Select(State)]);
    }

    // ORB-SLAM3 skips exactly three lines of these lists, whatever they hold.
    private void WriteTum(List<Keyframe> truth)
    {
        _output.WriteLines(
            "rgb.txt",
            [
                "# color images",
                "# exported by VslamEval",
                "# timestamp filename",
                .. _sequence.Frames.Select(row => $"{Seconds(row.Time)} {ImageName(row, 0)}"),
            ]
        );
        if (HasDepth)
        {
            _output.WriteLines(
                "depth.txt",
                [
                    "# depth maps",
                    "# exported by VslamEval",
                    "# timestamp filename",
                    .. _sequence.Frames.Select(row => $"{Seconds(row.Time)} {DepthName(row)}"),
                ]
            );
            _output.WriteLines(
                "associations.txt",
                _sequence.Frames.Select(row =>
                    $"{Seconds(row.Time)} {ImageName(row, 0)} {Seconds(row.Time)} {DepthName(row)}"
                )
            );
        }

        _output.WriteLines("times.txt", _sequence.Frames.Select(row => $"{row.Index} {Seconds(row.Time)}"));
        WriteTruth(
            "groundtruth.txt",
            ["# ground truth trajectory", "# exported by VslamEval", "# timestamp tx ty tz qx qy qz qw"],
            truth.ConvertAll(keyframe =>
                keyframe.WorldFromCamera is var (q, p)
                    ? $"{Seconds(keyframe.Time)} {Join(' ', p.X, p.Y, p.Z, q.X, q.Y, q.Z, q.W)}"
                    : ""
            )
        );
    }

    private void WriteKitti(List<Keyframe> truth)
    {
        _output.WriteLines("times.txt", _sequence.Frames.Select(row => row.Time.ToString()));

        // Readers expect all four cameras; the colour pair repeats the grey one.
        _output.WriteLines(
            "calib.txt",
            Enumerable
                .Range(0, 4)
                .Select(camera =>
                    $"P{camera}: {Scientific([_camera.Fx, 0, _camera.Cx, -_camera.Fx * _camera.Baseline * (camera % 2), 0, _camera.Fy, _camera.Cy, 0, 0, 0, 1, 0])}"
                )
        );
        WriteTruth(
            "poses.txt",
            [],
            truth.ConvertAll(keyframe =>
                truth[0].WorldFromCamera.Inverse() * keyframe.WorldFromCamera is var (rotation, t)
                && rotation.ToMatrix() is var r
                    ? Scientific(Enumerable.Range(0, 12).Select(i => i % 4 == 3 ? t[i / 4] : r[i / 4, i % 4]))
                    : ""
            )
        );
    }

    private void WriteTruth(string name, string[] header, List<string> rows)
    {
        if (rows.Count > 0)
        {
            _output.WriteLines(name, header.Concat(rows));
        }
    }
}
