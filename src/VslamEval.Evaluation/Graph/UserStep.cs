using System.Reflection;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Evaluation;

/// <summary>A user's step, from a manifest <c>*.step.xml</c>: a command in any language, or the steps of a .NET assembly.</summary>
internal sealed class UserStep(IEvaluationStep inner, Place place, string codeHash) : IEvaluationStep
{
    public Place Place => place;

    public string Name => inner.Name;

    public IReadOnlyList<string> Needs => inner.Needs;

    public IReadOnlyList<string> Produces => inner.Produces;

    public string Settings => codeHash + inner.Settings;

    /// <summary>The steps of a folder. A step is code, and logs and sequences come from anywhere, so it must lie outside those.</summary>
    public static List<UserStep> LoadAll(string folder, params string[] dataFolders)
    {
        void RequireOutside(string path, Place blame)
        {
            if (Array.Find(dataFolders, data => Paths.IsInside(Paths.Real(path), Paths.Real(data))) is { } data)
            {
                throw blame.Error(
                    $"steps are never loaded from a log or a sequence, and this lies in {data}. Keep steps in a folder of their own."
                );
            }
        }

        var manifests = Directory.Exists(folder) ? Directory.GetFiles(folder, "*.step.xml") : [];
        if (manifests.Length == 0)
        {
            throw new Place(folder).Error(
                "no steps here. --steps takes a folder with manifests named like drift.step.xml."
            );
        }

        RequireOutside(folder, new(folder));
        return
        [
            .. manifests
                .Order(StringComparer.Ordinal)
                .SelectMany(manifest =>
                {
                    RequireOutside(manifest, new(manifest));
                    var root = XmlInput.Load(manifest, "step");
                    var script = root.Has("assembly") ? null : ScriptStep.Read(root);
                    var code = script?.Command.Files
                        ?? [root.Allow(["version", "description", "assembly"]).FilePath("assembly")];
                    code.ForEach(file => RequireOutside(file, root.Place));
                    var hash = ContentHash.Of(code.Append(manifest).Select(ContentHash.OfFile));
                    return (script is null ? FromAssembly(code[0], root) : [script]).Select(step => new UserStep(
                        step,
                        root.Place,
                        hash
                    ));
                }),
        ];
    }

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

    private static List<IEvaluationStep> FromAssembly(string path, Element manifest)
    {
        try
        {
            var types = Assembly
                .LoadFrom(path)
                .GetExportedTypes()
                .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IEvaluationStep)))
                .ToList();
            return types.Count > 0
                ? types.ConvertAll(type => (IEvaluationStep)Activator.CreateInstance(type)!)
                : throw manifest.Error($"{path} has no public class that implements IEvaluationStep. Add one.");
        }
        catch (Exception e)
            when (e
                    is BadImageFormatException
                        or IOException
                        or MissingMethodException
                        or TypeLoadException
                        or TargetInvocationException
            )
        {
            throw manifest.Error(
                $"{path} cannot be loaded: {(e.InnerException ?? e).Message.TrimEnd()} Build it against this version of VslamEval.Core, with a constructor that takes nothing."
            );
        }
    }
}
