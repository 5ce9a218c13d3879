using VslamEval.Files;
using VslamEval.Processes;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Rewriting;
using VslamEval.Rendering.PovRay.Running;

namespace VslamEval.Rendering.PovRay.Staging;

/// <summary>Leads from the files of a stage back to the user's own, so that errors can name those.</summary>
/// <param name="home">The folder in which POV-Ray is started, and at which the names in its errors start.</param>
internal sealed class SceneOrigins(string home)
{
    private readonly Dictionary<string, string> _originalsByName = [];
    private int _lastLineOfMainFile;

    public void Add(string stagedFile, string original) =>
        _originalsByName[Paths.Relative(home, stagedFile)] = original;

    /// <summary>Notes where the user's text of the main file ends. All that is parsed after that is ours.</summary>
    public void NoteMainFile(SceneText source) => _lastLineOfMainFile = source.Text.AsSpan().TrimEnd().Count('\n') + 1;

    /// <summary>The exception for a POV-Ray process that has failed, in terms of the user's own files.</summary>
    public Exception Explain(PovRayMessages messages)
    {
        if (messages.Error is not { } error)
        {
            return new ToolException(
                $"POV-Ray stopped with exit code {messages.ExitCode}. If memory ran out, lower --jobs. "
                    + $"Its last words:\n{messages.LastWords}"
            );
        }

        if (LiesInOurText(error))
        {
            return new Place(_originalsByName[SceneJob.MainFile], _lastLineOfMainFile).Error(
                $"the scene ends inside a statement. Add the missing }} or #end. POV-Ray says: {error.Cause}"
            );
        }

        var name = Paths.Relative(home, Path.GetFullPath(error.File, home));
        var original = _originalsByName.GetValueOrDefault(name, error.File);
        return new Place(original, error.Line).Error(Describe(error, messages.FatalMissingFile));
    }

    private static string Describe(PovRayError error, string? missingFile)
    {
        if (missingFile is not null)
        {
            return $"POV-Ray cannot find \"{missingFile}\". Names start at the folder of the main scene file; "
                + "add other folders to <scene> with <library path=\"...\"/>.";
        }

        if (WriteGuard.HasRaised(error))
        {
            return $"the scene writes a file here. {WriteGuard.HowToTrust}";
        }

        return $"POV-Ray cannot parse the scene: {error.Cause}";
    }

    /// <summary>What we append is valid by itself, so an error in it means that the scene left a block open.</summary>
    private bool LiesInOurText(PovRayError error)
    {
        if (error.File == SceneJob.MainFile)
        {
            return error.Line > _lastLineOfMainFile;
        }

        return error.File.StartsWith(SceneJob.FilePrefix, StringComparison.Ordinal);
    }
}
