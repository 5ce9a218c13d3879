using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>The system's own named numbers. A data file holds numbers alone, so a name is its position in the summary's list.</summary>
internal sealed class ValueStep() : BuiltInStep("values", [Log, Sequence], [ResultFiles.Values, ResultFiles.Figures("values")])
{
    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        using var log = context.OpenLog().WithoutLandmarks();
        using var data = new DataFile(context.Output(ResultFiles.Values), "The system's own values; value is a position in the list `values` of summary.json.", "frame", "time", "value", "number");
        var values = new OrderedDictionary<string, (long Count, double Mean, double Min, double Max)>();
        foreach (var frame in context.FramesOf(log, cancellation))
        {
            foreach (var (name, number) in frame.Values)
            {
                var (count, mean, min, max) = values.GetValueOrDefault(name, (0, 0, number, number));
                values[name] = (count + 1, mean * ((double)count / (count + 1)) + number / (count + 1), Math.Min(min, number), Math.Max(max, number));
                data.Add(frame.Index, context.SecondsOf(frame.Index), values.IndexOf(name), number);
            }
        }

        context.SaveFigures("values", new()
        {
            ["values"] = new JsonArray([.. values.Select(value => new JsonObject
            {
                ["name"] = value.Key, ["count"] = value.Value.Count, ["mean"] = value.Value.Mean, ["min"] = value.Value.Min, ["max"] = value.Value.Max,
            })]),
        });
    }
}
