using System.CommandLine;
using VslamEval.Cli.Options;
using VslamEval.Cli.Printing;
using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Reporting.WhyFilter;
using VslamEval.Results;
using VslamEval.Results.WhyFilter;
using VslamEval.Steps;
using VslamEval.Studies.WhyFilter;

namespace VslamEval.Cli.Commands;

/// <summary>The command <c>study why-filter</c>, which runs or resumes a study and writes its report.</summary>
internal static class StudyCommand
{
    private const int QuickTrials = 40;
    private const int FullTrials = 500;
    private const long DefaultSeed = 1;

    private static readonly Option<string> SettingOption = new("--setting")
    {
        Description = "The paper's setting: i, ii, iii or iv, or several with commas [default: all]",
        HelpName = "NAME",
    };

    private static readonly Option<string> CameraOption = new("--camera")
    {
        Description = "The camera: stereo or mono [default: both]",
        HelpName = "KIND",
    };

    private static readonly Option<string> FramesOption = new("--frames")
    {
        Description = "The numbers M of frames after the first, as in 1,16 [default: the paper's]",
        HelpName = "LIST",
    };

    private static readonly Option<string> PointsOption = new("--points")
    {
        Description = "The numbers N of points in each frame, as in 15,240 [default: 15,30,60,120]",
        HelpName = "LIST",
    };

    private static readonly Option<string> TrialsOption = new("--trials")
    {
        Description = $"The number of trials for each setting, camera, M and N [default: {QuickTrials}]",
        HelpName = "N",
    };

    private static readonly Option<bool> FullOption = new("--full")
    {
        Description = $"Default to the paper's full size: N up to 240 and 480, and {FullTrials} trials",
    };

    private static readonly Option<bool> PlainFilterOption = new("--plain-filter")
    {
        Description = "Use the filter as the paper prints it, without the correction of its bias",
    };

    private static readonly Option<long?> SeedOption = new("--seed")
    {
        Description = "The seed of the scenes and the noise [default: 1]",
        HelpName = "N",
    };

    private static readonly Option<int?> JobsOption = new("--jobs")
    {
        Description = "The number of threads; the errors do not depend on it [default: one per core]",
        HelpName = "N",
    };

    private static readonly Option<string> OutOption = new("--out")
    {
        Description = "The folder for the trials, the summary and the report",
        HelpName = "DIR",
        Required = true,
    };

    public static Command Create()
    {
        const string Description =
            "Compare bundle adjustment with filtering on simulated points, after Strasdat, Montiel and Davison; "
            + "or resume that";
        var whyFilter = new Command("why-filter", Description)
        {
            SettingOption,
            CameraOption,
            FramesOption,
            PointsOption,
            TrialsOption,
            FullOption,
            PlainFilterOption,
            SeedOption,
            JobsOption,
            OutOption,
        };
        whyFilter.SetAction(
            (parsed, cancellation) =>
            {
                Run(parsed, cancellation);
                return Task.CompletedTask;
            }
        );
        return new Command("study", "Run a simulation study") { whyFilter };
    }

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var grid = ReadGrid(parsed);
        var study = ReadStudy(parsed, grid);
        var folder = parsed.GetRequiredValue(OutOption);
        var threads = Arguments.Jobs(parsed, JobsOption) ?? Environment.ProcessorCount;

        using var results = new OutputFolder(folder);
        results.RefuseForeignFiles(ResultFiles.Summary, ResultFiles.Report, WhyFilterReport.TableFile);
        using var journal = new TrialJournal(folder, study);
        RunTrials(study, journal, threads, cancellation);

        var summary = study.Summarise(journal, grid.Warnings());
        ResultJson.Save(results[ResultFiles.Summary], summary);
        new WhyFilterReport(summary, cell => study.ErrorsOf(journal, cell), results).Write();
        var setAside = results.Publish(ResultFiles.Summary);
        Terminal.Warn(setAside);

        Print(parsed, summary, folder);
    }

    private static StudyGrid ReadGrid(ParseResult parsed)
    {
        var allNames = Array.ConvertAll(Setting.All, setting => setting.Name);
        var names = Arguments.List(parsed, SettingOption, item => item.Choice("value", allNames)) ?? allNames;
        var settings = Array.FindAll(Setting.All, setting => names.Contains(setting.Name));

        static int ReadFrames(Element item) => item.Integer("value", min: 1, StudyGrid.MaxFrames);
        var frames = Arguments.List(parsed, FramesOption, ReadFrames);

        static int ReadPoints(Element item) => item.Integer("value", StudyGrid.MinPoints, StudyGrid.MaxPoints);
        var points = Arguments.List(parsed, PointsOption, ReadPoints);

        static bool IsStereo(Element item) =>
            item.Choice("value", StudyCell.Stereo, StudyCell.Mono) == StudyCell.Stereo;
        var stereoChoices = Arguments.List(parsed, CameraOption, IsStereo) ?? [true, false];

        return new StudyGrid(settings, stereoChoices, frames, points, parsed.GetValue(FullOption));
    }

    private static WhyFilterStudy ReadStudy(ParseResult parsed, StudyGrid grid)
    {
        var defaultTrials = grid.IsFull ? FullTrials : QuickTrials;
        var trials = Arguments.Integer(parsed, TrialsOption, min: 1, WhyFilterStudy.MaxTrials) ?? defaultTrials;
        var seed = parsed.GetValue(SeedOption) ?? DefaultSeed;
        return new WhyFilterStudy(grid.Cells(), trials, seed, parsed.GetValue(PlainFilterOption));
    }

    private static void RunTrials(
        WhyFilterStudy study,
        TrialJournal journal,
        int threads,
        CancellationToken cancellation
    )
    {
        using var progress = new ProgressLine("simulating", "trials");
        var made = study.Run(journal, threads, progress.Report, cancellation);
        Terminal.Note($"{made} trials made, {study.TotalTrials - made} kept");
    }

    private static void Print(ParseResult parsed, WhyFilterSummary summary, string folder)
    {
        var table = Terminal.Table(WhyFilterTables.Corners(summary).Cells());
        var reportPath = Path.GetFullPath(Path.Combine(folder, ResultFiles.Report));
        Terminal.Warn(summary.Warnings);
        Terminal.Result(parsed, summary, $"{table}\nreport: {reportPath}");
    }
}
