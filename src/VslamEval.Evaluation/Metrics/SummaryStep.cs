using System.Text.Json;
using System.Text.Json.Nodes;
using VslamEval.Processes;
using VslamEval.Rendering;

namespace VslamEval.Evaluation;

/// <summary>Joins every step's figures and warnings. A user's figures go under <c>steps</c>, where no later key of ours can meet them.</summary>
internal sealed class SummaryStep() : BuiltInStep("summary", [ResultFiles.Figures("*")], [ResultFiles.Summary])
{
    private static readonly string[] Own =
    [
        .. (
            (string[])["run", "trajectory", "features", "map", "measurements", "consistency", "motion", "values"]
        ).Select(ResultFiles.Figures),
    ];

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var summary = new JsonObject { ["version"] = 1, ["tool"] = Product.Version };
        foreach (var (key, figure) in Own.SelectMany(name => Read(context, name)!.AsObject()))
        {
            summary[key] = figure?.DeepClone();
        }

        summary["steps"] = new JsonObject(
            context
                .Inputs.Except(Own)
                .Select(name => KeyValuePair.Create(name["figures/".Length..^".json".Length], Read(context, name)))
        );
        summary["warnings"] = Warning.ToJson(context.EarlierWarnings);
        JsonText.Save(context.Output(ResultFiles.Summary), summary);
    }

    private static JsonNode? Read(StepContext context, string name)
    {
        try
        {
            using var reader = TextFile.Open(context.Input(name));
            return JsonNode.Parse(reader.ReadToEnd());
        }
        catch (JsonException e)
        {
            throw new ToolException(
                $"{context.Input(name)}:{e.LineNumber + 1}: this is not JSON. Correct the step that writes it; JSON has null where Python has NaN.",
                e
            );
        }
    }
}
