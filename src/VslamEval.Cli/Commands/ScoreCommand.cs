using System.CommandLine;
using VslamEval.Calibrations;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Evaluation.Scoring;
using VslamEval.Files;
using VslamEval.Reporting.Page;
using VslamEval.Reporting.Plots;
using VslamEval.Results;
using VslamEval.Steps;

namespace VslamEval.Cli.Commands;

/// <summary>The command <c>score</c>, which compares two trajectory files, and needs no log and no sequence.</summary>
internal sealed class ScoreCommand
{
    private readonly Argument<string> _truth = new("TRUTH")
    {
        Description = "A TUM, KITTI or EuRoC file, a trajectory of ours, or a sequence",
    };

    private readonly Argument<string> _estimate = new("ESTIMATE")
    {
        Description = "The estimated trajectory, in any of the truth's formats or as a log",
    };

    private readonly Option<bool> _interpolate = new("--interpolate")
    {
        Description = "Interpolate the truth at the estimate's times, instead of matching the nearest",
    };

    private readonly Option<string> _output = new("--out")
    {
        Description = "A folder for the summary, the data, the plots and a report",
        HelpName = "DIR",
    };

    private readonly ProtocolOptions _protocol = new();
    private readonly MatchOptions _matching = new();
    private readonly PoseFileOptions _estimateFile = new(prefix: "--", whose: "The estimated poses");
    private readonly PoseFileOptions _truthFile = new(prefix: "--truth-", whose: "The true poses");

    public static Command Create() => new ScoreCommand().Build();

    private static void SaveResults(FileScore score, string folder, PlotFormats formats)
    {
        using var results = new OutputFolder(folder);
        ResultJson.Save(results[ResultFiles.Summary], score.Summary);
        score.SaveData(results[ResultFiles.Trajectory]);
        score.SaveTruePath(results[ResultFiles.TruePath]);
        ScoreReport.Write(results, formats);
        var setAside = results.Publish(ResultFiles.Summary);
        Terminal.Warn(setAside);
    }

    private Command Build()
    {
        var command = new Command("score", "Score one trajectory file against another")
        {
            _truth,
            _estimate,
            _output,
            _interpolate,
            RequireOption.Option,
            PlotsOption.Option,
        }.With(_protocol.All, _matching.All, _estimateFile.All, _truthFile.All);
        command.SetAction(Run);
        return command;
    }

    private int Run(ParseResult parsed)
    {
        var requirements = RequireOption.Read(parsed);
        var formats = PlotsOption.Read(parsed);
        var folder = parsed.GetValue(_output);
        if (folder is null && parsed.GetValue(PlotsOption.Option) is not null)
        {
            throw new InputException("--plots needs a folder for its files. Add --out DIR.");
        }

        var score = FileScore.Of(TartanAirTrial.Settle(ReadRequest(parsed)));

        if (folder is not null)
        {
            SaveResults(score, folder, formats);
        }

        MatchOptions.NoteOffset(parsed, score.Summary.Protocol.Offset);
        Terminal.Warn(score.Summary.Warnings);
        EvaluateCommand.PrintSummary(parsed, score.Summary, folder);
        return RequireOption.Check(requirements, score.Summary);
    }

    private ScoreRequest ReadRequest(ParseResult parsed)
    {
        var truth = _truthFile.Read(parsed, parsed.GetRequiredValue(_truth));
        var estimate = _estimateFile.Read(parsed, parsed.GetRequiredValue(_estimate));
        var request = new ScoreRequest(
            TrackedSensor.Check(truth, other: estimate),
            TrackedSensor.Check(estimate, other: truth)
        )
        {
            Protocol = _protocol.Read(parsed),
            Interpolate = parsed.GetValue(_interpolate),
        };
        return _matching.AddTo(request, parsed);
    }
}
