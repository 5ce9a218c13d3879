using VslamEval.Evaluation.Graph;
using VslamEval.Geometry;
using VslamEval.Results.Summaries;
using VslamEval.Steps;

namespace VslamEval.Evaluation.Runs;

/// <summary>
/// Tabulates and summarises the system's own named numbers. A data file holds numbers alone, so there a name is given
/// by its position in the summary's list.
/// </summary>
internal sealed class ValueStep()
    : BuiltInStep("values", needs: [Log, Sequence], produces: [ResultFiles.Values, SectionFile])
{
    public static readonly string SectionFile = ResultFiles.Metrics("values");

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        using var log = context.OpenLog().WithoutLandmarks();
        using var data = new DataFile(
            context.Output(ResultFiles.Values),
            "The system's own values; value is a position in the list `values` of summary.json.",
            columns: ["frame", "time", "value", "number"]
        );

        var numbersByName = new OrderedDictionary<string, List<double>>();
        foreach (var frame in context.CheckedFrames(log, cancellation))
        {
            foreach (var (name, number) in frame.Values)
            {
                if (!numbersByName.TryGetValue(name, out var numbers))
                {
                    numbers = [];
                    numbersByName.Add(name, numbers);
                }

                numbers.Add(number);
                data.Add(frame.Index, context.SecondsOf(frame.Index), numbersByName.IndexOf(name), number);
            }
        }

        var statistics = numbersByName.Select(entry => Summarise(entry.Key, entry.Value));
        context.SaveSection(SectionFile, new Section([.. statistics]));
    }

    private static ValueStatistics Summarise(string name, List<double> numbers)
    {
        var min = numbers.Min();
        var max = numbers.Max();

        // Each number is divided first, since a sum of finite numbers need not be finite. Rounding can then carry the
        // mean just beyond the extremes.
        var mean = Math.Clamp(numbers.Sum(number => number / numbers.Count), min, max);
        return new ValueStatistics(name, numbers.Count, mean, numbers.Median(), min, max);
    }

    /// <summary>This step's keys of the summary.</summary>
    public sealed record Section(IReadOnlyList<ValueStatistics> Values);
}
