using VslamEval.Steps;

namespace VslamEval.Evaluation.Measurements;

/// <summary>Copies the measurement errors of one feature into a file of their own, for a scatter plot.</summary>
/// <param name="chosenId">The feature that the user has chosen. Null means the one measured most often.</param>
internal sealed class OneFeatureStep(long? chosenId)
    : BuiltInStep(
        "feature",
        needs: [ResultFiles.Measurements, ResultFiles.MeasurementsByFeature],
        produces: [ResultFiles.OneFeature]
    )
{
    private static readonly string[] Columns = ["frame", "time", "id", "du", "dv", "duRight", "occluded"];

    public override string Settings => $"{chosenId}";

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var id = PickFeature(context.Input(ResultFiles.MeasurementsByFeature));
        using var data = new DataFile(
            context.Output(ResultFiles.OneFeature),
            "Measured minus ideal for one feature, in pixels.",
            Columns
        );

        var idColumn = Array.IndexOf(Columns, "id");
        foreach (var row in DataFile.Read(context.Input(ResultFiles.Measurements), Columns))
        {
            if (row[idColumn] == id)
            {
                data.Add(row);
            }
        }
    }

    /// <summary>The feature's id as a data file holds it. Null if no feature has a measurement with a truth.</summary>
    private double? PickFeature(string featuresFile)
    {
        var features = DataFile.Read(featuresFile, "id", "count").Select(row => new FeatureRow(row[0], row[1]));
        if (chosenId is null)
        {
            return features.MaxBy(feature => feature.Measurements)?.Id;
        }

        if (!features.Any(feature => feature.Id == chosenId))
        {
            throw new InputException(
                $"--feature {chosenId} has no measurement with a truth. {featuresFile} lists those that have."
            );
        }

        return chosenId;
    }

    private sealed record FeatureRow(double Id, double Measurements);
}
