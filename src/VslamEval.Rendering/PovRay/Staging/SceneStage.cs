using VslamEval.Files;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Running;
using VslamEval.Rendering.Scenes;

namespace VslamEval.Rendering.PovRay.Staging;

/// <summary>
/// A rewritten scene in a scratch folder. It is ready for any number of POV-Ray processes at once, each of which is a
/// <see cref="SceneJob"/> that adds an ending of its own.
/// </summary>
/// <param name="root">The folder that holds all its files.</param>
/// <param name="home">The folder of its main file, in which POV-Ray is started.</param>
/// <param name="origins">Leads from its files back to the user's.</param>
/// <param name="ownWords">The words of its files, apart from POV-Ray's standard includes.</param>
internal sealed class SceneStage(string root, string home, SceneOrigins origins, IReadOnlySet<string> ownWords)
{
    private int _jobCount;

    public required PovRayProgram Program { get; init; }

    /// <summary>The camera whose image size the scene sees.</summary>
    public required Camera Camera { get; init; }

    public required PovAxes Axes { get; init; }

    /// <inheritdoc cref="ILoadedScene.MayWriteFiles"/>
    public required bool MayWriteFiles { get; init; }

    /// <summary>Whether the scene's own files, apart from the standard includes, have any of these words.</summary>
    public bool Mentions(params string[] words) => ownWords.Overlaps(words);

    /// <summary>The path for a file that every later job is to find in its working folder.</summary>
    public string SharedFile(string name) => Path.Combine(home, name);

    /// <summary>
    /// Makes the place for one process. A scene that writes files gets a copy for each, or the processes would read
    /// each other's half-written ones.
    /// </summary>
    public SceneJob OpenJob()
    {
        var number = Interlocked.Increment(ref _jobCount);
        if (!MayWriteFiles)
        {
            return new SceneJob(this, number, home, ownCopy: null);
        }

        var ownCopy = $"{root}-{number}";
        foreach (var name in Paths.FilesBelow(root))
        {
            var target = Path.Combine(ownCopy, name);
            Paths.CreateParent(target);
            File.Copy(Path.Combine(root, name), target);
        }

        var ownHome = Path.Combine(ownCopy, Path.GetRelativePath(root, home));
        return new SceneJob(this, number, ownHome, ownCopy);
    }

    /// <inheritdoc cref="SceneOrigins.Explain"/>
    public Exception Explain(PovRayMessages messages) => origins.Explain(messages);
}
