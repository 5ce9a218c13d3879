using VslamEval.Steps;

namespace VslamEval.Evaluation.Trajectories;

/// <summary>Writes the true positions as a data file, thinned evenly to what a plot can show.</summary>
internal static class TruePathFile
{
    private const int MaxSteps = 5000;

    public static void Save(string path, IReadOnlyList<TrajectorySample> samples)
    {
        const string Description = "The true path, thinned for plots, in seconds and metres.";
        using var data = new DataFile(path, Description, "time", "trueX", "trueY", "trueZ");
        var stride = 1 + samples.Count / MaxSteps;
        for (var index = 0; index < samples.Count; index++)
        {
            if (index % stride == 0 || index == samples.Count - 1)
            {
                var position = samples[index].Truth.Translation;
                data.Add(samples[index].Seconds, position.X, position.Y, position.Z);
            }
        }
    }
}
