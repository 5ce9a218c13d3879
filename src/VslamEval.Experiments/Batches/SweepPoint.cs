using VslamEval.Files.Xml;

namespace VslamEval.Experiments.Batches;

/// <summary>One combination of varied values: a field for each <c>vary</c> element, in the file's order.</summary>
internal sealed record SweepPoint(IReadOnlyList<Field> Fields)
{
    public const string NoiseName = "noise";
    public const string SeedName = "seed";

    private const string SensorPrefix = "sensor.";

    /// <summary>The fields that replace an attribute of the <c>batch</c> element itself.</summary>
    public IEnumerable<Field> NoiseAndSeed => Fields.Where(IsNoiseOrSeed);

    /// <summary>The <c>sensor.NAME</c> fields, named without that prefix. They act as images are read.</summary>
    public IEnumerable<Field> SensorEffects => Fields.Where(IsSensorEffect).Select(WithoutSensorPrefix);

    /// <summary>All other fields. They change the setup, so each combination of them has its own sequence.</summary>
    public IReadOnlyList<Field> SetupFields => [.. Fields.Where(ChangesSetup)];

    public static bool IsNoiseOrSeed(Field field) => field.Name is NoiseName or SeedName;

    private static bool IsSensorEffect(Field field) => field.Name.StartsWith(SensorPrefix, StringComparison.Ordinal);

    private static bool ChangesSetup(Field field) => !IsNoiseOrSeed(field) && !IsSensorEffect(field);

    private static Field WithoutSensorPrefix(Field field) => field with { Name = field.Name[SensorPrefix.Length..] };
}
