using CliWrap;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Running;

namespace VslamEval.Rendering.PovRay.Staging;

/// <summary>
/// The place for one POV-Ray process on a stage. The staged main file ends by including a file named after the job's
/// number, and the job writes its own ending there: a camera, or rays to trace. Disposing deletes the job's files.
/// </summary>
/// <param name="stage">The staged scene.</param>
/// <param name="number">Tells this job's files from those of others in the same folder.</param>
/// <param name="folder">POV-Ray's working folder.</param>
/// <param name="ownCopy">The job's own copy of the stage, if it has one.</param>
internal sealed class SceneJob(SceneStage stage, int number, string folder, string? ownCopy) : IDisposable
{
    /// <summary>The start of the names of all source files that we add to a scene.</summary>
    public const string FilePrefix = "vslameval-";

    /// <summary>The name of the scene's main file on a stage.</summary>
    public const string MainFile = $"{FilePrefix}scene.pov";

    private const string NumberIdentifier = "VSLAMEVAL_Job";
    private const string SourceEnding = "inc";

    private readonly HashSet<string> _ownFiles = [];

    /// <summary>The source that goes at the end of the main file, and includes the running job's ending.</summary>
    public static string IncludeEnding => $"\n#include {OwnFileExpression(SourceEnding)}\n";

    public PovAxes Axes => stage.Axes;

    /// <summary>The POV-Ray expression for the name of the running job's <see cref="OwnFile"/>.</summary>
    public static string OwnFileExpression(string ending) =>
        $"concat(\"{FilePrefix}\", str({NumberIdentifier}, 0, 0), \".{ending}\")";

    /// <summary>The path of any file in POV-Ray's working folder.</summary>
    public string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>The path for a file in POV-Ray's working folder that belongs to this job, and goes with it.</summary>
    public string OwnFile(string ending)
    {
        var path = PathOf($"{FilePrefix}{number}.{ending}");
        _ownFiles.Add(path);
        return path;
    }

    /// <summary>Runs POV-Ray on the scene, followed by the source in <paramref name="ending"/>.</summary>
    public async Task<PovRayMessages> RunAsync(
        string ending,
        IEnumerable<string> options,
        PipeTarget images,
        PovRayWatch? watch,
        CancellationToken cancellation
    )
    {
        await File.WriteAllTextAsync(OwnFile(SourceEnding), ending + "\n", cancellation);

        // The caller's options come last, and so can override the size.
        string[] allOptions =
        [
            $"+I{MainFile}",
            PovRayOptions.Declare(NumberIdentifier, number),
            .. PovRayOptions.ImageSize(stage.Camera.Width, stage.Camera.Height),
            .. options,
        ];
        return await stage.Program.RunAsync(new PovRayRun(allOptions, folder, images, watch), cancellation);
    }

    /// <summary>Parses the scene and the ending, and stops before any rendering.</summary>
    public Task<PovRayMessages> ParseAsync(string ending, PovRayWatch? watch, CancellationToken cancellation)
    {
        var endingThatStops = $"{ending}\n{PovRayMessages.StopHere}";
        return RunAsync(endingThatStops, [PovRayOptions.NoOutputFile], PipeTarget.Null, watch, cancellation);
    }

    public void Dispose()
    {
        foreach (var file in _ownFiles)
        {
            File.Delete(file);
        }

        if (ownCopy is not null)
        {
            Directory.Delete(ownCopy, recursive: true);
        }
    }
}
