using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Files;
using VslamEval.Rendering.Previews;
using VslamEval.Rendering.Sequences;
using VslamEval.Rendering.Setups;

namespace VslamEval.Cli.Commands;

/// <summary><c>vslameval render</c>: renders a setup to a sequence, or previews its path.</summary>
internal sealed partial class RenderCommand
{
    /// <summary>Shared by all commands that look items up by name.</summary>
    public static readonly Option<string> RepositoryOption = new("--repository")
    {
        Description = "A folder of named items, searched before ./repository and the bundled one",
        HelpName = "DIR",
    };

    /// <summary>Shared by all commands that parse a scene.</summary>
    public static readonly Option<bool> TrustOption = new("--trust-scene")
    {
        Description = "Let the scene write files; use it only for a scene that you trust",
    };

    private readonly Argument<string> _setup = new("SETUP")
    {
        Description = "A setup file, or a name from `vslameval list setups`",
    };

    private readonly Option<string> _output = new("--out")
    {
        Description = "The sequence's folder [default: sequences/<name>]",
        HelpName = "DIR",
    };

    private readonly Option<int?> _jobs = new("--jobs")
    {
        Description = "The number of parallel POV-Ray processes [default: four per core, as memory allows]",
        HelpName = "N",
    };

    private readonly Option<string> _frames = new("--frames")
    {
        Description = "Render only the frames from A up to, but not including, B; either may be left out",
        HelpName = "A:B",
    };

    private readonly Option<bool> _preview = new("--preview")
    {
        Description = $"Only write {Preview.FileName} there, with a dozen small views, and check the path for surfaces",
    };

    private readonly ClusterOptions _machines = new();

    public static Command Create() => new RenderCommand().Define();

    /// <summary>Renders a sequence, and shows its progress and its warnings on the terminal.</summary>
    public static async Task<RenderResult> RenderAsync(
        Setup setup,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        using var colourProgress = new ProgressLine("rendering", request.Cluster is null ? "views" : "frames");
        using var depthProgress = new ProgressLine("depth", "frames");
        var shownRequest = request with
        {
            Progress = colourProgress.Report,
            DepthProgress = depthProgress.Report,
            Notice = Terminal.Warn,
            Note = Terminal.Note,
        };
        return await SequenceRenderer.RenderAsync(setup, shownRequest, cancellation);
    }

    /// <summary>One line that says what a render has done.</summary>
    public static string Describe(RenderResult result)
    {
        var state = result.IsComplete ? $"frames {result.Sequence.IndexRange}" : "other shards have frames to go";
        var kept = result.Reused > 0 ? $" and {result.Reused} kept" : "";
        return $"{result.Sequence.Folder}: {state}, {result.Rendered} rendered{kept}";
    }

    private Command Define()
    {
        var command = new Command("render", "Render a setup to a sequence, or resume an unfinished one")
        {
            _setup,
            _output,
            _jobs,
            _frames,
            _preview,
            TrustOption,
            RepositoryOption,
        }.With(_machines.All);
        command.SetAction(RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var frames = ParseFrames(parsed.GetValue(_frames) ?? ":");
        var repository = Repository.Open(parsed.GetValue(RepositoryOption));
        var setupFile = repository.Find(ItemKind.Setup, parsed.GetRequiredValue(_setup));
        var setup = Setup.Load(setupFile, repository);
        var request = ReadRequest(parsed, setup, frames);

        if (parsed.GetValue(_preview))
        {
            await PreviewAndPrintAsync(parsed, setup, request, cancellation);
        }
        else
        {
            await RenderAndPrintAsync(parsed, setup, request, cancellation);
        }
    }

    private RenderRequest ReadRequest(ParseResult parsed, Setup setup, FrameSpan frames)
    {
        var folder = parsed.GetValue(_output) ?? Path.Combine("sequences", setup.Name);
        var (cluster, shard) = _machines.Read(parsed);
        return new RenderRequest(folder)
        {
            Jobs = Arguments.Jobs(parsed, _jobs),
            FirstFrame = frames.First,
            EndFrame = frames.End,
            TrustScene = parsed.GetValue(TrustOption),
            Cluster = cluster,
            Shard = shard,
        };
    }

    private static async Task RenderAndPrintAsync(
        ParseResult parsed,
        Setup setup,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        var clock = Stopwatch.StartNew();
        var result = await RenderAsync(setup, request, cancellation);
        var seconds = clock.Elapsed.TotalSeconds;

        var output = new RenderOutput(
            Sequence: Path.GetFullPath(request.Folder),
            Frames: result.Sequence.Frames.Count,
            Rendered: result.Rendered,
            Reused: result.Reused,
            Complete: result.IsComplete,
            Seconds: seconds
        );
        Terminal.Result(parsed, output, $"{Describe(result)} in {ProgressLine.Duration(seconds)}");
    }

    private static async Task PreviewAndPrintAsync(
        ParseResult parsed,
        Setup setup,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        using var progress = new ProgressLine("rendering", "views");
        var shownRequest = request with { Progress = progress.Report };
        var preview = await Preview.RenderAsync(setup, shownRequest, cancellation);

        var path = Path.GetFullPath(Path.Combine(request.Folder, Preview.FileName));
        Terminal.Warn(preview.Warnings);
        Terminal.Result(parsed, new PreviewOutput(path, preview.Frames, preview.Warnings), $"preview: {path}");
    }

    private static FrameSpan ParseFrames(string text)
    {
        var match = FramesPattern().Match(text);
        if (!match.Success)
        {
            throw new InputException(
                $"--frames \"{text}\" is no range. Write A:B, as in 0:100 for the first hundred frames."
            );
        }

        var first = ParseBound(match.Groups["first"].Value) ?? 0;
        var end = ParseBound(match.Groups["end"].Value) ?? int.MaxValue;
        return new FrameSpan(first, end);
    }

    private static int? ParseBound(string digits) =>
        digits.Length > 0 ? int.Parse(digits, CultureInfo.InvariantCulture) : null;

    /// <summary>Nine digits always fit an <see cref="int"/>.</summary>
    [GeneratedRegex(@"\A(?<first>[0-9]{0,9}):(?<end>[0-9]{0,9})\z")]
    private static partial Regex FramesPattern();

    /// <summary>What <c>--json</c> prints after a render.</summary>
    private sealed record RenderOutput(
        string Sequence,
        int Frames,
        int Rendered,
        int Reused,
        bool Complete,
        double Seconds
    );

    /// <summary>What <c>--json</c> prints after a preview: its file, the frames that it shows, and warnings.</summary>
    private sealed record PreviewOutput(string Preview, IReadOnlyList<int> Shown, IReadOnlyList<Warning> Warnings);
}
