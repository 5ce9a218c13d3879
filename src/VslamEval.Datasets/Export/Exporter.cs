using VslamEval.Datasets.Export.Settings;
using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Sequences;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Export;

/// <summary>
/// Writes a sequence in the layout of a public data set, so that a system can run on it unmodified. The images are
/// those that a <see cref="SequenceReader"/> gives for the experiment, with its noise and sensor effects. Beside them
/// go the settings files of the systems that we know, and the <see cref="ExportLayout"/> adds the data set's own files.
/// </summary>
internal sealed class Exporter
{
    private const string TruePositionsName = "true_positions.txt";

    private readonly SequenceReader _reader;
    private readonly ExportLayout _layout;
    private readonly Camera _camera;
    private readonly OutputFolder _output;
    private long _depthsTooFar;

    private Exporter(SequenceReader reader, ExportLayout layout, Camera camera, OutputFolder output)
    {
        _reader = reader;
        _layout = layout;
        _camera = camera;
        _output = output;
    }

    private Sequence Sequence => _reader.Sequence;

    private bool HasDepth => _layout.DepthName(Sequence, Sequence.Frames[0]) is not null;

    /// <summary>Writes the export, and returns a warning for each thing that it cannot hold.</summary>
    /// <param name="experiment">The sequence, with the noise that its images get.</param>
    /// <param name="format">The data set whose layout is used.</param>
    /// <param name="folder">The export's folder. An earlier export there is replaced once this one is whole.</param>
    /// <param name="progress">Gets the numbers of finished and of all frames, from any thread.</param>
    /// <param name="cancellation">Stops the export.</param>
    public static List<Warning> Export(
        Experiment experiment,
        DatasetFormat format,
        string folder,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var layout = ExportLayout.Of(format);
        using var reader = new SequenceReader(experiment, layout.PixelFormat);
        var camera = layout.ExportedCamera(reader.Sequence);

        using var output = new OutputFolder(folder);
        var exporter = new Exporter(reader, layout, camera, output);
        exporter.WriteFrames(progress, cancellation);

        var truth = layout.ExportedTruth(reader.Sequence);
        layout.WriteLists(reader.Sequence, output);
        if (truth.Count > 0)
        {
            layout.WriteTruth(reader.Sequence, truth, output);
        }

        if (!reader.Sequence.HasTrueOrientations)
        {
            exporter.WriteTruePositions();
        }

        exporter.WriteSettings();
        var setAside = output.Publish(last: ExportedCameraFile.Name);
        return [.. exporter.WarnOfLosses(hasTruth: truth.Count > 0), .. setAside];
    }

    private void WriteFrames(Action<long, long> progress, CancellationToken cancellation)
    {
        var finishedFrames = 0;
        Workers.ForEach(
            Sequence.Frames,
            row =>
            {
                WriteFrame(row);
                progress(Interlocked.Increment(ref finishedFrames), _reader.FrameCount);
            },
            cancellation
        );
    }

    private void WriteFrame(FrameRow row)
    {
        var frame = _reader.ReadFrame(row.Index);
        WriteImage(frame.Left, _layout.ImageName(Sequence, row, cameraIndex: 0));
        if (_camera.IsStereo)
        {
            WriteImage(frame.Right!, _layout.ImageName(Sequence, row, cameraIndex: 1));
        }

        if (_layout.DepthName(Sequence, row) is { } depthName && frame.Depth is { } depth)
        {
            var tooFarCount = DepthImage.Save(_output[depthName], _camera.Width, depth);
            Interlocked.Add(ref _depthsTooFar, tooFarCount);
        }
    }

    private void WriteImage(FrameImage image, string name)
    {
        using var file = File.Create(_output[name]);
        PngWriter.Write(file, image);
    }

    private void WriteTruePositions()
    {
        List<string> lines = ["# timestamp tx ty tz"];
        foreach (var keyframe in Sequence.TruePoses())
        {
            var position = keyframe.WorldFromCamera.Translation;
            double[] coordinates = [position.X, position.Y, position.Z];
            lines.Add(
                $"{_layout.SecondsOf(Sequence, keyframe.Time)} {string.Join(' ', coordinates.Select(Number.Format))}"
            );
        }

        _output.WriteLines(TruePositionsName, lines);
    }

    private void WriteSettings()
    {
        _output.WriteLines("orb_slam3.yaml", OrbSlam3Settings.Lines(_camera, HasDepth));
        _output.WriteLines("stella_vslam.yaml", StellaVslamSettings.Lines(_camera, Sequence.Name, _layout, HasDepth));
        _output.WriteLines("camera.txt", DsoSettings.Lines(_camera));
        ExportedCameraFile.Write(_camera, _output);
    }

    private List<Warning> WarnOfLosses(bool hasTruth)
    {
        var warnings = new List<Warning>();
        void Warn(string code, string message) => warnings.Add(new Warning(code, message));

        if (!Sequence.HasTrueOrientations)
        {
            Warn(
                PositionsOnly.Code,
                "The truth has no orientations, so the export has no true poses. Its "
                    + $"positions are in {TruePositionsName}."
            );
        }
        else if (!hasTruth)
        {
            Warn(
                "no-trajectory-truth",
                "The export has no true poses: the sequence has none, or for KITTI not one for every frame."
            );
        }

        if (_camera.Distortion is RadialTangential { K3: not 0 })
        {
            Warn("no-k3", "DSO's radial model has no k3, so its camera.txt is not quite this lens.");
        }

        if (_camera.Readout != 0)
        {
            Warn(
                "rolling-shutter",
                "The other systems' settings have no place for the rolling shutter. "
                    + $"Its readout time is in {ExportedCameraFile.Name}."
            );
        }

        if (Sequence.Camera.IsStereo && !_camera.IsStereo)
        {
            var scaleAdvice = HasDepth ? "" : " Import a result with --scale unknown.";
            Warn("left-eye-only", $"TUM's layout has one camera, so the export holds the left camera.{scaleAdvice}");
        }

        if (Sequence.HasDepth && !HasDepth)
        {
            var scaleAdvice = _camera.IsStereo ? "" : " Import a result on this export with --scale unknown.";
            Warn("no-depth", $"Only TUM's layout has a place for depth, so it is left out.{scaleAdvice}");
        }

        if (HasDepth && _camera.Distortion is not null)
        {
            Warn(
                "depth-through-lens",
                "The depth images are distorted like the colour images, pixel for pixel. A system that undistorts "
                    + "only the one, or ignores the lens in its RGB-D mode, gets wrong points."
            );
        }

        if (_depthsTooFar > 0)
        {
            Warn(
                "depth-too-far",
                $"{_depthsTooFar} pixels lie beyond the 13.1 m that TUM's depth images can hold, and are written as 0."
            );
        }

        return warnings;
    }
}
