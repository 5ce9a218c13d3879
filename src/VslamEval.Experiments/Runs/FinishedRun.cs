using VslamEval.Files;

namespace VslamEval.Experiments.Runs;

/// <summary>
/// Recognises a log that need not be made again. A new log would cost its user the old one's evaluation.
/// </summary>
internal static class FinishedRun
{
    /// <summary>
    /// Whether the folder holds a whole log that this release's bundled system wrote with its default parameters, on
    /// the experiment's sequence, noise and seed.
    /// </summary>
    public static bool IsIn(string logFolder, Experiment experiment)
    {
        try
        {
            using var log = LogReader.Open(logFolder).WithoutLandmarks();
            var sequence = log.FindSequence(experiment.Sequence);
            var isWhole = log.ReadFrames().Count() == sequence.Frames.Count && !log.IsCutOff;
            var isOurs = log.System == experiment.System && log.Root.OptionalText("writer") == Product.Version;
            if (!isWhole || !isOurs || log.Experiment is not { Features: null } logged)
            {
                return false;
            }

            var defaults = BundledSystems.For(experiment).Describe().Select(setting => (setting.Name, setting.Default));
            var hasDefaults = logged
                .Parameters.Select(field => (field.Name, field.Value))
                .ToHashSet()
                .SetEquals(defaults);
            var hasSameImages =
                logged.Noise == experiment.Noise
                && logged.Seed == experiment.Seed
                && logged.Sensor == experiment.Sensor;
            return hasDefaults && hasSameImages;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
