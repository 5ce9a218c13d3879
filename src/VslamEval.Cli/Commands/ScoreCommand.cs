using System.CommandLine;
using VslamEval.Evaluation;
using VslamEval.Reporting;

namespace VslamEval.Cli;

internal static class ScoreCommand
{
    public static Command Create()
    {
        var truth = new Argument<string>("TRUTH")
        {
            Description = "A TUM, KITTI or EuRoC file, a trajectory of ours, or a sequence",
        };
        var estimate = new Argument<string>("ESTIMATE") { Description = "The same, or a log" };
        var interpolate = new Option<bool>("--interpolate")
        {
            Description = "Interpolate the truth at the estimate's times, instead of matching the nearest",
        };
        var output = new Option<string>("--out")
        {
            Description = "A folder for the summary, the data, the plots and a report",
            HelpName = "DIR",
        };
        var (protocol, matching, estimateFile, truthFile) = (
            new ProtocolOptions(),
            new MatchOptions(),
            new PoseFileOptions("--", "The estimated poses"),
            new PoseFileOptions("--truth-", "The true poses")
        );
        var command = new Command("score", "Score one trajectory file against another")
        {
            truth,
            estimate,
            output,
            interpolate,
            RequireOption.Option,
        }.With(protocol.All, matching.All, estimateFile.All, truthFile.All);
        command.SetAction(parsed =>
        {
            var requirements = RequireOption.Read(parsed);
            var (offset, tolerance, singleMap) = matching.Read(parsed);
            var score = new FileScore(
                new(
                    truthFile.Read(parsed, parsed.GetRequiredValue(truth)),
                    estimateFile.Read(parsed, parsed.GetRequiredValue(estimate))
                )
                {
                    Protocol = protocol.Read(parsed),
                    Interpolate = parsed.GetValue(interpolate),
                    Offset = offset,
                    Tolerance = tolerance,
                    SingleMap = singleMap,
                }
            );
            var summary = System.Text.Json.Nodes.JsonNode.Parse(score.ToJson().ToJsonString())!;
            if (parsed.GetValue(output) is { } folder)
            {
                using var results = new OutputFolder(folder);
                JsonText.Save(results[ResultFiles.Summary], summary);
                score.Score.Save(results[ResultFiles.Trajectory]);
                ScoreReport.Write(results);
                results.Publish(ResultFiles.Summary);
            }

            Terminal.Warn(Warning.FromJson(summary));
            EvaluateCommand.Show(parsed, summary, parsed.GetValue(output));
            return RequireOption.Check(requirements, summary);
        });
        return command;
    }
}
