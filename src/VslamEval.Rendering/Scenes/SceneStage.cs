using CliWrap;

namespace VslamEval.Rendering;

internal enum StagePurpose
{
    /// <summary>A parse that also notes the computed names that the scene asks about.</summary>
    Check,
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
    private readonly string _root;
    private readonly string _home;
    private readonly int _lastLine;
    private readonly bool _writesFiles;
    private int _jobs;

    public SceneStage(SceneCopy copy, Camera camera, PovRay povRay, string folder, StagePurpose purpose)
    {
        (_povRay, _camera, Axes, IsLinear) = (povRay, camera, new(copy.Scene.MetresPerUnit), copy.KnowsItsGamma);
        _root = Path.Combine(folder, "shared");
        string Staged(string file) => Path.Combine(_root, Path.GetRelativePath(copy.Folder, file));
        _home = Path.GetDirectoryName(Staged(copy.Scene.File))!;

        // POV-Ray would obey a povray.ini in its working folder.
        foreach (var (file, original) in copy.Originals.Where(file => !Path.GetFileName(file.Key).Equals("povray.ini", StringComparison.OrdinalIgnoreCase)))
        {
            var isMain = file == copy.Scene.File;
            var target = isMain ? Path.Combine(_home, MainFile) : Staged(file);
            _originals[Paths.Relative(_home, target)] = original;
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
                source.Insert(SceneRewriter.Start(source), declarations + purpose switch { StagePurpose.Check => SceneRewriter.BeginNoting, StagePurpose.Rays => ObjectGatherer.Begin, _ => "" });
            }

            SceneRewriter.Freeze(source);
            _writesFiles |= source.Words().Any(word => word is "write" or "append" or "save_file");
            if (purpose == StagePurpose.Check)
            {
                SceneRewriter.NoteQuestions(source);
            }
            else if (purpose == StagePurpose.Rays)
            {
                ObjectGatherer.Rewrite(source);
                HasSeeThrough |= !povRay.Libraries.Any(library => File.Exists(Path.Combine(library, Path.GetFileName(file)))) && ObjectGatherer.MentionsSeeThrough(source);
            }

            if (isMain)
            {
                source.Insert(source.Text.Length, "\n#include concat(\"vslameval-\", str(VSLAMEVAL_Job, 0, 0), \".inc\")\n");
            }

            source.Save(target);
        }
    }

    public PovAxes Axes { get; }

    /// <summary>Whether views can be had in linear light, which spares POV-Ray a power for every sample: a tenth of a plain view's time.</summary>
    public bool IsLinear { get; }

    /// <summary>Whether the scene seems to have surfaces that the camera sees through and rays do not.</summary>
    public bool HasSeeThrough { get; }

    /// <summary>The place for one process. Where the scene writes files, that is a copy of its own, or processes would read each other's half-written ones.</summary>
    public Job OpenJob()
    {
        var number = Interlocked.Increment(ref _jobs);
        var own = _writesFiles ? $"{_root}-{number}" : null;
        foreach (var name in own is null ? [] : Paths.FilesBelow(_root))
        {
            Paths.CreateParent(Path.Combine(own!, name));
            File.Copy(Path.Combine(_root, name), Path.Combine(own!, name));
        }

        return new(this, number, own is null ? _home : Path.Combine(own, Path.GetRelativePath(_root, _home)), own);
    }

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

        var original = _originals.GetValueOrDefault(Paths.Relative(_home, Path.GetFullPath(file, _home)), file);
        return new Place(original, line).Error(messages.MissingFile is { } missing
            ? $"POV-Ray cannot find \"{missing}\". Names start at the folder of the main scene file; add other folders to <scene> with <library path=\"...\"/>."
            : $"POV-Ray cannot parse the scene: {cause}");
    }

    internal sealed class Job(SceneStage stage, int number, string folder, string? ownCopy) : IDisposable
    {
        private readonly HashSet<string> _files = [];

        /// <summary>The path of a file of this job's, in POV-Ray's working folder.</summary>
        public string FileFor(string ending)
        {
            var path = Path.Combine(folder, $"vslameval-{number}.{ending}");
            _files.Add(path);
            return path;
        }

        /// <summary>Runs POV-Ray on the scene followed by <paramref name="ending"/>.</summary>
        public async Task<PovRayMessages> RunAsync(string ending, IEnumerable<string> options, PipeTarget images, CancellationToken cancellation)
        {
            await File.WriteAllTextAsync(FileFor("inc"), ending + "\n", cancellation);

            // Scenes may place things by image_width, so it is the camera's also when only rays are traced.
            string[] common = [$"+I{MainFile}", $"Declare=VSLAMEVAL_Job={number}", $"+W{stage._camera.Width}", $"+H{stage._camera.Height}"];
            return await stage._povRay.RunAsync([.. common, .. options], folder, images, cancellation);
        }

        /// <summary>Parses the scene and the ending, and stops before any rendering.</summary>
        public Task<PovRayMessages> ParseAsync(string ending, CancellationToken cancellation) =>
            RunAsync($"{ending}\n{PovRayMessages.StopHere}", ["-F"], PipeTarget.Null, cancellation);

        public void Dispose()
        {
            _files.ToList().ForEach(File.Delete);
            if (ownCopy is not null)
            {
                Directory.Delete(ownCopy, recursive: true);
            }
        }
    }
}
