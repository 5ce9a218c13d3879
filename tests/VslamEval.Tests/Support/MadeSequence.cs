using VslamEval.Rendering;

namespace VslamEval.Tests;

/// <summary>Sequences written directly, for tests that need a truth or known pixels but no rendering.</summary>
internal static class MadeSequence
{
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

    /// <summary>Level, facing +y.</summary>
    public static readonly Rotation Level = Rotation.Exp(-Math.PI / 2 * Vector3d.UnitX);

    /// <summary>A frame for each pose, with no images.</summary>
    public static Sequence Create(
        string folder,
        Camera camera,
        IEnumerable<Pose> poses,
        string scene = "sphere { 0, 5 }"
    )
    {
        List<Keyframe> keyframes =
        [
            .. poses.Select((pose, i) => new Keyframe(new((long)(1e9 * i / camera.FrameRate)), pose)),
        ];
        var sequence = new Sequence(
            folder,
            "made",
            "made-1",
            camera,
            [.. keyframes.Select((keyframe, i) => new FrameRow(i, keyframe.Time, Sequence.ImageName(i)))]
        );
        var sceneFile = Path.Combine(sequence.TruthFolder, SceneCopy.FolderName, "scene.pov");
        AtomicFile.WriteText(sceneFile, scene);
        new Setup("made", new(sceneFile, 1, [], []), camera, new(keyframes), new()).Save(sequence.TruthFolder);
        sequence.Save();
        return sequence;
    }

    /// <summary>Gives each byte of each stored image, from the frame, the column, the row and the channel.</summary>
    public static Sequence WithImages(this Sequence sequence, Func<int, int, int, int, int> value)
    {
        foreach (var frame in sequence.Frames)
        {
            var image = new FrameImage(
                sequence.Camera.Width * sequence.Camera.Eyes,
                sequence.Camera.Height,
                PixelFormat.Rgb
            );
            for (var i = 0; i < image.Pixels.Length; i++)
            {
                image.Pixels[i] = (byte)value(frame.Index, i / 3 % image.Width, i / 3 / image.Width, i % 3);
            }

            AtomicFile.Write(Path.Combine(sequence.Folder, frame.Image), stream => PngWriter.Write(stream, image));
        }

        return sequence;
    }

    public static Sequence Still(string folder, int frames) =>
        Create(folder, Stereo, Enumerable.Repeat(Pose.Identity, frames));
}
