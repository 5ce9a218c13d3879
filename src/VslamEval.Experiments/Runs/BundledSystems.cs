using VslamEval.Files;
using VslamEval.Sequences;
using VslamEval.Slam.Systems;

namespace VslamEval.Experiments.Runs;

/// <summary>Picks the reference system for an experiment.</summary>
internal static class BundledSystems
{
    private const string StereoDefault = "stereo-ekf";
    private const string MonocularDefault = "keyframe-ba";

    /// <summary>The system that the experiment names, or else the default for its sequence's camera.</summary>
    public static ReferenceSystem For(Experiment experiment)
    {
        if (experiment.System is not null)
        {
            return Find(experiment.System);
        }

        var camera = Sequence.Load(experiment.Sequence).Camera;
        return Find(camera.IsStereo ? StereoDefault : MonocularDefault);
    }

    /// <param name="name">A name from <c>vslameval list systems</c>.</param>
    /// <param name="place">Where the name was read, if it comes from a file. An error starts with it.</param>
    public static ReferenceSystem Find(string name, Place? place = null)
    {
        var system = ReferenceSystem.All.FirstOrDefault(candidate => candidate.Name == name);
        if (system is null)
        {
            var hint = Spelling.DidYouMean(name, ReferenceSystem.All.Select(known => known.Name));
            var message = $"no system named \"{name}\".{hint} `vslameval list systems` shows them all.";
            throw place?.Error(message) ?? new InputException(message);
        }

        return system;
    }

    /// <summary>
    /// Checks the experiment's parameters, and adds the oracle that they need. Setting a parameter that uses the truth,
    /// such as <c>matching=ideal</c>, counts as asking for that truth.
    /// </summary>
    public static Experiment WithRequiredOracle(Experiment experiment, ReferenceSystem system)
    {
        var configuration = system.Check(new Parameters(experiment.ParameterFields));
        return experiment with { Oracle = experiment.Oracle | configuration.Oracle };
    }
}
