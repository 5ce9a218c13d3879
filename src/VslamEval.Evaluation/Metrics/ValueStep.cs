using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

/// <summary>The system's own named numbers. A data file holds numbers alone, so a name is its position in the summary's list.</summary>
internal sealed class ValueStep()
    : BuiltInStep("values", [Log, Sequence], [ResultFiles.Values, ResultFiles.Figures("values")])
{
    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        using var log = context.OpenLog().WithoutLandmarks();
        using var data = new DataFile(
            context.Output(ResultFiles.Values),
            "The system's own values; value is a position in the list `values` of summary.json.",
            "frame",
            "time",
            "value",
            "number"
        );
        var values = new OrderedDictionary<string, List<double>>();
        foreach (var frame in context.FramesOf(log, cancellation))
        {
            foreach (var (name, number) in frame.Values)
            {
                (values.TryGetValue(name, out var numbers) ? numbers : values[name] = []).Add(number);
                data.Add(frame.Index, context.SecondsOf(frame.Index), values.IndexOf(name), number);
            }
        }

        context.SaveFigures(
            "values",
            new()
            {
                ["values"] = new JsonArray([
                    .. values.Select(value => new JsonObject
                    {
                        ["name"] = value.Key,
                        ["count"] = value.Value.Count,

                        // By shares, since a sum of finite numbers need not be finite.
                        ["mean"] = Math.Clamp(
                            value.Value.Sum(number => number / value.Value.Count),
                            value.Value.Min(),
                            value.Value.Max()
                        ),
                        ["median"] = value.Value.Median(),
                        ["min"] = value.Value.Min(),
                        ["max"] = value.Value.Max(),
                    }),
                ]),
            }
        );
    }
}
