using OxyPlot;
using VslamEval.Steps;

namespace VslamEval.Reporting.Plots;

/// <summary>
/// Shows how a system with several motion models divides a sequence. The first two rows are coloured by the true and by
/// the most probable kind of motion. Below them, each model has a row that is filled up to its probability.
/// </summary>
internal static class MotionPlot
{
    private const string ModelValuePrefix = "probability.model.";

    private const int TrueRow = 0;
    private const int EstimatedRow = 1;
    private const int FirstModelRow = 2;

    /// <summary>Rows are 1 apart, so this leaves a gap between them.</summary>
    private const double HalfRowHeight = 0.42;

    private const int MaxFrames = 3000;
    private const int MaxModels = 16;
    private const int MaxPointsPerModel = 700;
    private const byte BackgroundOpacity = 30;

    /// <summary>Where a system logged nothing for more frames, the area breaks, so that no ramp is drawn.</summary>
    private const int MaxBridgedFrames = 3;

    /// <summary>One for each kind of motion. They grow darker, so that they stay apart in grey.</summary>
    private static readonly OxyColor[] KindColours = [OxyColor.Parse("#B5DDF5"), Plot.Orange, Plot.Blue];

    public static Plot Of(ResultPaths pathOf)
    {
        var rows = Thinning.Sample(pathOf(ResultFiles.Motion), MaxFrames, "frame", "true", "estimated");
        var trueKinds = rows.ConvertAll(row => new FrameKind(Frame: row[0], Kind: row[1]));
        var estimatedKinds = rows.ConvertAll(row => new FrameKind(Frame: row[0], Kind: row[2]));

        var plot = new Plot("Kind of motion, and each model's probability", "frame", "");
        foreach (var (kind, name) in ResultFiles.MotionKinds.Index())
        {
            var bars = Bars(trueKinds, kind, TrueRow).Concat(Bars(estimatedKinds, kind, EstimatedRow));
            plot.Area(name, bars, KindColours[kind]);
        }

        var models = rows.Count == 0 ? [] : ReadModels(pathOf);
        foreach (var (index, model) in models.Index())
        {
            DrawModel(plot, model, FirstModelRow + index, trueKinds[0].Frame, trueKinds[^1].Frame);
        }

        return plot.Rows(["true", "most probable", .. models.Select(model => model.Name)]);
    }

    /// <summary>A rectangle in the given row for each stretch of frames that have the given kind.</summary>
    private static IEnumerable<AreaPoint[]> Bars(List<FrameKind> frames, int kind, int row)
    {
        var bottom = -row - HalfRowHeight;
        var top = -row + HalfRowHeight;
        var start = 0;
        while (start < frames.Count)
        {
            var end = start + 1;
            while (end < frames.Count && frames[end].Kind == frames[start].Kind)
            {
                end++;
            }

            if (frames[start].Kind == kind)
            {
                var endFrame = end < frames.Count ? frames[end].Frame : frames[^1].Frame + 1;
                yield return [new AreaPoint(frames[start].Frame, bottom, top), new AreaPoint(endFrame, bottom, top)];
            }

            start = end;
        }
    }

    private static void DrawModel(Plot plot, Model model, int row, double firstFrame, double lastFrame)
    {
        var centre = -row;
        var bottom = centre - HalfRowHeight;
        var top = 2 * centre - bottom;
        AreaPoint[] background = [new AreaPoint(firstFrame, bottom, top), new AreaPoint(lastFrame, bottom, top)];
        plot.Area(name: null, [background], Plot.TruthColour, BackgroundOpacity);

        var bucketSize = 1 + model.Probabilities.Count / MaxPointsPerModel;
        var areas = new List<AreaPoint[]>();
        foreach (var stretch in SplitAtGaps(model.Probabilities))
        {
            areas.Add([.. stretch.Chunk(bucketSize).Select(bucket => MeanOf(bucket, bottom))]);
        }

        plot.Area(name: null, areas, ColourOf(model));
    }

    /// <summary>One point for several frames, whose height above the row's bottom is their mean probability.</summary>
    private static AreaPoint MeanOf(FrameProbability[] bucket, double bottom)
    {
        var frame = bucket.Average(entry => entry.Frame);
        var probability = bucket.Average(entry => Math.Clamp(entry.Probability, 0, 1));
        return new AreaPoint(frame, bottom, bottom + 2 * HalfRowHeight * probability);
    }

    /// <summary>The colour of the kind of motion with which the model's name starts, or else one of no kind.</summary>
    private static OxyColor ColourOf(Model model)
    {
        var kinds = ResultFiles.MotionKinds;
        var kind = Array.FindIndex(kinds, name => model.Name.StartsWith(name, StringComparison.Ordinal));
        return kind >= 0 ? KindColours[kind] : Plot.Purple;
    }

    private static List<List<FrameProbability>> SplitAtGaps(List<FrameProbability> probabilities)
    {
        var stretches = new List<List<FrameProbability>>();
        var previousFrame = double.NegativeInfinity;
        foreach (var entry in probabilities)
        {
            if (entry.Frame - previousFrame > MaxBridgedFrames)
            {
                stretches.Add([]);
            }

            stretches[^1].Add(entry);
            previousFrame = entry.Frame;
        }

        return stretches;
    }

    /// <summary>Each model's own probability where the system logs that, and otherwise each kind's.</summary>
    private static List<Model> ReadModels(ResultPaths pathOf)
    {
        var namesByValueIndex = FindModelValues(pathOf);
        if (namesByValueIndex.Count == 0)
        {
            return [.. ResultFiles.MotionKinds.Select(kind => ReadKindAsModel(pathOf, kind))];
        }

        var probabilitiesByValueIndex = DataFile
            .Read(pathOf(ResultFiles.Values), "value", "frame", "number")
            .Where(row => namesByValueIndex.ContainsKey((int)row[0]))
            .GroupBy(row => (int)row[0], row => new FrameProbability(Frame: row[1], Probability: row[2]));
        return [.. probabilitiesByValueIndex.Select(group => new Model(namesByValueIndex[group.Key], [.. group]))];
    }

    /// <summary>The models' names, by the index of the logged value that holds each one's probability.</summary>
    private static Dictionary<int, string> FindModelValues(ResultPaths pathOf)
    {
        var names = new Dictionary<int, string>();
        foreach (var (index, value) in StepMetrics.LoadValues(pathOf).Index())
        {
            if (names.Count < MaxModels && value.Name.StartsWith(ModelValuePrefix, StringComparison.Ordinal))
            {
                names.Add(index, value.Name[ModelValuePrefix.Length..]);
            }
        }

        return names;
    }

    private static Model ReadKindAsModel(ResultPaths pathOf, string kind)
    {
        var probabilities = DataFile
            .Read(pathOf(ResultFiles.Motion), "frame", kind)
            .Select(row => new FrameProbability(Frame: row[0], Probability: row[1]))
            .Where(entry => double.IsFinite(entry.Probability));
        return new Model(kind, [.. probabilities]);
    }

    /// <summary>A frame's kind, as an index into <see cref="ResultFiles.MotionKinds"/>, or NaN if unknown.</summary>
    private readonly record struct FrameKind(double Frame, double Kind);

    /// <summary>How probable the system held one model in one frame.</summary>
    private readonly record struct FrameProbability(double Frame, double Probability);

    /// <summary>A motion model, with its probability in each frame that has one.</summary>
    private sealed record Model(string Name, List<FrameProbability> Probabilities);
}
