using VslamEval.Calibrations;
using VslamEval.Datasets.Recorded;
using VslamEval.Files;
using VslamEval.Imaging;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Tests;

/// <summary>A sandbox in which recordings are made, and imported without starting the tool.</summary>
internal sealed class RecordingBox : IDisposable
{
    /// <summary>The camera of the case files.</summary>
    public static readonly Camera Mono = new()
    {
        Width = 32,
        Height = 24,
        Fx = 30,
        Fy = 30,
        Cx = 15.5,
        Cy = 11.5,
        FrameRate = 10,
    };

    public Sandbox Files { get; } = new();

    public string this[string name] => Files[name];

    public static ImportOptions MonoOptions => With(Mono);

    public static ImportOptions StereoOptions => With(Mono with { Baseline = 0.1 });

    public static ImportOptions With(Camera camera) => new() { Camera = CameraFile.Of(camera, new Place("camera")) };

    /// <summary>Writes a PNG of one grey, by which a test knows it again. Its name may have any extension.</summary>
    public void Image(string name, int grey, int width = 32, int height = 24)
    {
        var image = new FrameImage(width, height, PixelFormat.Grey);
        Array.Fill(image.Pixels, (byte)grey);
        Paths.CreateParent(this[name]);
        using var file = File.Create(this[name]);
        PngWriter.Write(file, image);
    }

    /// <summary>Writes an image for each number, which is its grey and stands for {0} in its name.</summary>
    public void Images(string nameFormat, params int[] numbers)
    {
        foreach (var number in numbers)
        {
            Image(string.Format(null, nameFormat, number), grey: number);
        }
    }

    /// <summary>Writes a 16-bit PNG that starts with these values, and repeats the last.</summary>
    public void WideImage(string name, params int[] values) => WideImage(name, width: 32, height: 24, values);

    public void WideImage(string name, int width, int height, int[] values)
    {
        var samples = Enumerable.Range(0, width * height).Select(i => values[Math.Min(i, values.Length - 1)]);
        var rows = samples.Chunk(width).Select(MadeImages.Wide).ToArray();
        Paths.CreateParent(this[name]);
        File.WriteAllBytes(this[name], MadeImages.Png(width, height, bitDepth: 16, isColour: false, rows));
    }

    public ImportedSequence Import(
        Func<string, ImportOptions, Recording> layout,
        string folder,
        ImportOptions? options = null,
        PoseSource? truth = null
    )
    {
        var recording = layout(this[folder], options ?? MonoOptions);
        truth ??= recording.TruthFile is { } own ? new PoseSource(own) : null;
        var import = new RecordingImport(recording, this[folder], truth);
        return import.Save(this["sequence"], progress: (_, _) => { }, CancellationToken.None);
    }

    /// <summary>The message with which an import is refused.</summary>
    public string Refusal(
        Func<string, ImportOptions, Recording> layout,
        string folder,
        ImportOptions? options = null,
        PoseSource? truth = null
    ) => Assert.Throws<InputException>(() => Import(layout, folder, options, truth)).Message;

    public void Dispose() => Files.Dispose();
}
