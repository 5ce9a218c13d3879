using VslamEval.Datasets.Recorded;

namespace VslamEval.Tests;

/// <summary>What tests ask of an imported sequence.</summary>
internal static class ImportedFacts
{
    /// <summary>The warnings' codes, but for that of a missing truth, which most made recordings get.</summary>
    public static string[] Codes(this ImportedSequence imported) =>
        [.. imported.Warnings.Select(warning => warning.Code).Where(code => code != "no-trajectory-truth").Order()];

    public static string Message(this ImportedSequence imported, string code) =>
        imported.Warnings.Single(warning => warning.Code == code).Message;

    public static decimal[] Seconds(this ImportedSequence imported) =>
        [.. imported.Sequence.Frames.Select(frame => frame.Time.ExactSeconds)];

    /// <summary>The first pixel of each frame's image of one camera.</summary>
    public static int[] Greys(this ImportedSequence imported, int cameraIndex = 0) =>
        [
            .. imported.Sequence.Frames.Select(frame =>
                (int)imported.Sequence.ReadImages(frame.Index, PixelFormat.Grey)[cameraIndex].Pixels[0]
            ),
        ];

    /// <summary>The x of each true position.</summary>
    public static double[] TrueX(this ImportedSequence imported) =>
        [
            .. imported
                .Sequence.TruePoses()
                .Select(keyframe => Math.Round(keyframe.WorldFromCamera.Translation.X, digits: 6)),
        ];

    /// <summary>Each frame's depth, as a system gets it.</summary>
    public static float[][] Depths(this ImportedSequence imported)
    {
        using var reader = SequenceReader.Open(imported.Sequence.Folder);
        Assert.True(reader.HasDepth);
        return [.. reader.ReadFrames().Select(frame => frame.Depth!)];
    }
}
