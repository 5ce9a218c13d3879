using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Cli;

internal static partial class RenderCommand
{
    public static readonly Option<string> RepositoryOption = new("--repository")
    {
        Description = "A folder of named items, searched before ./repository and the bundled one",
        HelpName = "DIR",
    };

    public static readonly Option<bool> TrustOption = new("--trust-scene")
    {
        Description = "Let the scene write files, as a program of yours may",
    };

    public static Command Create()
    {
        var setupArgument = new Argument<string>("SETUP")
        {
            Description = "A setup file, or a name from `vslameval list setups`",
        };
        var output = new Option<string>("--out")
        {
            Description = "The sequence's folder [default: sequences/<name>]",
            HelpName = "DIR",
        };
        var jobs = new Option<int?>("--jobs")
        {
            Description = "POV-Ray processes at once [default: four a core, as memory allows]",
            HelpName = "N",
        };
        var frames = new Option<string>("--frames")
        {
            Description = "Only frames A up to, but not including, B; either may be left out",
            HelpName = "A:B",
        };
        var preview = new Option<bool>("--preview")
        {
            Description =
                $"Only write {ContactSheet.FileName} there, with a dozen small views, and check the path for surfaces",
        };
        var machines = new ClusterOptions();
        var command = new Command("render", "Render a setup to a sequence, or resume an unfinished one")
        {
            setupArgument,
            output,
            jobs,
            frames,
            preview,
            TrustOption,
            RepositoryOption,
        }.With(machines.All);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                var (first, end) = ParseRange(parsed.GetValue(frames) ?? ":");
                var repository = Repository.Open(parsed.GetValue(RepositoryOption));
                var setup = Setup.Load(
                    repository.Find(ItemKind.Setup, parsed.GetRequiredValue(setupArgument)),
                    repository
                );
                var folder = parsed.GetValue(output) ?? Path.Combine("sequences", setup.Name);
                var (clock, (cluster, shard)) = (Stopwatch.StartNew(), machines.Read(parsed));
                var request = new RenderRequest(folder)
                {
                    Jobs = Arguments.Jobs(parsed, jobs),
                    FirstFrame = first,
                    EndFrame = end,
                    TrustScene = parsed.GetValue(TrustOption),
                    Cluster = cluster,
                    Shard = shard,
                };
                if (parsed.GetValue(preview))
                {
                    await PreviewAsync(parsed, setup, request, cancellation);
                    return;
                }

                var result = await RenderAsync(setup, request, cancellation);
                var json = new JsonObject
                {
                    ["sequence"] = Path.GetFullPath(folder),
                    ["frames"] = result.Sequence.Frames.Count,
                    ["rendered"] = result.Rendered,
                    ["reused"] = result.Reused,
                    ["complete"] = result.IsComplete,
                    ["seconds"] = clock.Elapsed.TotalSeconds,
                };
                Terminal.Result(
                    parsed,
                    json,
                    $"{Describe(result)} in {ProgressLine.Duration(clock.Elapsed.TotalSeconds)}"
                );
            }
        );
        return command;
    }

    public static async Task<RenderResult> RenderAsync(
        Setup setup,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        using var progress = new ProgressLine("rendering", request.Cluster is null ? "views" : "frames");
        using var depth = new ProgressLine("depth", "frames");
        return await SequenceRenderer.RenderAsync(
            setup,
            request with
            {
                Progress = progress.Report,
                DepthProgress = depth.Report,
                Notice = Terminal.Warn,
                Note = Terminal.Note,
            },
            cancellation
        );
    }

    public static string Describe(RenderResult result) =>
        $"{result.Sequence.Folder}: {(result.IsComplete ? $"frames {result.Sequence.Range}" : "other shards have frames to go")}, {result.Rendered} rendered"
        + (result.Reused > 0 ? $" and {result.Reused} kept" : "");

    private static async Task PreviewAsync(
        ParseResult parsed,
        Setup setup,
        RenderRequest request,
        CancellationToken cancellation
    )
    {
        using var progress = new ProgressLine("rendering", "views");
        var (frames, warnings) = await ContactSheet.RenderAsync(
            setup,
            request with
            {
                Progress = progress.Report,
            },
            cancellation
        );
        var path = Path.GetFullPath(Path.Combine(request.Folder, ContactSheet.FileName));
        Terminal.Warn(warnings);
        Terminal.Result(
            parsed,
            new JsonObject
            {
                ["preview"] = path,
                ["shown"] = new JsonArray([.. frames.Select(frame => (JsonNode)frame)]),
                ["warnings"] = Warning.ToJson(warnings),
            },
            $"preview: {path}"
        );
    }

    private static (int First, int End) ParseRange(string text)
    {
        var match = FrameRange().Match(text);
        int Bound(int group, int fallback) =>
            match.Groups[group].Length > 0
                ? int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture)
                : fallback;
        return match.Success
            ? (Bound(1, 0), Bound(2, int.MaxValue))
            : throw new InputException(
                $"--frames \"{text}\" is no range. Write A:B, as in 0:100 for the first hundred frames."
            );
    }

    [GeneratedRegex(@"\A([0-9]{0,9}):([0-9]{0,9})\z")]
    private static partial Regex FrameRange();
}
