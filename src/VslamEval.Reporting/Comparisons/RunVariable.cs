namespace VslamEval.Reporting.Comparisons;

/// <summary>
/// One condition under which a run was made, such as <c>noise=2</c>, <c>camera.shutter=0.01</c> or a parameter of the
/// system. A comparison groups and labels runs by their variables.
/// </summary>
internal sealed record RunVariable(string Name, string Value)
{
    public const string Sequence = "sequence";
    public const string Noise = "noise";
    public const string Seed = "seed";
    public const string System = "system";

    /// <summary>Says whether the run replayed the features of another log.</summary>
    public const string Replay = "replay";

    /// <summary>The log's folder. It is a variable only of runs that nothing else tells apart.</summary>
    public const string Log = "log";

    public const string CameraPrefix = "camera.";
    public const string SensorPrefix = "sensor.";

    /// <summary>
    /// Whether a variable is part of the task, which is the images that a system gets, rather than of the system. Only
    /// runs on the same task are ranked against each other.
    /// </summary>
    public static bool IsOfTask(string name)
    {
        var firstPart = name.Split('.')[0];
        return name is Sequence or Noise
            || firstPart is "scene" or "camera" or "trajectory" or "options" or "declare" or "sensor";
    }

    /// <summary>A text that two runs share exactly if they agree in all their variables.</summary>
    public static string KeyOf(IReadOnlyDictionary<string, string> variables) => KeyOf(variables, _ => true);

    /// <summary>A text that two runs share exactly if they agree in the variables whose names are included.</summary>
    public static string KeyOf(IReadOnlyDictionary<string, string> variables, Func<string, bool> isIncluded)
    {
        var included = variables.Where(variable => isIncluded(variable.Key));
        return string.Join('\0', included.OrderBy(variable => variable.Key, StringComparer.Ordinal));
    }
}
