namespace VslamEval.Evaluation;

/// <summary>The measurement errors of one feature: the chosen one, or else the one measured most often.</summary>
internal sealed class OneFeatureStep(long? chosen)
    : BuiltInStep("feature", [ResultFiles.Measurements, ResultFiles.MeasurementsByFeature], [ResultFiles.OneFeature])
{
    public override string Settings => $"{chosen}";

    protected override void Run(StepContext context, CancellationToken cancellation)
    {
        var features = DataFile.Read(context.Input(ResultFiles.MeasurementsByFeature), "id", "count");
        var id = (chosen is null ? features.MaxBy(row => row[1]) : features.FirstOrDefault(row => row[0] == chosen))?[
            0
        ];
        if (chosen is not null && id is null)
        {
            throw new InputException(
                $"--feature {chosen} has no measurement with a truth. {context.Input(ResultFiles.MeasurementsByFeature)} lists those that have."
            );
        }

        string[] columns = ["frame", "time", "id", "du", "dv", "duRight", "occluded"];
        using var data = new DataFile(
            context.Output(ResultFiles.OneFeature),
            "Measured minus ideal for one feature, in pixels.",
            columns
        );
        foreach (var row in DataFile.Read(context.Input(ResultFiles.Measurements), columns).Where(row => row[2] == id))
        {
            data.Add(row);
        }
    }
}
