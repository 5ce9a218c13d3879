using System.CommandLine;
using System.Text.Json.Nodes;
using VslamEval.Datasets;

namespace VslamEval.Cli;

internal static class ExportCommand
{
    public static Command Create()
    {
        var source = new ExperimentOptions();
        var format = new Option<string>("--format")
        {
            Description = "euroc, tum or kitti",
            HelpName = "NAME",
            Required = true,
        };
        var output = new Option<string>("--out")
        {
            Description = "The data set's folder",
            HelpName = "DIR",
            Required = true,
        };
        var command = new Command(
            "export",
            "Write a sequence in a data set's layout, with settings for ORB-SLAM3, stella_vslam and DSO"
        )
        {
            source.Source,
            format,
            output,
        }.With(source.All);
        command.SetAction(
            (parsed, cancellation) =>
            {
                var (layout, folder) = (
                    Arguments.Choice<DatasetFormat>(parsed, format)!.Value,
                    parsed.GetRequiredValue(output)
                );
                using var progress = new ProgressLine("exporting", "frames");
                var warnings = Exporter.Export(source.Read(parsed), layout, folder, progress.Report, cancellation);
                Terminal.Warn(warnings);
                Terminal.Result(
                    parsed,
                    new JsonObject
                    {
                        ["folder"] = Path.GetFullPath(folder),
                        ["format"] = layout.ToString().ToLowerInvariant(),
                        ["warnings"] = Warning.ToJson(warnings),
                    },
                    $"{folder}: written, with orb_slam3.yaml, stella_vslam.yaml and DSO's camera.txt"
                );
                return Task.CompletedTask;
            }
        );
        return command;
    }
}
