using VslamEval.Reporting.Plots;
using VslamEval.Steps;

namespace VslamEval.Reporting.Interactive;

/// <summary>The part of a row of <see cref="ResultFiles.Measurements"/> that the report shows.</summary>
/// <param name="Frame">The index of the frame in which the feature was measured.</param>
/// <param name="Time">That frame's time, in seconds.</param>
/// <param name="FeatureId">The feature's id in the log.</param>
/// <param name="U">The measured column in the left image.</param>
/// <param name="V">The measured row.</param>
/// <param name="ErrorU">The measured column minus the ideal one.</param>
/// <param name="ErrorV">The measured row minus the ideal one.</param>
/// <param name="Occluded">1 if the true point was hidden, and otherwise 0.</param>
internal readonly record struct MeasurementRow(
    int Frame,
    double Time,
    long FeatureId,
    double U,
    double V,
    double ErrorU,
    double ErrorV,
    double Occluded
)
{
    public double ErrorLength => double.Hypot(ErrorU, ErrorV);

    /// <summary>Streams the file, which may be too long to hold in memory.</summary>
    public static IEnumerable<MeasurementRow> ReadAll(ResultPaths pathOf)
    {
        var file = pathOf(ResultFiles.Measurements);
        foreach (var row in DataFile.Read(file, "frame", "time", "id", "u", "v", "du", "dv", "occluded"))
        {
            yield return new MeasurementRow(
                Frame: (int)row[0],
                Time: row[1],
                FeatureId: (long)row[2],
                U: row[3],
                V: row[4],
                ErrorU: row[5],
                ErrorV: row[6],
                Occluded: row[7]
            );
        }
    }
}
