using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;
using VslamEval.Sequences;
using VslamEval.Trajectories;

namespace VslamEval.Tests;

/// <summary>Sequences written directly, for tests that need a truth or known pixels but no rendering.</summary>
internal static class MadeSequence
{
    /// <summary>A small camera whose intrinsics all differ, so that a test notices any two being swapped.</summary>
    public static readonly Camera Stereo = new()
    {
        Width = 64,
        Height = 48,
        Fx = 50,
        Fy = 55,
        Cx = 30.5,
        Cy = 25,
        Baseline = 0.1,
        FrameRate = 10,
    };

    /// <summary>The orientation of a level camera that faces +y.</summary>
    public static readonly Rotation Level = Rotation.Exp(-Math.PI / 2 * Vector3d.UnitX);

    /// <summary>Writes a sequence with a frame for each pose, and with no images.</summary>
    public static Sequence Create(
        string folder,
        Camera camera,
        IEnumerable<Pose> poses,
        string scene = "sphere { 0, 5 }"
    )
    {
        var keyframes = new List<Keyframe>();
        var frames = new List<FrameRow>();
        foreach (var (index, pose) in poses.Index())
        {
            var time = new Timestamp((long)(1e9 * index / camera.FrameRate));
            keyframes.Add(new Keyframe(time, pose));
            frames.Add(new FrameRow(index, time, Sequence.ImageName(index)));
        }

        var sequence = new Sequence(folder, "made", "made-1", camera, frames);
        var sceneFile = Path.Combine(sequence.TruthFolder, SceneCopy.FolderName, "scene.pov");
        AtomicFile.WriteText(sceneFile, scene);

        var setup = new Setup(
            "made",
            new Scene(sceneFile, 1, [], []),
            camera,
            new Trajectory(keyframes),
            new RenderOptions()
        );
        setup.Save(sequence.TruthFolder);
        sequence.Save();
        return sequence;
    }

    /// <summary>
    /// Writes a colour image for each frame, with the two of a pair side by side. <paramref name="value"/> gives each
    /// byte from the frame, the column, the row and the channel.
    /// </summary>
    public static Sequence WithImages(this Sequence sequence, Func<int, int, int, int, int> value)
    {
        const int Channels = 3;
        foreach (var frame in sequence.Frames)
        {
            var image = new FrameImage(
                sequence.Camera.Width * sequence.Camera.CameraCount,
                sequence.Camera.Height,
                PixelFormat.Rgb
            );
            for (var i = 0; i < image.Pixels.Length; i++)
            {
                var pixel = i / Channels;
                var column = pixel % image.Width;
                var row = pixel / image.Width;
                image.Pixels[i] = (byte)value(frame.Index, column, row, i % Channels);
            }

            AtomicFile.Write(Path.Combine(sequence.Folder, frame.Image), stream => PngWriter.Write(stream, image));
        }

        return sequence;
    }

    /// <summary>Writes a stereo sequence whose camera stays at the origin.</summary>
    public static Sequence Still(string folder, int frames) =>
        Create(folder, Stereo, Enumerable.Repeat(Pose.Identity, frames));
}
