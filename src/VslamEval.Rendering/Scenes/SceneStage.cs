using CliWrap;
using VslamEval.Processes;

namespace VslamEval.Rendering;

internal enum StagePurpose
{
    /// <summary>A parse that also notes what the scene asks about and uses.</summary>
    Check,

    /// <summary>That, and rays.</summary>
    Survey,
    Images,
    Rays,
    Depth,
}

/// <summary>A scene in a scratch folder, ready for any number of POV-Ray processes that each add their own ending to it.</summary>
internal sealed class SceneStage
{
    private const string MainFile = "vslameval-scene.pov";
    private const string HowToTrust =
        "A scene is a program, and can overwrite any of your files. If you trust this one, add --trust-scene.";

    private readonly PovRay _povRay;
    private readonly Camera _camera;
    private readonly Dictionary<string, string> _originals = [];
    private readonly string _root;
    private readonly string _home;
    private readonly int _lastLine;
    private readonly HashSet<string> _words = [];
    private int _jobs;

    public SceneStage(SceneCopy copy, Camera camera, PovRay povRay, string folder, StagePurpose purpose)
    {
        (_povRay, _camera, Axes) = (povRay, camera, new(copy.Scene.MetresPerUnit));
        var (notes, gathers) = (
            purpose is StagePurpose.Check or StagePurpose.Survey,
            purpose is not (StagePurpose.Check or StagePurpose.Images)
        );
        _root = Path.Combine(folder, "shared");
        string Staged(string file) => Path.Combine(_root, Path.GetRelativePath(copy.Folder, file));
        _home = Path.GetDirectoryName(Staged(copy.Scene.File))!;
        var hidden = new HiddenObjects(gathers ? copy.HiddenNames : []);

        // POV-Ray would obey a povray.ini in its working folder.
        foreach (
            var (file, original) in copy.Originals.Where(file =>
                !Path.GetFileName(file.Key).Equals("povray.ini", StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            var isMain = file == copy.Scene.File;
            var target = isMain ? Path.Combine(_home, MainFile) : Staged(file);
            _originals[Paths.Relative(_home, target)] = original;
            Paths.CreateParent(target);
            if (SceneText.Read(file) is not { } source)
            {
                File.Copy(
                    copy.IsTrusted || !CouldWrite(file)
                        ? file
                        : throw new Place(original).Error(
                            $"this file is no text, and yet has the words that write a file. {HowToTrust}"
                        ),
                    target
                );
                continue;
            }

            if (isMain)
            {
                _lastLine = source.Text.TrimEnd().Count(c => c == '\n') + 1;
                var declarations = string.Concat(copy.Scene.Declarations.Select(PovSource.Declare));
                source.Insert(
                    SceneRewriter.Start(source),
                    declarations
                        + (notes ? SceneRewriter.BeginNoting : "")
                        + (purpose == StagePurpose.Depth ? DepthByFog.Begin : "")
                        + (gathers ? ObjectGatherer.Begin : "")
                );
            }

            Action<SceneText, Spot>?[] rules =
            [
                copy.IsTrusted ? null : SceneRewriter.ForbidWriting,
                notes ? SceneRewriter.Note : null,
                gathers ? hidden.Guard : null,
                gathers ? ObjectGatherer.Rewrite : null,
                purpose == StagePurpose.Images ? SceneRewriter.Steady
                : purpose == StagePurpose.Depth ? DepthByFog.Darken
                : null,
            ];
            var isStandard = povRay.Libraries.Any(library =>
                File.Exists(Path.Combine(library, Path.GetFileName(file)))
            );
            foreach (var spot in source.Walk())
            {
                SceneRewriter.Freeze(source, spot, camera);
                Array.ForEach(rules, rule => rule?.Invoke(source, spot));
                MayWrite |= copy.IsTrusted && SceneRewriter.Writes(spot);
                _ = isStandard || _words.Add(spot.Text);
            }

            if (isMain)
            {
                source.Insert(
                    source.Text.Length,
                    "\n#include concat(\"vslameval-\", str(VSLAMEVAL_Job, 0, 0), \".inc\")\n"
                );
            }

            source.Save(target);
        }
    }

    public PovAxes Axes { get; }

    public bool MayWrite { get; }

    /// <summary>Whether the scene seems to have surfaces that the camera sees through and rays do not.</summary>
    public bool HasSeeThrough => _words.Any(ObjectGatherer.IsSeeThrough);

    /// <summary>Whether the scene's own files, apart from POV-Ray's standard includes, have one of these words.</summary>
    public bool Mentions(params string[] words) => _words.Overlaps(words);

    /// <summary>The path of a file that every later job finds in its working folder.</summary>
    public string FileFor(string name) => Path.Combine(_home, name);

    /// <summary>The place for one process. Where the scene writes files, that is a copy of its own, or processes would read each other's half-written ones.</summary>
    public Job OpenJob()
    {
        var number = Interlocked.Increment(ref _jobs);
        var own = MayWrite ? $"{_root}-{number}" : null;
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
            return new ToolException(
                $"POV-Ray stopped with exit code {messages.ExitCode}. If memory ran out, lower --jobs. Its last words:\n{messages.LastWords}"
            );
        }

        if (file.StartsWith("vslameval-", StringComparison.Ordinal) && (file != MainFile || line > _lastLine))
        {
            return new Place(_originals[MainFile], _lastLine).Error(
                $"the scene ends inside a statement. Add the missing }} or #end. POV-Ray says: {cause}"
            );
        }

        var original = _originals.GetValueOrDefault(Paths.Relative(_home, Path.GetFullPath(file, _home)), file);
        return new Place(original, line).Error(
            messages.MissingFile is { } missing
                ? $"POV-Ray cannot find \"{missing}\". Names start at the folder of the main scene file; add other folders to <scene> with <library path=\"...\"/>."
            : cause.Contains(SceneRewriter.WritesMark, StringComparison.Ordinal)
                ? $"the scene writes a file here. {HowToTrust}"
            : $"POV-Ray cannot parse the scene: {cause}"
        );
    }

    // POV-Ray would include an image as source if it were told to.
    private static bool CouldWrite(string file) =>
        File.ReadAllBytes(file).AsSpan() is var bytes
        && (
            bytes.IndexOf("save_file"u8) >= 0
            || (bytes.IndexOf("fopen"u8) >= 0 && (bytes.IndexOf("write"u8) >= 0 || bytes.IndexOf("append"u8) >= 0))
        );

    internal sealed class Job(SceneStage stage, int number, string folder, string? ownCopy) : IDisposable
    {
        private readonly HashSet<string> _files = [];

        public PovAxes Axes => stage.Axes;

        public string PathOf(string name) => Path.Combine(folder, name);

        /// <summary>The path of a file of this job's, in POV-Ray's working folder.</summary>
        public string FileFor(string ending)
        {
            var path = Path.Combine(folder, $"vslameval-{number}.{ending}");
            _files.Add(path);
            return path;
        }

        /// <summary>Runs POV-Ray on the scene followed by <paramref name="ending"/>.</summary>
        public async Task<PovRayMessages> RunAsync(
            string ending,
            IEnumerable<string> options,
            PipeTarget images,
            PovRayWatch? watch,
            CancellationToken cancellation
        )
        {
            await File.WriteAllTextAsync(FileFor("inc"), ending + "\n", cancellation);
            string[] common =
            [
                $"+I{MainFile}",
                $"Declare=VSLAMEVAL_Job={number}",
                $"+W{stage._camera.Width}",
                $"+H{stage._camera.Height}",
            ];
            return await stage._povRay.RunAsync([.. common, .. options], folder, images, watch, cancellation);
        }

        /// <summary>Parses the scene and the ending, and stops before any rendering.</summary>
        public Task<PovRayMessages> ParseAsync(string ending, PovRayWatch? watch, CancellationToken cancellation) =>
            RunAsync($"{ending}\n{PovRayMessages.StopHere}", ["-F"], PipeTarget.Null, watch, cancellation);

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
