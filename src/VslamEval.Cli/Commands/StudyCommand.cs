using System.CommandLine;
using System.Text.Json.Nodes;
using VslamEval.Reporting;
using VslamEval.Studies;

namespace VslamEval.Cli;

internal static class StudyCommand
{
    private const int QuickTrials = 40;
    private const int FullTrials = 500;

    public static Command Create()
    {
        var settings = new Option<string>("--setting")
        {
            Description = "i, ii, iii or iv, or several with commas [default: all]",
            HelpName = "NAME",
        };
        var cameras = new Option<string>("--camera")
        {
            Description = "stereo or mono [default: both]",
            HelpName = "KIND",
        };
        var frames = new Option<string>("--frames")
        {
            Description = "The values of M, as in 1,16 [default: the paper's]",
            HelpName = "LIST",
        };
        var points = new Option<string>("--points")
        {
            Description = "The values of N, as in 15,240 [default: 15,30,60,120]",
            HelpName = "LIST",
        };
        var trials = new Option<string>("--trials")
        {
            Description = $"In each cell [default: {QuickTrials}]",
            HelpName = "N",
        };
        var full = new Option<bool>("--full")
        {
            Description = $"The paper's N up to 240 and 480, and {FullTrials} trials, where those are not given",
        };
        var plain = new Option<bool>("--plain-filter")
        {
            Description = "The filter as the paper prints it, without the correction of its bias",
        };
        var seed = new Option<long?>("--seed")
        {
            Description = "Picks the scenes and the noise [default: 1]",
            HelpName = "N",
        };
        var jobs = new Option<int?>("--jobs")
        {
            Description = "Threads; the errors do not depend on them [default: one a core]",
            HelpName = "N",
        };
        var output = new Option<string>("--out")
        {
            Description = "The folder for the trials, the summary and the report",
            HelpName = "DIR",
            Required = true,
        };
        var command = new Command(
            "why-filter",
            "Compare bundle adjustment with filtering on simulated points, after Strasdat, Montiel and Davison; or resume that"
        )
        {
            settings,
            cameras,
            frames,
            points,
            trials,
            full,
            plain,
            seed,
            jobs,
            output,
        };
        command.SetAction(
            (parsed, cancellation) =>
            {
                var names = Arguments.List(parsed, settings, item =>
                    item.Choice("value", [.. Setting.All.Select(setting => setting.Name)])
                );
                var chosen = Array.FindAll(Setting.All, setting => names?.Contains(setting.Name) ?? true);
                var ms = Arguments.List(parsed, frames, item => item.Integer("value", 1, WhyFilterStudy.MaxFrames));
                var ns = Arguments.List(parsed, points, item => item.Integer("value", 8, WhyFilterStudy.MaxPoints));
                var stereo = Arguments.List(parsed, cameras, item => item.Choice("value", "stereo", "mono") == "stereo")
                    ?? [true, false];
                var study = new WhyFilterStudy(
                    WhyFilterStudy.Grid(
                        chosen,
                        stereo,
                        ms,
                        ns ?? (parsed.GetValue(full) ? Setting.Points : Setting.Points[..^1]),
                        parsed.GetValue(full) && ns is null
                    ),
                    Arguments.Integer(parsed, trials, 1, 100_000) ?? (parsed.GetValue(full) ? FullTrials : QuickTrials),
                    parsed.GetValue(seed) ?? 1,
                    parsed.GetValue(plain)
                );
                var tooFew = string.Join(
                    ", ",
                    chosen
                        .Where(setting => ms?.Min() < setting.Frames[0])
                        .Select(setting => $"setting {setting.Name} needs at least {setting.Frames[0]}")
                );
                List<Warning> warnings =
                    tooFew.Length == 0
                        ? []
                        :
                        [
                            new(
                                "too-few-frames",
                                $"Cells whose frames would share too few points are left out: {tooFew}."
                            ),
                        ];
                if (study.Cells.Count == 0)
                {
                    throw new InputException($"--frames leaves no cell, since {tooFew}. Give more frames.");
                }

                Run(
                    parsed,
                    study,
                    parsed.GetRequiredValue(output),
                    Arguments.Jobs(parsed, jobs) ?? Environment.ProcessorCount,
                    warnings,
                    cancellation
                );
                return Task.CompletedTask;
            }
        );
        return new("study", "Run a simulation study") { command };
    }

    private static void Run(
        ParseResult parsed,
        WhyFilterStudy study,
        string folder,
        int threads,
        List<Warning> warnings,
        CancellationToken cancellation
    )
    {
        using var results = new OutputFolder(folder);
        results.Reserve(ResultFiles.Summary, ResultFiles.Report, "table.md");
        using var journal = new TrialJournal(folder, study);
        using (var progress = new ProgressLine("simulating", "trials"))
        {
            var made = study.Run(journal, threads, progress.Report, cancellation);
            Terminal.Note($"{made} trials made, {(long)study.Cells.Count * study.Trials - made} kept");
        }

        var summary = study.Summarise(journal, warnings);
        JsonText.Save(results[ResultFiles.Summary], summary);
        var report = new WhyFilterReport(JsonNode.Parse(summary.ToJsonString())!, cell =>
            study.Errors(journal, new(cell.Setting, cell.Camera == "stereo", cell.Frames, cell.Points), cell.Method)
        );
        report.Write(results);
        results.Publish(ResultFiles.Summary);
        Terminal.Warn(warnings);
        Terminal.Result(
            parsed,
            summary,
            $"{Terminal.Table(report.Table(cornersOnly: true).Cells())}\nreport: {Path.GetFullPath(Path.Combine(folder, ResultFiles.Report))}"
        );
    }
}
