using System.Text.RegularExpressions;
using VslamEval.Rendering.PovRay.Language;
using VslamEval.Rendering.PovRay.Staging;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.PovRay.Rewriting;

/// <summary>
/// Rewrites the source files of one stage. It chooses the rules that the stage's purpose needs, and shows every token
/// to each of them. The edits go into a scratch copy, and never into the user's files.
/// </summary>
internal sealed partial class SceneRewriter
{
    private readonly bool _isTrusted;
    private readonly HashSet<string> _ownWords = [];

    /// <summary>Their order matters where two of them insert text at the same place.</summary>
    private readonly List<Action<SceneText, SceneToken>> _rules = [];

    /// <summary>The source that the rules need before the scene's first statement.</summary>
    private readonly string _preamble = "";

    /// <param name="purpose">What the stage is for.</param>
    /// <param name="camera">The camera whose image size the scene is to see.</param>
    /// <param name="isTrusted">Whether the scene may write files.</param>
    public SceneRewriter(StagePurpose purpose, Camera camera, bool isTrusted)
    {
        _isTrusted = isTrusted;
        _rules.Add((source, token) => StillScene.Rewrite(source, token, camera));
        if (!isTrusted)
        {
            _rules.Add(WriteGuard.Rewrite);
        }

        if (purpose is StagePurpose.Check or StagePurpose.Survey)
        {
            _preamble += SceneNotes.Begin;
            _rules.Add(SceneNotes.Rewrite);
        }

        if (purpose is StagePurpose.Depth)
        {
            _preamble += DarkScene.Begin;
        }

        if (purpose is StagePurpose.Images or StagePurpose.Depth)
        {
            _preamble += Pristine.Begin;
        }

        if (purpose is StagePurpose.Survey or StagePurpose.Rays or StagePurpose.Depth)
        {
            _preamble += ObjectGatherer.Begin;
            _rules.Add(ObjectGatherer.Rewrite);
        }

        if (purpose is StagePurpose.Images)
        {
            _rules.Add(SteadyLight.Rewrite);
        }

        if (purpose is StagePurpose.Depth)
        {
            _rules.Add(DarkScene.Rewrite);
        }
    }

    /// <summary>The words of the files so far, apart from POV-Ray's standard includes.</summary>
    public IReadOnlySet<string> OwnWords => _ownWords;

    /// <summary>Whether the scene is trusted, and the files so far have a statement that writes a file.</summary>
    public bool MayWriteFiles { get; private set; }

    /// <summary>Rewrites the file, and puts the setup's values before it and the job's ending after it.</summary>
    public void RewriteMainFile(SceneText source, IEnumerable<Declaration> declarations, bool isStandardInclude)
    {
        var declarationSource = string.Concat(declarations.Select(PovSource.Declare));
        source.Insert(OffsetOfFirstStatement(source), declarationSource + _preamble);
        Rewrite(source, isStandardInclude);
        source.Insert(source.Text.Length, SceneJob.IncludeEnding);
    }

    public void Rewrite(SceneText source, bool isStandardInclude)
    {
        foreach (var token in SceneWalker.Walk(source))
        {
            foreach (var rule in _rules)
            {
                rule(source, token);
            }

            if (_isTrusted && WriteGuard.Writes(token))
            {
                MayWriteFiles = true;
            }

            if (!isStandardInclude)
            {
                _ownWords.Add(token.Text);
            }
        }
    }

    /// <summary>Where a statement of ours may first go. POV-Ray wants <c>#version</c> before any other.</summary>
    private static int OffsetOfFirstStatement(SceneText source)
    {
        var version = VersionDirective().Match(source.Text, source.SkipSpace(0));
        return version.Success ? version.Index + version.Length : 0;
    }

    [GeneratedRegex(@"\G#\s*version\s+(version|[\d.]+)[ \t]*;?")]
    private static partial Regex VersionDirective();
}
