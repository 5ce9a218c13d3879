using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Processes;

namespace VslamEval.Evaluation.Graph;

/// <summary>
/// A user's own step, from a manifest <c>*.step.xml</c> that names either a command in any language or a .NET assembly.
/// </summary>
/// <param name="inner">The step that does the work.</param>
/// <param name="place">Its manifest, which errors lead the user to.</param>
/// <param name="codeHash">The hash of the manifest and its code, so that editing either runs the step again.</param>
internal sealed class UserStep(IEvaluationStep inner, Place place, string codeHash) : IEvaluationStep
{
    public Place Place => place;

    public string Name => inner.Name;

    public IReadOnlyList<string> Needs => inner.Needs;

    public IReadOnlyList<string> Produces => inner.Produces;

    public string Settings => codeHash + inner.Settings;

    /// <summary>Loads the steps of all the manifests in a folder.</summary>
    /// <param name="folder">The folder that the user has named.</param>
    /// <param name="dataFolders">
    /// The log's and the sequence's folder. A step is code, and those may come from anywhere, so no part of a step may
    /// lie within them.
    /// </param>
    public static List<UserStep> LoadAll(string folder, params string[] dataFolders)
    {
        var manifestFiles = Directory.Exists(folder) ? Directory.GetFiles(folder, "*.step.xml") : [];
        if (manifestFiles.Length == 0)
        {
            throw new Place(folder).Error(
                "no steps here. --steps takes a folder with manifests named like drift.step.xml."
            );
        }

        RequireOutside(dataFolders, folder, blame: new Place(folder));
        var steps = new List<UserStep>();
        foreach (var manifestFile in manifestFiles.Order(StringComparer.Ordinal))
        {
            steps.AddRange(Load(manifestFile, dataFolders));
        }

        return steps;
    }

    /// <summary>Runs the step. Whatever goes wrong in a user's code is reported as that step's failure.</summary>
    public async Task RunAsync(StepContext context, CancellationToken cancellationToken)
    {
        try
        {
            await inner.RunAsync(context, cancellationToken);
        }
        catch (Exception e) when (e is not (InputException or OperationCanceledException))
        {
            throw new ToolException($"{place}: the step \"{Name}\" failed: {e.Message}", e);
        }
    }

    private static List<UserStep> Load(string manifestFile, string[] dataFolders)
    {
        RequireOutside(dataFolders, manifestFile, blame: new Place(manifestFile));
        var manifest = XmlInput.Load(manifestFile, "step");
        if (manifest.Has("assembly"))
        {
            var assembly = manifest.Allow(["version", "description", "assembly"]).FilePath("assembly");
            RequireOutside(dataFolders, assembly, blame: manifest.Place);
            var assemblyHash = HashOfCode([assembly], manifestFile);
            var steps = StepAssembly.LoadSteps(assembly, manifest);
            return steps.ConvertAll(step => new UserStep(step, manifest.Place, assemblyHash));
        }

        var script = ScriptStep.Read(manifest);
        foreach (var codeFile in script.Command.Files)
        {
            RequireOutside(dataFolders, codeFile, blame: manifest.Place);
        }

        return [new UserStep(script, manifest.Place, HashOfCode(script.Command.Files, manifestFile))];
    }

    private static string HashOfCode(IEnumerable<string> codeFiles, string manifestFile) =>
        ContentHash.Of(codeFiles.Append(manifestFile).Select(ContentHash.OfFile));

    /// <summary>Compares real paths, since a link elsewhere can lead into one of the folders.</summary>
    private static void RequireOutside(string[] dataFolders, string path, Place blame)
    {
        foreach (var dataFolder in dataFolders)
        {
            if (Paths.IsInside(Paths.FollowLinks(path), Paths.FollowLinks(dataFolder)))
            {
                throw blame.Error(
                    $"steps are never loaded from a log or a sequence, and this lies in {dataFolder}. Keep steps in a "
                        + "folder of their own."
                );
            }
        }
    }
}
