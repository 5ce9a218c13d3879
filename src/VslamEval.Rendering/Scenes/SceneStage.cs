using CliWrap;

namespace VslamEval.Rendering;

internal enum StagePurpose
{
    Images,
    Rays,
}

/// <summary>A scene in a scratch folder, ready for any number of POV-Ray processes that each add their own ending to it.</summary>
internal sealed class SceneStage
{
    private const string MainFile = "vslameval-scene.pov";

    private readonly PovRay _povRay;
    private readonly Camera _camera;
    private readonly Dictionary<string, string> _originals = [];
    private readonly int _lastLine;
    private int _jobs;

    public SceneStage(SceneCopy copy, Camera camera, PovRay povRay, string folder, StagePurpose purpose)
    {
        (_povRay, _camera, Axes) = (povRay, camera, new(copy.Scene.MetresPerUnit));
        string Staged(string file) => Path.Combine(folder, Path.GetRelativePath(copy.Folder, file));
        Folder = Path.GetDirectoryName(Staged(copy.Scene.File))!;

        // POV-Ray would obey a povray.ini in its working folder.
        foreach (var (file, original) in copy.Originals.Where(file => !Path.GetFileName(file.Key).Equals("povray.ini", StringComparison.OrdinalIgnoreCase)))
        {
            var isMain = file == copy.Scene.File;
            var target = isMain ? Path.Combine(Folder, MainFile) : Staged(file);
            _originals[Paths.Relative(Folder, target)] = original;
            Paths.CreateParent(target);
            if (SceneText.Read(file) is not { } source)
            {
                File.Copy(file, target);
                continue;
            }

            if (isMain)
            {
                _lastLine = source.Text.TrimEnd().Count(c => c == '\n') + 1;
                var declarations = string.Concat(copy.Scene.Declarations.Select(PovSource.Declare));
                source.Insert(SceneRewriter.Start(source), declarations + (purpose == StagePurpose.Rays ? SceneRewriter.BeginGathering : ""));
            }

            SceneRewriter.Freeze(source);
            if (purpose == StagePurpose.Rays)
            {
                SceneRewriter.Gather(source);
            }

            if (isMain)
            {
                source.Insert(source.Text.Length, "\n#include concat(\"vslameval-\", str(VSLAMEVAL_Job, 0, 0), \".inc\")\n");
            }

            source.Save(target);
        }
    }

    /// <summary>POV-Ray's working folder.</summary>
    public string Folder { get; }

    public PovAxes Axes { get; }

    /// <summary>Runs POV-Ray on the scene followed by <paramref name="ending"/>.</summary>
    public async Task<PovRayMessages> RunAsync(string ending, IEnumerable<string> options, PipeTarget images, CancellationToken cancellation)
    {
        var job = Interlocked.Increment(ref _jobs);
        var file = Path.Combine(Folder, $"vslameval-{job}.inc");
        await File.WriteAllTextAsync(file, ending + "\n", cancellation);
        try
        {
            // Scenes may place things by image_width, so it is the camera's also when only rays are traced.
            string[] common = [$"+I{MainFile}", $"Declare=VSLAMEVAL_Job={job}", $"+W{_camera.Width}", $"+H{_camera.Height}"];
            return await _povRay.RunAsync([.. common, .. options], Folder, images, cancellation);
        }
        finally
        {
            File.Delete(file);
        }
    }

    /// <summary>Parses the scene and the ending, and stops before any rendering.</summary>
    public Task<PovRayMessages> ParseAsync(string ending, CancellationToken cancellation) =>
        RunAsync($"{ending}\n{PovRayMessages.StopHere}", ["-F"], PipeTarget.Null, cancellation);

    /// <summary>The failure in terms of the user's own files.</summary>
    public Exception Explain(PovRayMessages messages)
    {
        if (messages.Error is not var (file, line, cause))
        {
            return new ToolException($"POV-Ray stopped with exit code {messages.ExitCode}. If memory ran out, lower --jobs. Its last words:\n{messages.LastWords}");
        }

        if (file.StartsWith("vslameval-", StringComparison.Ordinal) && (file != MainFile || line > _lastLine))
        {
            return new Place(_originals[MainFile], _lastLine).Error($"the scene ends inside a statement. Add the missing }} or #end. POV-Ray says: {cause}");
        }

        var original = _originals.GetValueOrDefault(Paths.Relative(Folder, Path.GetFullPath(file, Folder)), file);
        return new Place(original, line).Error(messages.MissingFile is { } missing
            ? $"POV-Ray cannot find \"{missing}\". Names start at the folder of the main scene file; add other folders to <scene> with <library path=\"...\"/>."
            : $"POV-Ray cannot parse the scene: {cause}");
    }
}
